// Gives each row of a series its start and its end.
import { SECONDS_PER_DAY, SECONDS_PER_HOUR } from "../../core/calendar.ts";
import type { Instant } from "../../core/calendar.ts";
import { choose } from "../advice.ts";
import type { Interval } from "../series.ts";
import type { Clock, TimedTable } from "./clock.ts";
import { detectEdge } from "./edge.ts";
import { placeRows } from "./instants.ts";
import type { Placed } from "./instants.ts";
import { settleSkippedHour } from "./skipped-hour.ts";
import type { ValueOf } from "./skipped-hour.ts";
import { commonest, inferLengths } from "./steps.ts";
import type { Edge } from "./time-columns.ts";

export interface Timeline extends Placed {
  starts: Instant[];
  ends: Instant[];
}

/** @param measured The edge that a register beside the values shows. */
export function timelineOf(timed: TimedTable, rows: readonly number[], measured?: Edge): Timeline {
  const { table, clock, report } = timed;
  const edge = clock.lengths && clock.edge ? clock.edge : detectEdge(timed, measured);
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
  return rows.map((row, at) => {
    const length = clock.lengths![row]!;
    if (length === usual && usual > 0) return length;
    // Across a clock change the wall clock adds or drops an hour: 02:45 to 02:00.
    const elapsed = length - clock.zone.changeNear(clock.walls[row]!);
    const others = [usual, clock.lengths![rows[at - 1] ?? -1], clock.lengths![rows[at + 1] ?? -1]];
    if (elapsed > 0 && others.includes(elapsed)) return elapsed;
    if (length === 0 && clock.walls[row]! % SECONDS_PER_DAY === 0) return SECONDS_PER_DAY;
    if (length > 0) return length;
    throw report.error("this interval does not end after it starts", table.rows[row]!.line);
  });
}

function spacedLengths(timed: TimedTable, { rows, instants }: Placed, edge: Edge): number[] {
  const { table, clock, settings, report } = timed;
  const distinct = instants.filter((instant, at) => instant !== instants[at - 1]);
  const gaps = distinct.slice(1).map((instant, at) => instant - distinct[at]!);
  const common = commonest(gaps) ?? clock.step;
  if (settings.intervalMinutes) {
    const length = settings.intervalMinutes * 60;
    if (gaps.length >= 12 && common! > length) {
      const cause = `rows are mostly ${Number((common! / 60).toFixed(2))} minutes apart`;
      report.warn(`${cause}, so intervals of ${settings.intervalMinutes} leave the rest missing`);
    }
    return rows.map(() => length);
  }
  const lineOf = (instant: Instant): number => table.rows[rows[instants.indexOf(instant)]!]!.line;
  const isDaily = rows.every((row) => clock.walls[row]! % SECONDS_PER_DAY === 0);
  const isSparse = gaps.filter((gap) => gap === common).length < 3 && !isDaily;
  if (!common || (common > SECONDS_PER_HOUR && isSparse)) {
    const cause = "there are too few rows to tell how long an interval is";
    throw report.ask(cause, choose("intervalMinutes"), lineOf(instants[0]!));
  }
  if (isDaily) return rows.map(() => Math.round(common / SECONDS_PER_DAY) * SECONDS_PER_DAY);

  const spacings = edge === "start" ? [...gaps, Infinity] : [Infinity, ...gaps];
  const lengths = inferLengths(spacings, common);
  const change = lengths.findIndex((length) => length !== lengths[0]);
  if (change > 0) {
    const [from, to] = [lengths[0]! / 60, lengths[change]! / 60].map((n) => Number(n.toFixed(2)));
    const cause = `the interval changes here from ${from} to ${to} minutes`;
    report.warn(cause, lineOf(distinct[change]!));
  }
  let position = -1;
  return instants.map(
    (instant, at) => lengths[instant === instants[at - 1] ? position : ++position]!,
  );
}

export function intervalsOn(timed: TimedTable, timeline: Timeline, written: ValueOf): Interval[] {
  const valueOf = settleSkippedHour(timed, timeline, written);
  return timeline.rows.map((row, at) => ({
    start: timeline.starts[at]!,
    end: timeline.ends[at]!,
    value: valueOf(row),
    estimated: false,
    line: timed.table.rows[row]!.line,
  }));
}
