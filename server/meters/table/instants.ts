// Turns the times of one series into instants, through the hours that clocks skip and repeat.
import { SECONDS_PER_DAY } from "../../core/calendar.ts";
import type { Instant } from "../../core/calendar.ts";
import type { Report } from "../report.ts";
import { formatWall } from "../zone.ts";
import type { Clock } from "./clock.ts";
import type { Table } from "./table.ts";
import type { Edge } from "./time-columns.ts";

/** Rows in order of time, and the instant of each. */
export interface Placed {
  rows: number[];
  instants: Instant[];
  /** Rows in a skipped hour, each with the row whose instant it would share. */
  fillers: { row: number; twin: number }[];
}

export function placeRows(
  table: Table,
  clock: Clock,
  written: readonly number[],
  edge: Edge,
  report: Report,
): Placed {
  const { walls, offsets, zone } = clock;
  let rises = 0;
  for (let at = 1; at < written.length; at++) {
    rises += Math.sign(walls[written[at]!]! - walls[written[at - 1]!]!);
  }
  let rows = rises < 0 ? written.toReversed() : [...written];
  const nearChange: number[] = [];
  let instants = rows.map((row, at) => {
    if (offsets[row] !== undefined) return walls[row]! - offsets[row];
    if (zone.changeNear(walls[row]!) !== 0) nearChange.push(at);
    return zone.instantOf(walls[row]!);
  });

  const isOrdered = Math.abs(rises) >= written.length / 4;
  const wallAt = (at: number): number => walls[rows[at]!]!;
  const lineAt = (at: number): number => table.rows[rows[at]!]!.line;
  // An end belongs to the moment just before it: 03:00 may close the hour that then repeats.
  const lean = edge === "end" ? 1 : 0;
  const repeated = nearChange.filter((at) => {
    return [0, lean].some((back) => zone.instantsOf(wallAt(at) - back).length === 2);
  });
  for (const night of Map.groupBy(repeated, (at) =>
    Math.round(wallAt(at) / SECONDS_PER_DAY / 30),
  ).values()) {
    const passes = passesOf(night.map(wallAt));
    night.forEach((at, index) => {
      const [wall, pass] = [wallAt(at), passes[index]];
      const both = zone.instantsOf(wall);
      if (both.length === 2) instants[at] = both[pass ?? 0]!;
      else if (pass === 0) instants[at] = zone.instantsOf(wall - 1)[0]! + 1;
    });
    const hour = `the hour that repeats on ${formatWall(wallAt(night[0]!)).slice(0, 10)}`;
    if (
      !passes.includes(1) &&
      night.some((at) => zone.instantsOf(wallAt(at) - lean).length === 2)
    ) {
      report.warn(
        `${hour} appears once. It is read as the first, and the second is missing`,
        lineAt(night[0]!),
      );
    } else if (!isOrdered && passes.includes(1)) {
      report.warn(
        `the rows are in no order, so the two passes of ${hour} may be swapped`,
        lineAt(night[0]!),
      );
    }
  }

  const isSkipped = (at: number): boolean => zone.instantsOf(wallAt(at) - lean).length === 0;
  const taken = new Map(
    nearChange.filter((at) => !isSkipped(at)).map((at) => [instants[at], rows[at]!]),
  );
  const fillers = new Set(nearChange.filter((at) => isSkipped(at) && taken.has(instants[at])));
  const moved = nearChange.find((at) => {
    return isSkipped(at) && !fillers.has(at) && zone.instantsOf(wallAt(at)).length === 0;
  });
  if (moved !== undefined) {
    const cause = `${formatWall(wallAt(moved))} does not exist in ${zone.name}`;
    report.warn(`${cause}. It is read as the hour after the clock change`, lineAt(moved));
  }

  const fillerRows = [...fillers].map((at) => ({ row: rows[at]!, twin: taken.get(instants[at])! }));
  if (fillers.size > 0 || instants.some((instant, at) => instant < instants[at - 1]!)) {
    const order = [...rows.keys()].filter((at) => !fillers.has(at));
    order.sort((a, b) => instants[a]! - instants[b]!);
    [rows, instants] = [order.map((at) => rows[at]!), order.map((at) => instants[at]!)];
  }
  return { rows, instants, fillers: fillerRows };
}

/**
 * Which pass of the repeated hour each time is in: 0 or 1. Of two rows with one time, the first
 * comes first. A time that appears once is in the second pass if the rows have stepped back.
 */
function passesOf(walls: readonly number[]): (number | undefined)[] {
  const rowsByWall = Map.groupBy(walls.keys(), (index) => walls[index]);
  const passes = new Array<number | undefined>(walls.length);
  for (const rows of rowsByWall.values()) {
    if (rows.length > 1) rows.forEach((index, nth) => (passes[index] = nth % 2));
  }
  const turn = walls.findIndex((wall, index) => wall < walls[index - 1]!);
  return walls.map((_, index) => passes[index] ?? (turn >= 0 && index >= turn ? 1 : undefined));
}
