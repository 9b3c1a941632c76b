// Checks what the grid operator allocated against the key. With c a point's consumption and g its
// generation, as far as they take part, and C and G their sums in a slot, a consumer should receive
//
//   pro-rata:  c·min(1, G/C)
//   static:    min(c, k·G), where k is their share. One member's points split that by their c
//
// and a producer should give g·S/G, where S is all that the consumers should receive.
import { Temporal } from "temporal-polyfill";
import { endOf } from "../../core/calendar.ts";
import type { Day, Instant } from "../../core/calendar.ts";
import type { Community, Member } from "../../core/community.ts";
import { isHeldOn } from "../../core/points.ts";
import type { PointDay, PointDirection } from "../../core/points.ts";
import { sum } from "../../core/units.ts";

/** Smaller differences are the report's own rounding. The excess absorbs floating-point error. */
const TOLERANCE_WH = 1 + 1e-6;

/** A point whose shared energy is off the key. Energy is not rounded to whole Wh. */
export interface PointDifference {
  point: string;
  direction: PointDirection;
  /** Null for a point that belongs to no member. */
  member: string | null;
  /** As far as it takes part. */
  meteredWh: number;
  reportedWh: number;
  keyWh: number;
}

export interface SlotDifference {
  /** The slot's start on the local clock, in ISO 8601 with its offset. */
  time: string;
  points: PointDifference[];
}

export interface AllocationCheck {
  key: "static" | "pro-rata";
  /** How many of the reports' slots were checked. */
  slots: number;
  differences: SlotDifference[];
}

/** One point in one slot. A blank counts as no energy, since nothing can be allocated from it. */
interface Reading {
  direction: PointDirection;
  holder: Member | undefined;
  wh: number;
  reportedWh: number;
}

/** Takes every point of the reports, as the grid operator does. Undefined without reports. */
export function checkAllocation(
  community: Community,
  days: readonly Day[],
): AllocationCheck | undefined {
  const { reports, members, calendar } = community;
  if (!reports) return undefined;
  const key = members.some(({ share }) => share !== undefined) ? "static" : "pro-rata";
  const check: AllocationCheck = { key, slots: 0, differences: [] };
  for (const day of days) {
    const span = calendar.span(day);
    const points = reports.pointsOn(day);
    const holders = holdersOn(members, day);
    for (let at = 0, start = span.start; start < endOf(span); at++) {
      const readings = points.map((point) => readingOf(point, at, holders.get(point.id)));
      if (reports.covers(start) && readings.some(({ reportedWh }) => reportedWh >= 0)) {
        check.slots++;
        const off = differencesIn(points, readings, allocate(readings, key));
        if (off.length > 0) {
          check.differences.push({ time: localTime(start, calendar.timezone), points: off });
        }
      }
      start += reports.intervalMinutes * 60;
    }
  }
  return check;
}

function holdersOn(members: readonly Member[], day: Day): Map<string, Member> {
  return new Map(
    members.flatMap((member) =>
      (member.points ?? []).filter((point) => isHeldOn(point, day)).map(({ id }) => [id, member]),
    ),
  );
}

function readingOf(point: PointDay, at: number, holder: Member | undefined): Reading {
  const { direction, partWh, sharedWh } = point;
  return { direction, holder, wh: partWh[at] || 0, reportedWh: sharedWh[at]! };
}

function allocate(readings: readonly Reading[], key: AllocationCheck["key"]): number[] {
  const total = (some: readonly Reading[]): number => sum(some.map(({ wh }) => wh));
  const consumers = readings.filter(({ direction }) => direction === "consumption");
  const consumed = total(consumers);
  const generated = total(readings.filter(({ direction }) => direction === "generation"));
  const byHolder = key === "static" ? Map.groupBy(consumers, ({ holder }) => holder) : undefined;
  const received = ({ wh, holder, reportedWh }: Reading): number => {
    if (wh === 0) return 0;
    if (!byHolder) return wh * Math.min(1, generated / consumed);
    // The share of a point that belongs to no member is not known.
    if (!holder) return reportedWh || 0;
    return wh * Math.min(1, ((holder.share ?? 0) * generated) / total(byHolder.get(holder)!));
  };
  const shared = sum(consumers.map(received));
  return readings.map((reading) => {
    if (reading.direction === "consumption") return received(reading);
    return reading.wh && reading.wh * Math.min(1, shared / generated);
  });
}

function differencesIn(
  points: readonly PointDay[],
  readings: readonly Reading[],
  keyWh: readonly number[],
): PointDifference[] {
  const thousandths = (wh: number): number => Math.round(wh * 1000) / 1000;
  return readings.flatMap(({ direction, holder, wh, reportedWh }, index) => {
    if (!(Math.abs(reportedWh - keyWh[index]!) > TOLERANCE_WH)) return [];
    return {
      point: points[index]!.id,
      direction,
      member: holder?.id ?? null,
      meteredWh: thousandths(wh),
      reportedWh: thousandths(reportedWh),
      keyWh: thousandths(keyWh[index]!),
    };
  });
}

function localTime(instant: Instant, timezone: string): string {
  return Temporal.Instant.fromEpochMilliseconds(instant * 1000)
    .toZonedDateTimeISO(timezone)
    .toString({ smallestUnit: "minute", timeZoneName: "never" });
}
