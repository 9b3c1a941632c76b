// Rows in the hour that the clocks skip: padding, copies, or a sign of another zone.
import { SECONDS_PER_DAY, SECONDS_PER_HOUR } from "../../core/calendar.ts";
import { choose } from "../advice.ts";
import { fixedZone, formatWall } from "../zone.ts";
import { clockChangesIn } from "./clock-changes.ts";
import type { Placed } from "./instants.ts";
import type { TimedTable } from "./clock.ts";

export type ValueOf = (row: number) => number | null;

/**
 * Two rows that name one instant hold one value, in either row or in both. Only readings of their
 * own throughout the hour suggest that the file keeps no summer time.
 *
 * @returns `valueOf`, with each such value under the row that is kept.
 */
export function settleSkippedHour(
  timed: TimedTable,
  { rows, instants, fillers }: Placed,
  valueOf: ValueOf,
): ValueOf {
  const { table, clock, report } = timed;
  const { walls, zone } = clock;
  if (fillers.length === 0) return valueOf;
  // As an end, 03:00 is the instant of 02:00, and either may be left blank.
  const isOtherName = (row: number): boolean => zone.instantsOf(walls[row]!).length > 0;
  const moved = new Map<number, number>();
  for (const { row, twin } of fillers) {
    if (valueOf(row) || (isOtherName(row) && valueOf(twin) === null)) moved.set(twin, row);
  }
  for (const night of Map.groupBy(fillers, ({ row }) =>
    Math.floor(walls[row]! / SECONDS_PER_DAY),
  ).values()) {
    const held = night.filter(({ row }) => valueOf(row));
    const at = rows.indexOf(night[0]!.twin);
    const step = Math.min(
      instants[at]! - instants[at - 1]! || Infinity,
      instants[at + 1]! - instants[at]! || Infinity,
    );
    const isThroughout = 2 * held.length * step > SECONDS_PER_HOUR;
    // A steady load repeats its value without being a copy.
    const isSteady = [rows[at - 1], rows[at + night.length]].some(
      (row) => row !== undefined && valueOf(row) === valueOf(night[0]!.row),
    );
    const odd = held.find(({ row, twin }) => {
      if (valueOf(twin) === valueOf(row)) return isThroughout && isSteady;
      return valueOf(twin) !== null && !(valueOf(twin) === 0 && isOtherName(row));
    });
    if (odd) throw oddRow(timed, odd, isThroughout, held.length);
  }
  const copy = fillers.find(({ row, twin }) => valueOf(row) && valueOf(twin));
  if (copy) {
    const times = `${formatWall(walls[copy.twin]!)} and ${formatWall(walls[copy.row]!).slice(11)}`;
    const cause = `${times} are one instant in ${zone.name}, and their value is counted once`;
    report.warn(cause, table.rows[copy.row]!.line);
  }
  return (kept) => valueOf(moved.get(kept) ?? kept);
}

function oddRow(
  { table, clock, report }: TimedTable,
  { row, twin }: Placed["fillers"][number],
  isThroughout: boolean,
  count: number,
): Error {
  const { walls, zone, columns } = clock;
  const { line } = table.rows[row]!;
  const skipped = zone.instantsOf(walls[row]!).length === 0 ? row : twin;
  const cause = `${formatWall(walls[skipped]!)} does not exist in ${zone.name}`;
  if (!isThroughout || clockChangesIn(table, walls, columns, zone).has("followed")) {
    const other = `line ${table.rows[twin]!.line} gives another value for the same instant`;
    return report.error(`${cause}, and ${other}. Keep the right one`, line);
  }
  const guess =
    count > 1
      ? "so this file seems to keep standard time or UTC all year"
      : "so either this row is a slip and must go, or the file keeps standard time or UTC all year";
  const standard = zone.standardOffsetAt(walls[row]!);
  const zones = [fixedZone(standard), ...(standard === 0 ? [] : ["UTC"])];
  return report.ask(`${cause}, ${guess}`, choose("timezone", zones), line);
}
