// Gives each row of a series its start and its end.
import { SECONDS_PER_DAY, SECONDS_PER_HOUR } from "../../core/calendar.ts";
import type { Instant } from "../../core/calendar.ts";
import { choose } from "../advice.ts";
import { quote } from "../report.ts";
import type { Report } from "../report.ts";
import type { Interval } from "../series.ts";
import type { TableSettings } from "../settings.ts";
import { formatWall } from "../zone.ts";
import type { WallTime } from "../zone.ts";
import type { Clock } from "./clock.ts";
import { placeRows } from "./instants.ts";
import type { Placed } from "./instants.ts";
import { commonest, inferLengths } from "./steps.ts";
import type { Table } from "./table.ts";
import type { Edge } from "./time-columns.ts";
import { normalise, TIME } from "./words.ts";

/** A table with its times read, and what is needed to read the rest. */
export interface TimedTable {
  table: Table;
  clock: Clock;
  settings: TableSettings;
  report: Report;
  /** The project's own layout, in which a time is the start by definition. */
  isPlain: boolean;
}

export interface Timeline extends Placed {
  starts: Instant[];
  ends: Instant[];
}

/** Portals export whole days, so starts run from 00:00 and ends run to 24:00. */
function detectEdge({ clock, settings, report, isPlain }: TimedTable): Edge {
  const { walls, offsets, zone, name, step = SECONDS_PER_DAY } = clock;
  const stated = settings.stamps ?? (isPlain ? "start" : clock.edge);
  if (stated || step >= SECONDS_PER_DAY) return stated ?? "start";
  const first = walls.reduce((best, wall, row) => (wall < walls[best]! ? row : best), 0);
  const last = walls.reduce((best, wall, row) => (wall > walls[best]! ? row : best), 0);
  const local = (row: number): WallTime => {
    const instant = walls[row]! - (offsets[row] ?? NaN);
    return Number.isNaN(instant) ? walls[row]! : instant + zone.offsetAt(instant);
  };
  const signs = [
    [walls[first]!, walls[last]!],
    [local(first), local(last)],
  ].map(([from, to]) => {
    const [opens, closes] = [from! % SECONDS_PER_DAY, to! % SECONDS_PER_DAY];
    const forStart = Number(opens === 0) + Number(closes + step === SECONDS_PER_DAY);
    return forStart - Number(opens === step) - Number(closes === 0);
  });
  const sign = signs.find((score) => Math.abs(score) === 2) ?? signs.find(Boolean) ?? 0;
  if (Math.abs(sign) === 2) return sign > 0 ? "start" : "end";
  if (TIME.reading.test(normalise(name))) return "end";
  const edge = sign < 0 ? "end" : "start";
  const cause = `nothing says whether ${quote(name)} is the start or the end of an interval`;
  report.doubt(`${cause}. It is read as the ${edge}`, choose("stamps"));
  return edge;
}

export function timelineOf(timed: TimedTable, rows: readonly number[]): Timeline {
  const { table, clock, report } = timed;
  const edge = clock.lengths && clock.edge ? clock.edge : detectEdge(timed);
  report.note(`Each time is the ${edge} of its interval.`);
  const placed = placeRows(table, clock, rows, edge, report);
  const lengths = clock.lengths
    ? writtenLengths(timed, placed)
    : spacedLengths(timed, placed, edge);
  const sign = edge === "start" ? 1 : -1;
  const others = placed.instants.map((instant, at) => {
    const [row, length] = [placed.rows[at]!, lengths[at]!];
    const isExact = clock.lengths && clock.offsets[row] !== undefined;
    if (length < SECONDS_PER_DAY || isExact) return instant + sign * length;
    return afterDays(instant, sign * length, clock, !clock.lengths);
  });
  const [starts, ends] = edge === "start" ? [placed.instants, others] : [others, placed.instants];
  return { ...placed, starts, ends };
}

/** Days and months follow the wall clock, and differ in length. */
function afterDays(
  instant: Instant,
  length: number,
  { zone }: Clock,
  isInferred: boolean,
): Instant {
  const wall = instant + zone.offsetAt(instant);
  const days = Math.round(length / SECONDS_PER_DAY);
  if (!isInferred || Math.abs(days) < 28 || Math.abs(days) > 31) {
    return zone.instantOf(wall + length);
  }
  const date = new Date(wall * 1000);
  return zone.instantOf(date.setUTCMonth(date.getUTCMonth() + Math.sign(days)) / 1000);
}

function writtenLengths({ table, clock, report }: TimedTable, { rows }: Placed): number[] {
  const usual = commonest(clock.lengths!)!;
  return rows.map((row) => {
    const length = clock.lengths![row]!;
    if (length === usual && usual > 0) return length;
    // Across a clock change the wall clock adds or drops an hour: 02:45 to 02:00.
    if (length - clock.zone.changeNear(clock.walls[row]!) === usual && usual > 0) return usual;
    if (length === 0 && clock.walls[row]! % SECONDS_PER_DAY === 0) return SECONDS_PER_DAY;
    if (length > 0) return length;
    throw report.error("this interval does not end after it starts", table.rows[row]!.line);
  });
}

function spacedLengths(timed: TimedTable, { rows, instants }: Placed, edge: Edge): number[] {
  const { table, clock, settings, report } = timed;
  if (settings.intervalMinutes) return rows.map(() => settings.intervalMinutes! * 60);
  const distinct = instants.filter((instant, at) => instant !== instants[at - 1]);
  const gaps = distinct.slice(1).map((instant, at) => instant - distinct[at]!);
  const common = commonest(gaps) ?? clock.step;
  const advice = choose("intervalMinutes");
  const lineOf = (instant: Instant): number => table.rows[rows[instants.indexOf(instant)]!]!.line;
  const isDaily = rows.every((row) => clock.walls[row]! % SECONDS_PER_DAY === 0);
  const isSparse = gaps.filter((gap) => gap === common).length < 3 && !isDaily;
  if (!common || (common > SECONDS_PER_HOUR && isSparse)) {
    const cause = "there are too few rows to tell how long an interval is";
    throw report.ask(cause, advice, lineOf(instants[0]!));
  }
  if (isDaily) return rows.map(() => Math.round(common / SECONDS_PER_DAY) * SECONDS_PER_DAY);

  const spacings = edge === "start" ? [...gaps, Infinity] : [Infinity, ...gaps];
  const lengths = inferLengths(spacings, common);
  const change = lengths.findIndex((length) => length !== lengths[0]);
  if (change > 0) {
    const [from, to] = [lengths[0]! / 60, lengths[change]! / 60].map((n) => Number(n.toFixed(2)));
    const cause = `the interval changes here from ${from} to ${to} minutes`;
    report.doubt(`${cause}, unless rows are missing`, advice, lineOf(distinct[change]!));
  }
  let position = -1;
  return instants.map(
    (instant, at) => lengths[instant === instants[at - 1] ? position : ++position]!,
  );
}

/** A table whose rows fill the skipped hour with values is not in local time. */
export function checkFillers(
  { table, clock, report }: TimedTable,
  { fillers }: Placed,
  valueOf: (row: number) => number | null,
): void {
  const row = fillers.find((filler) => valueOf(filler));
  if (row === undefined) return;
  const time = formatWall(clock.walls[row]!);
  const cause = `${time} does not exist in ${clock.zone.name}, so this file seems to keep UTC or standard time all year`;
  const hours = clock.zone.offsetAt(clock.walls[row]! - SECONDS_PER_DAY) / SECONDS_PER_HOUR;
  const standard =
    Number.isInteger(hours) && hours ? [`Etc/GMT${hours > 0 ? "-" : "+"}${Math.abs(hours)}`] : [];
  throw report.ask(cause, choose("timezone", ["UTC", ...standard]), table.rows[row]!.line);
}

export function intervalsOn(
  timed: TimedTable,
  timeline: Timeline,
  valueOf: (row: number) => number | null,
): Interval[] {
  checkFillers(timed, timeline, valueOf);
  return timeline.rows.map((row, at) => ({
    start: timeline.starts[at]!,
    end: timeline.ends[at]!,
    value: valueOf(row),
    estimated: false,
    line: timed.table.rows[row]!.line,
  }));
}
