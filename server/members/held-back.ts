// Readings above a member's capacity. They count as missing until the operator raises the capacity.
import type { History } from "../client/history.ts";
import type { MemberRecord } from "../client/records.ts";
import { formatDay, formatDays } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { capacityWhFor, kwFor, peaksOf, slotWhAt } from "../core/capacity.ts";
import type { Community, Member } from "../core/community.ts";
import { showKwh, sum } from "../core/units.ts";
import type { Wh } from "../core/units.ts";
import { recordOf } from "./host.ts";
import type { Host } from "./host.ts";

export interface HeldBack {
  id: string;
  day: Day;
  slot: number;
  wh: Wh;
  capacityKw: number;
}

/** Without a chain, or where it keeps no capacities, the community file's apply. */
type Chain = Pick<Host, "keyring"> & { client: { history: History } };

export function heldBackReadings(
  community: Community,
  days: readonly Day[],
  chain?: Chain,
): HeldBack[] {
  const { slotMinutes } = community.calendar;
  return community.members.flatMap((member) => {
    const record = chain && recordOf(chain, chain.client.history, member);
    return days.flatMap((day) => {
      const peaks = peaksOf(member.readingsOn(day));
      const peakWh = Math.max(...peaks);
      const mostWh = capacityWhOf(community, member, record, peakWh);
      if (peakWh <= mostWh) return [];
      const line = record && chain.client.history.days.get(day)?.posted.get(record.number);
      // It was billed before the capacity applied.
      if (line?.missingSlots === 0 && line.importWh + line.exportWh >= sum(peaks)) return [];
      const capacityKw = kwFor(mostWh, slotMinutes);
      return peaks.flatMap((wh, slot) =>
        wh > mostWh ? { id: member.id, day, slot, wh, capacityKw } : [],
      );
    });
  });
}

/** The most that a slot may hold, for readings that reach `peakWh`. */
export function capacityWhOf(
  community: Community,
  member: Member,
  record: MemberRecord | undefined,
  peakWh: Wh,
): Wh {
  if (record?.capacityWatts === undefined) return capacityWhFor(community, member, peakWh);
  const kw = Math.min(record.capacityWatts / 1000, member.capacityKw ?? Infinity);
  return slotWhAt(kw, community.calendar.slotMinutes);
}

/** One message for each member, which says how to accept their readings. */
export function describeHeldBack(community: Community, readings: readonly HeldBack[]): string[] {
  const { calendar } = community;
  return [...Map.groupBy(readings, ({ id }) => id)].map(([id, own]) => {
    const peak = own.reduce((a, b) => (b.wh > a.wh ? b : a));
    const minutes = calendar.clockMinutes(peak.day)[peak.slot]!;
    const time = new Date(minutes * 60_000).toISOString().slice(11, 16);
    const days = formatDays([...new Set(own.map(({ day }) => day))]);
    const held = own.length === 1 ? "a reading is" : `${own.length} readings are`;
    const kw = kwFor(peak.wh, calendar.slotMinutes);
    return (
      `${days}: ${held} above ${id}'s capacity of ${peak.capacityKw} kW, and held back as provisional. ` +
      `The highest is ${showKwh(peak.wh)} kWh on ${formatDay(peak.day)} at ${time}. If that is wrong, correct the meter file. ` +
      `If it is right, accept it with \`capacityKw: ${kw}\` or more in ${id}'s entry of the community file`
    );
  });
}
