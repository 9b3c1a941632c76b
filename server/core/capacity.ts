// A member's capacity: the highest mean power, either way, at which a reading of theirs is billed.
import { daysBetween } from "./calendar.ts";
import type { Day } from "./calendar.ts";
import type { Community, DayReadings, Member } from "./community.ts";
import { flowsOf } from "./own-supply.ts";
import type { Flow } from "./own-supply.ts";
import { MAX_SLOT_WH } from "./units.ts";
import type { Wh } from "./units.ts";

/** More than any home's connection carries, so a quiet season cannot make a default too small. */
export const LEAST_DEFAULT_KW = 100;
export const MAX_CAPACITY_KW = MAX_SLOT_WH / 1000;

/** A solar plant's peak in summer is up to this many times its peak in winter. */
const HEADROOM = 5;
/** The highest readings may be spikes. These many, or this share if that is more, set no default. */
const SPIKES = { count: 2, share: 0.01 };

type Metered = Pick<Community, "calendar" | "period">;

export function slotWhAt(kw: number, slotMinutes: number): Wh {
  return Math.floor((Math.round(kw * 1000) * slotMinutes) / 60);
}

/** The least whole number of kW that allows this much in a slot. */
export function kwFor(slotWh: Wh, slotMinutes: number): number {
  return Math.ceil((slotWh * 60) / slotMinutes / 1000);
}

/** The larger of import and export in each slot. Zero where the reading is missing. */
export function peaksOf(readings: Pick<DayReadings, "netWh" | "flows">): Wh[] {
  const flows = flowsOf(readings);
  return flows.import.meteredWh.map((wh, slot) =>
    Math.max(wh ?? 0, flows.export.meteredWh[slot] ?? 0),
  );
}

const defaults = new WeakMap<Member, number>();

/** As the community file sets it, or else from the member's own readings. */
export function capacityKwOf(community: Metered, member: Member): number {
  if (member.capacityKw !== undefined) return member.capacityKw;
  if (!defaults.has(member)) defaults.set(member, defaultKw(community, member));
  return defaults.get(member)!;
}

function defaultKw({ calendar, period }: Metered, member: Member): number {
  const peaks = (period ? daysBetween(period.first, period.last) : [])
    .flatMap((day) => peaksOf(member.readingsOn(day)))
    .filter((wh) => wh > 0);
  const spikes = Math.max(SPIKES.count, Math.floor(peaks.length * SPIKES.share));
  const usualWh =
    Float64Array.from(peaks)
      .sort()
      .at(-1 - spikes) ?? 0;
  const vouched = (member.meterSettings ?? []).map(
    (each) => (each as { maxKw?: number }).maxKw ?? 0,
  );
  const kw = Math.max(
    LEAST_DEFAULT_KW,
    kwFor(HEADROOM * usualWh, calendar.slotMinutes),
    ...vouched,
  );
  return Math.min(kw, MAX_CAPACITY_KW);
}

/**
 * The most that a slot may hold by the community file, for readings that reach `peakWh`. A default
 * takes all of the member's readings, so it is not worked out while the least one allows these.
 */
export function capacityWhFor(community: Metered, member: Member, peakWh: Wh): Wh {
  const { slotMinutes } = community.calendar;
  const leastWh = slotWhAt(member.capacityKw ?? LEAST_DEFAULT_KW, slotMinutes);
  return peakWh <= leastWh ? leastWh : slotWhAt(capacityKwOf(community, member), slotMinutes);
}

/** The member with each reading above the capacity missing, so that its day stays provisional. */
export function withinCapacity(member: Member, capacityWh: (peakWh: Wh) => Wh): Member {
  const readingsOn = (day: Day): DayReadings => {
    const readings = member.readingsOn(day);
    const peaks = peaksOf(readings);
    const peakWh = Math.max(...peaks);
    const mostWh = capacityWh(peakWh);
    return peakWh <= mostWh ? readings : without(readings, (slot) => peaks[slot]! > mostWh);
  };
  return { ...member, readingsOn };
}

function without(readings: DayReadings, isHeld: (slot: number) => boolean): DayReadings {
  const blank = <T, Blank>(values: readonly T[], none: Blank): (T | Blank)[] =>
    values.map((value, slot) => (isHeld(slot) ? none : value));
  const side = ({ meteredWh, eligibleWh, reportedWh }: Flow): Flow => ({
    meteredWh: blank(meteredWh, null),
    eligibleWh: eligibleWh && blank(eligibleWh, 0),
    reportedWh: reportedWh && blank(reportedWh, 0),
  });
  const { netWh, flows } = readings;
  return {
    ...readings,
    netWh: blank(netWh, null),
    ...(flows && { flows: { ...flows, import: side(flows.import), export: side(flows.export) } }),
  };
}
