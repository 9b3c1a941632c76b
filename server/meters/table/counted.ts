// Tables that number the intervals of each day, as in hours 1 to 24.
import { SECONDS_PER_DAY, SECONDS_PER_HOUR } from "../../core/calendar.ts";
import { choose } from "../advice.ts";
import { quote } from "../report.ts";
import type { Report } from "../report.ts";
import type { TableSettings } from "../settings.ts";
import type { Zone } from "../zone.ts";
import type { Table } from "./table.ts";
import type { Moment, Times } from "./time-columns.ts";
import { normalise, TIME } from "./words.ts";

const WHOLE_HOUR = /^\d{1,2}:00(:00)?$/;

/** Hours written `01:00` to `24:00` are counted too: the long autumn day has a `25:00`. */
export function isCountedByHour({ rows }: Table, { time }: Moment): boolean {
  if (time === undefined || !rows.every(({ cells }) => WHOLE_HOUR.test(cells[time] ?? ""))) {
    return false;
  }
  const hours = new Set(rows.map(({ cells }) => parseInt(cells[time]!)));
  return hours.has(24) && !hours.has(0);
}

/** The length of an interval, from how many there are in a day of 23 to 25 hours. */
function stepFor(highest: number, name: string): number | undefined {
  if (TIME.hour.test(normalise(name)) && highest <= 25) return SECONDS_PER_HOUR;
  return [3600, 1800, 900, 600, 300].find((step) => {
    return highest * step >= 23 * SECONDS_PER_HOUR && highest * step <= 25 * SECONDS_PER_HOUR;
  });
}

/** @param days Each row's midnight. */
export function countedTimes(
  table: Table,
  moment: Moment,
  days: Times,
  zone: Zone,
  settings: TableSettings,
  report: Report,
): Times {
  const name = table.header[moment.time!]!;
  const numbers = table.rows.map(({ cells, line }) => {
    const cell = cells[moment.time!] ?? "";
    if (/^\d{1,3}(:00){0,2}$/.test(cell)) return parseInt(cell);
    throw report.error(`cannot read ${quote(cell)} in column ${quote(name)} as a number`, line);
  });
  const distinct = new Set(numbers);
  const base = distinct.has(0) || (settings.stamps === "start" && !distinct.has(24)) ? 0 : 1;
  const highest = Math.max(...distinct) + 1 - base;
  const finest = settings.intervalMinutes ? settings.intervalMinutes * 60 : stepFor(highest, name);
  if (!finest) {
    const cause = `the numbers in ${quote(name)} do not show how long an interval is`;
    throw report.ask(cause, choose("intervalMinutes"), table.headerLine);
  }
  if (base === 1 && highest * finest < SECONDS_PER_DAY && !settings.stamps && !moment.edge) {
    const cause = `no day is whole, so it is not certain that ${quote(name)} counts from 1`;
    report.doubt(
      `${cause}. Numbers from 0 are starts, and numbers from 1 are ends`,
      choose("stamps"),
    );
  }
  report.note(`${quote(name)} counts each day's intervals from ${base}.`);

  const positions = numbers.map((number) => number - base);
  const offsets = [...days.offsets];
  const lengths = positions.map(() => finest);
  const byDay = Map.groupBy(positions.keys(), (row) => days.walls[row]!);
  const lastDay = Math.max(...byDay.keys());
  let namesEnds = false;
  for (const [midnight, rows] of [...byDay].sort(([a], [b]) => a - b)) {
    const start = zone.instantOf(midnight);
    const isLocal = offsets[rows[0]!] === undefined;
    const seconds = isLocal ? zone.instantOf(midnight + SECONDS_PER_DAY) - start : SECONDS_PER_DAY;
    const used = [...new Set(rows.map((row) => positions[row]!))].sort((a, b) => a - b);
    // The interval may change from one day to the next. A last day may only be unfinished.
    const own = seconds / used.length;
    const isUnfinished =
      midnight === lastDay && lengths[byDay.get(midnight - SECONDS_PER_DAY)?.[0] ?? -1] !== own;
    const isCoarser: boolean =
      own > finest && [1800, 3600].includes(own) && used.at(-1) === used.length - 1;
    const step: number = isCoarser && !isUnfinished && !settings.intervalMinutes ? own : finest;
    if (step !== finest) {
      report.warn(`a day with ${used.length} rows is read as intervals of ${step / 60} minutes`);
    }
    for (const row of rows) lengths[row] = step;
    const beyond = rows.find((row) => positions[row]! * step >= Math.max(seconds, SECONDS_PER_DAY));
    if (beyond !== undefined) {
      const cause = `this day has no interval ${numbers[beyond]} in ${zone.name}`;
      throw report.error(cause, table.rows[beyond]!.line);
    }
    // On a day of 23 or 25 hours, numbers either follow the clock or count the time elapsed.
    const isComplete = used.length * step === seconds;
    const reach = (used.at(-1)! + 1) * step;
    const isElapsed =
      seconds < SECONDS_PER_DAY ? base === 1 && reach <= seconds : reach > SECONDS_PER_DAY;
    if (seconds === SECONDS_PER_DAY) continue;
    if (!isComplete && !isElapsed) {
      const counts = [...Map.groupBy(rows, (row) => positions[row]).values()].map(
        ({ length }) => length,
      );
      namesEnds ||= base === 1 && (seconds < SECONDS_PER_DAY || new Set(counts).size > 1);
      continue;
    }
    for (const row of rows) {
      if (isComplete) positions[row] = used.indexOf(positions[row]!);
      offsets[row] = midnight - start;
    }
  }
  // Numbers from 1 that skip or repeat with the clock are the time at the end of their interval.
  const walls = positions.map(
    (position, row) => days.walls[row]! + (position + Number(namesEnds)) * lengths[row]!,
  );
  return { walls, offsets, lengths, edge: namesEnds ? "end" : "start" };
}
