// What a table's rows show of the nights on which a zone's clocks change.
import { SECONDS_PER_DAY, SECONDS_PER_HOUR } from "../../core/calendar.ts";
import type { WallTime, Zone } from "../zone.ts";
import { isNumber } from "./numbers.ts";
import { commonest } from "./steps.ts";
import type { Table } from "./table.ts";

/**
 * `followed`: an hour is skipped in spring or repeats in autumn. `ignored`: readings run right through
 * the skipped hour. An autumn hour that appears once shows nothing, since portals drop the second.
 */
export type Shown = "followed" | "ignored";

/** Where rows number a day's intervals, a day of 23 or 25 hours has that many fewer or more. */
function shownByDays(midnights: readonly WallTime[], zone: Zone): Set<Shown> {
  const days = [...Map.groupBy(midnights, (midnight) => midnight)];
  const usual = commonest(days.map(([, rows]) => rows.length))!;
  const isFollowed = days.some(([midnight, rows]) => {
    const seconds = zone.instantOf(midnight + SECONDS_PER_DAY) - zone.instantOf(midnight);
    return seconds !== SECONDS_PER_DAY && rows.length * SECONDS_PER_DAY === usual * seconds;
  });
  return new Set(isFollowed ? ["followed"] : []);
}

export function clockChangesIn(
  table: Table,
  walls: readonly WallTime[],
  timeColumns: ReadonlySet<number>,
  zone: Zone,
): Set<Shown> {
  if (walls.every((wall) => wall % SECONDS_PER_DAY === 0)) return shownByDays(walls, zone);
  const near = [...walls.keys()].filter((row) => zone.changeNear(walls[row]!) !== 0);
  const nights = Map.groupBy(near, (row) => Math.round(walls[row]! / SECONDS_PER_DAY / 30));
  const numbersIn = (rows: number[]): string[] => {
    return rows
      .flatMap((row) => table.rows[row]!.cells.filter((_, column) => !timeColumns.has(column)))
      .filter((cell) => isNumber(cell) && /^[^e]*[1-9]/i.test(cell));
  };
  const shown = [...nights.values()].flatMap((night): Shown | [] => {
    const rowsAt = Map.groupBy(night, (row) => walls[row]!);
    const times = [...rowsAt.keys()].sort((a, b) => a - b);
    // Either edge of the hour may be its label.
    const isWithin = (wall: WallTime): boolean =>
      [0, 1].some((back) => zone.instantsOf(wall - back).length !== 1);
    const [from, to] = [times.findIndex(isWithin), times.findLastIndex(isWithin)];
    if (from < 1 || to === times.length - 1) return [];
    const [before, after] = [times[from - 1]!, times[to + 1]!];
    const groups = times.slice(from - 1, to + 2).map((wall) => rowsAt.get(wall)!);
    const [first, last, within] = [groups[0]!, groups.at(-1)!, groups.slice(1, -1)];
    if (zone.changeNear(times[from]!) < 0) {
      const repeats = within.some((rows) => rows.length >= 2 * Math.max(first.length, last.length));
      return repeats ? "followed" : [];
    }
    const step = Math.min(times[from]! - before, after - times[to]!);
    if (step > SECONDS_PER_HOUR) return [];
    if ((within.length + 1) * step <= after - before - SECONDS_PER_HOUR) return "followed";
    const fewest = Math.min(numbersIn(first).length, numbersIn(last).length);
    const numbers = within.map(numbersIn);
    const isFilled = numbers.every(({ length }) => length >= fewest);
    return isFilled && String(numbers[0]) !== String(numbers.at(-1)) ? "ignored" : [];
  });
  return new Set(shown);
}
