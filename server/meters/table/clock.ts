// Reads each row's time as it is written, before any time zone is applied.
import { SECONDS_PER_DAY, SECONDS_PER_HOUR } from "../../core/calendar.ts";
import { quote } from "../report.ts";
import type { Report } from "../report.ts";
import type { TableSettings } from "../settings.ts";
import { Zone } from "../zone.ts";
import type { WallTime } from "../zone.ts";
import { countedTimes, isCountedByHour } from "./counted.ts";
import { detectDateOrder } from "./date-order.ts";
import { parseStamp } from "./stamp.ts";
import type { WrittenDate } from "./stamp.ts";
import { findZoneColumns, statedZone } from "./stated-zone.ts";
import type { ZoneColumn } from "./stated-zone.ts";
import { commonest } from "./steps.ts";
import type { Table } from "./table.ts";
import { findTimeColumns } from "./time-columns.ts";
import type { Edge, Moment, Times } from "./time-columns.ts";
import { closesAtMidnight } from "./times-of-day.ts";
import { zonesIn } from "./zone-names.ts";

/** Where rows are closer than this, their times are meant to the second. */
const FINE_SECONDS = 240;

export interface Clock extends Times {
  zone: Zone;
  /** The header of the times. */
  name: string;
  /** The usual distance between rows, in seconds. */
  step: number | undefined;
  columns: ReadonlySet<number>;
}

/** A table with its times read, and what is needed to read the rest. */
export interface TimedTable {
  table: Table;
  clock: Clock;
  settings: TableSettings;
  report: Report;
  /** The project's own layout, in which a time is the start by definition. */
  isPlain: boolean;
}

export function readClock(table: Table, settings: TableSettings, report: Report): Clock {
  const zoneColumns = findZoneColumns(table);
  const { main, end, duration, all } = findTimeColumns(table, zoneColumns, report);
  const namesOf = ({ date, time }: Moment): string => {
    return [date, time].flatMap((column) => table.header[column ?? -1] ?? []).join(", ");
  };
  const name = namesOf(main);
  const isCounted = main.isCounted || (!end && isCountedByHour(table, main));
  const read = (moment: Moment): Times => readMoment(table, moment, settings, report);
  let times = read(isCounted ? { ...main, time: undefined, isCounted } : main);

  const columnOf = (edge: Edge | undefined): ZoneColumn | undefined =>
    zoneColumns.find((column) => (column.edge === "end") === (edge === "end")) ?? zoneColumns[0];
  const column = columnOf(main.edge);
  const headers = zonesIn(name).length > 0 || !end ? name : `${name}, ${namesOf(end)}`;
  const given = Zone.named(settings.timezone);
  const clues = { table, headers, column, walls: times.walls, timeColumns: all };
  const { zone, offset } = times.offsets.includes(undefined)
    ? statedZone(clues, given, report)
    : { zone: given };
  const zoned = ({ offsets, ...rest }: Times, beside: ZoneColumn | undefined): Times => {
    // A column that says one thing throughout has been weighed as a header is.
    const names = beside && (beside !== column || beside.names.size > 1) ? beside.names : undefined;
    const stated = offsets.map((own, row) => {
      return own ?? names?.get(table.rows[row]!.cells[beside!.column] ?? "")?.offset ?? offset;
    });
    return { ...rest, offsets: stated };
  };
  times = zoned(times, column);
  if (isCounted) times = countedTimes(table, main, times, zone, settings, report);
  else if (end) {
    const ends = read({ ...end, date: end.date ?? main.date });
    const beside = columnOf("end");
    times.lengths = lengthsBetween(times, zoned(ends, column?.names.size === 1 ? column : beside));
  } else if (duration !== undefined) times.lengths = readDurations(table, duration);

  const isUntimed = times.walls.every((wall) => wall % SECONDS_PER_DAY === 0);
  if (isUntimed && new Set(times.walls).size * 20 < times.walls.length) {
    const cause = "each date has many rows, but no column gives a time of day, such as 14:30";
    throw report.error(cause, table.headerLine);
  }
  if ((usualStep(times.walls) ?? Infinity) >= FINE_SECONDS) {
    times.walls = toWholeMinutes(times.walls);
  }
  const isLocal = times.offsets.includes(undefined);
  report.note(
    `Times come from ${quote(name)}, ${isLocal ? `in ${zone.name}` : "with their offset"}.`,
  );
  return { ...times, zone, name, step: usualStep(times.walls), columns: all };
}

function readMoment(table: Table, moment: Moment, settings: TableSettings, report: Report): Times {
  const { rows } = table;
  const unreadable = (row: number, column: number, what: string): Error => {
    const cell = quote(rows[row]!.cells[column] ?? "");
    const cause = `cannot read ${cell} in column ${quote(table.header[column]!)} as ${what}`;
    return report.error(cause, rows[row]!.line);
  };
  const column = moment.date!;
  const dates: WrittenDate[] = [];
  let seconds: number[] = [];
  const offsets = rows.map(({ cells }, row) => {
    const stamp = parseStamp(cells[column] ?? "");
    const time = moment.time === undefined ? stamp : parseStamp(cells[moment.time] ?? "");
    const date = stamp?.date;
    if (!date) throw unreadable(row, column, "a date and time");
    if (!time) throw unreadable(row, moment.time!, "a time of day");
    dates.push(date);
    seconds.push(time.seconds ?? 0);
    return time.offset;
  });
  if (moment.time !== undefined && closesAtMidnight(dates, seconds)) {
    report.note("00:00 is the end of the date beside it.");
    seconds = seconds.map((time) => time || SECONDS_PER_DAY);
  }
  const hasTimes = moment.isCounted || seconds.some(Boolean);
  const order =
    settings.dateOrder ?? detectDateOrder(new Set(dates), hasTimes, { rows, column }, report);
  const walls = dates.map((date, row) => date[order] * SECONDS_PER_DAY + seconds[row]!);
  const misfit = walls.findIndex(Number.isNaN);
  if (misfit >= 0) throw unreadable(misfit, column, `a date in the order ${order}`);
  const endsAt24 = seconds.includes(SECONDS_PER_DAY);
  return { walls, offsets, edge: moment.edge ?? (endsAt24 ? "end" : undefined) };
}

/** An end may be the last minute or second of its interval, and may lack the next day's date. */
function lengthsBetween(starts: Times, ends: Times): number[] {
  return starts.walls.map((start, row) => {
    const [from, to] = [starts.offsets[row], ends.offsets[row]];
    const shift = from === undefined || to === undefined ? 0 : to - from;
    const written = ends.walls[row]! - start - shift;
    const length = written < -2 * SECONDS_PER_HOUR ? written + SECONDS_PER_DAY : written;
    const rounded = Math.ceil(length / 300) * 300;
    return length !== 0 && rounded - length <= 60 ? rounded : length;
  });
}

/** Seconds, from `15`, `900`, `15 min`, `PT15M` or `00:15`. Undefined unless every row has one. */
function readDurations({ rows, header }: Table, column: number): number[] | undefined {
  const lengths = rows.map(({ cells }) => {
    const cell = cells[column] ?? "";
    const [, count, unit] = /^(?:PT)?(\d{1,5}) ?([hms])?[a-z]*$/i.exec(cell) ?? [];
    if (!count) return parseStamp(cell)?.seconds ?? 0;
    const named = unit ?? /\b(h|m|s)(ours?|in|ec|\b)/i.exec(header[column]!)?.[1];
    const letter = named?.toLowerCase() ?? (Number(count) > 120 ? "s" : "m");
    return Number(count) * { h: SECONDS_PER_HOUR, m: 60, s: 1 }[letter]!;
  });
  return lengths.includes(0) ? undefined : lengths;
}

function usualStep(walls: readonly WallTime[]): number | undefined {
  const first = walls.slice(0, 2000);
  return commonest(first.slice(1).flatMap((wall, row) => Math.abs(wall - first[row]!) || []));
}

/** Loggers stamp a few seconds late, and some portals write midnight as 23:59. */
function toWholeMinutes(walls: WallTime[]): WallTime[] {
  const round = (wall: WallTime): WallTime => {
    const rounded = Math.round(wall / 60) * 60;
    return rounded % SECONDS_PER_DAY === SECONDS_PER_DAY - 60 ? rounded + 60 : rounded;
  };
  if (walls.every((wall) => round(wall) === wall)) return walls;
  const times = Float64Array.from(new Set(walls)).sort();
  const isClose = (at: number): boolean => times[at + 2]! - times[at]! < 2 * FINE_SECONDS;
  const exact = new Set(times.filter((_, at) => isClose(at) || isClose(at - 1) || isClose(at - 2)));
  return walls.map((wall) => (exact.has(wall) ? wall : round(wall)));
}
