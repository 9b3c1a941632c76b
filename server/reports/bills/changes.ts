// What new readings would do to everyone's bills. One member's readings move their neighbours' too.
import type { Day } from "../../core/calendar.ts";
import { isMemberOn } from "../../core/community.ts";
import type { Community, Member } from "../../core/community.ts";
import type { Readings } from "../../meters/readings.ts";
import { previewBills } from "./preview.ts";
import type { PublishedOn } from "./preview.ts";

export interface BillChange {
  id: string;
  before: string;
  after: string;
}

/** Whether these readings have a value that the member's lack, or another one. */
export function differsOn(member: Member, readings: Readings, day: Day): boolean {
  const known = member.readingsOn(day).netWh;
  return isMemberOn(member, day) && readings.on(day).netWh.some((net, slot) => net !== known[slot]);
}

/**
 * Each member's bill for these days, as it is and as it would be, leaving trades aside.
 *
 * @param readings By member's id, in place of those that they have.
 */
export async function billChanges(
  community: Community,
  readings: ReadonlyMap<string, Readings>,
  days: readonly Day[],
  publishedOn: PublishedOn,
): Promise<BillChange[]> {
  const members = community.members.map((member): Member => {
    const own = readings.get(member.id);
    const readingsOn: Member["readingsOn"] = (day) =>
      own && isMemberOn(member, day) ? own.on(day) : member.readingsOn(day);
    return own ? { ...member, readingsOn } : member;
  });
  const before = await previewBills(community, days, undefined, publishedOn);
  const after = await previewBills({ ...community, members }, days, undefined, publishedOn);
  return before.members
    .map(({ id, bill }, index) => ({ id, before: bill, after: after.members[index]!.bill }))
    .filter((change) => change.before !== change.after);
}
