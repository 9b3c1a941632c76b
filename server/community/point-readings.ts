// A member's readings from the reports: the sum of the points that are theirs on each day.
import type { Calendar, Day } from "../core/calendar.ts";
import type { DayReadings } from "../core/community.ts";
import { netOf } from "../core/own-supply.ts";
import type { Flow } from "../core/own-supply.ts";
import { isHeldOn } from "../core/points.ts";
import type { MemberPoint, PointDay } from "../core/points.ts";
import type { Wh } from "../core/units.ts";
import type { MergedReports, ReportedPoint } from "../meters/eda/merge.ts";
import { noReadings } from "../meters/readings.ts";
import type { Readings } from "../meters/readings.ts";

export function readingsOfPoints(
  held: readonly MemberPoint[],
  reports: MergedReports,
  calendar: Calendar,
): Readings {
  const own = held.map((point) => ({
    point,
    directions: reports.points.filter(({ id }) => id === point.id),
  }));
  const days = own.flatMap(({ point, directions }) =>
    directions.flatMap((direction) => direction.days.filter((day) => isHeldOn(point, day))),
  );
  return {
    days: [...new Set(days)].sort((a, b) => a - b),
    warnings: [],
    on(day) {
      const today = own.filter(({ point }) => isHeldOn(point, day));
      const isAwaited = today.some(({ directions }) => directions.length === 0);
      if (isAwaited) return noReadings(calendar, day);
      const points = today.flatMap(({ directions }) => directions);
      return dayOfPoints(points, day, calendar, reports.intervalMinutes);
    },
  };
}

function dayOfPoints(
  points: readonly ReportedPoint[],
  day: Day,
  calendar: Calendar,
  intervalMinutes: number,
): DayReadings {
  const { slots, slotMinutes } = calendar.span(day);
  const perSlot = (all: readonly ArrayLike<number>[]): number[] => {
    const sums = new Array<number>(slots).fill(0);
    for (const values of all) {
      for (let at = 0; at < values.length; at++) {
        sums[Math.floor((at * intervalMinutes) / slotMinutes)]! += values[at]!;
      }
    }
    return sums;
  };
  const values = points.map((point) => point.on(day));
  const provisional = perSlot(values.map((point) => point.provisional));
  const hasShared = points.every(({ lacksSharedIn }) => !lacksSharedIn);

  const flowOf = (direction: PointDay["direction"]): Flow => {
    const side = values.filter((point) => point.direction === direction);
    const sumOf = (name: "meteredWh" | "partWh" | "sharedWh"): number[] =>
      perSlot(side.map((point) => point[name]));
    const [metered, part, shared] = [sumOf("meteredWh"), sumOf("partWh"), sumOf("sharedWh")];
    const meteredWh = roundCarrying(metered, () => Infinity);
    const eligibleWh = roundCarrying(part, (slot) => meteredWh[slot]!);
    const awaited = [...shared.keys()].filter((slot) => {
      return Number.isNaN(shared[slot]) && !Number.isNaN(metered[slot]);
    });
    // A reading without its shared energy is billed as sharing nothing, until a report has that.
    if (hasShared) for (const slot of awaited) provisional[slot] = 1;
    return {
      meteredWh: meteredWh.map((wh, slot) => (Number.isNaN(metered[slot]) ? null : wh)),
      ...(eligibleWh.some((wh, slot) => wh !== meteredWh[slot]) && { eligibleWh }),
      ...((hasShared || awaited.length === 0) && {
        reportedWh: roundCarrying(shared, (slot) => eligibleWh[slot]!),
      }),
    };
  };

  const sides = { import: flowOf("consumption"), export: flowOf("generation") };
  const netWh = netOf(sides);
  const marked = (marks: number[]): number[] =>
    [...marks.keys()].filter((slot) => marks[slot]! > 0 && netWh[slot] !== null);
  const open = marked(provisional);
  return {
    netWh,
    estimatedSlots: marked(perSlot(values.map((point) => point.substitute))).length,
    flows: { ...sides, ...(open.length > 0 && { provisional: open }) },
  };
}

/**
 * Whole Wh, with what rounding takes or adds carried to the next slot, so that it never adds up. No
 * slot gets more than `most`, or than its own value rounded up. NaN gives 0.
 */
export function roundCarrying(exactWh: readonly number[], most: (slot: number) => Wh): Wh[] {
  let owed = 0;
  return exactWh.map((exact, slot) => {
    if (Number.isNaN(exact)) return 0;
    const wh = Math.max(0, Math.min(Math.round((owed += exact)), Math.ceil(exact), most(slot)));
    owed -= wh;
    return wh;
  });
}
