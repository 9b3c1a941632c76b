import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { CommunityClient } from "./client.ts";
import type { DayRecord } from "./records.ts";
import { positionsOf } from "./trades.ts";

/** The members who get no bill for a day, since they were removed before it and sold nothing for it. */
export async function goneBefore(
  client: CommunityClient,
  record: DayRecord,
): Promise<Set<MemberNumber>> {
  const gone = new Set<MemberNumber>();
  for (const { number, removedAt } of client.history.members.values()) {
    if (removedAt === undefined || record.posted.has(number)) continue;
    if ((await client.timeOf(removedAt)) <= record.tariff.start) gone.add(number);
  }
  if (gone.size === 0) return gone;
  for (const [member, { soldWh }] of positionsOf(record)) if (soldWh > 0) gone.delete(member);
  return gone;
}
