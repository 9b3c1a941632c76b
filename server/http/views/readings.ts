// Which readings the community is still waiting for. A day without any has no tariff on the chain
// unless the service was running at the time, so the chain's list of days cannot tell.
import { rulesIfKnown } from "../../client/rules.ts";
import { missingSlots } from "../../client/summary.ts";
import type { DaySummary } from "../../client/summary.ts";
import { daysBetween } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { isMemberOn } from "../../core/community.ts";
import type { DayReadings, Member } from "../../core/community.ts";
import type { NetReadings } from "../../core/tariff.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { hasReadings } from "../../service/plan.ts";
import type { Context } from "../context.ts";
import { listedMembers } from "./members.ts";

/** Utilities send a day's readings in the course of the next. */
const DAYS_OF_GRACE = 1;

/** The first that has readings or a tariff. */
export function firstDay({ client, oracle, today }: Context): Day {
  return Math.min(oracle.community.period?.first ?? today(), ...client.history.days.keys());
}

/** From the community's first day to yesterday, whether the chain has them or not. */
export function pastDays(context: Context): Day[] {
  return daysBetween(firstDay(context), context.today() - 1);
}

/** How many of a member's readings are awaited for a day that is over. */
export function slotsAwaited(
  context: Context,
  day: Day,
  number: MemberNumber,
  member: Member,
): number {
  if (!isMemberOn(member, day)) return 0;
  const summary = context.client.history.days.summary(day);
  if (summary) return missingSlots(summary, number);
  const { community } = context.oracle;
  if (!hasReadings(community, day)) return community.calendar.span(day).slots;
  return member.readingsOn(day).netWh.filter((net) => net === null).length;
}

/** Whether there were members on that day, and neither the chain nor a file has a reading of theirs. */
export function isBlank({ client, oracle: { community } }: Context, day: Day): boolean {
  const summary = client.history.days.summary(day);
  const lacking = [...(summary?.missingSlots.values() ?? [])];
  if (lacking.some((slots) => slots < summary!.tariff.slots)) return false;
  return (
    community.members.some((member) => isMemberOn(member, day)) && !hasReadings(community, day)
  );
}

/** The first of the blank days that lead up to today, if its readings should have come by now. */
export function overdueSince(context: Context): Day | undefined {
  const past = pastDays(context);
  const first = past[past.findLastIndex((day) => !isBlank(context, day)) + 1];
  return first !== undefined && first < context.today() - DAYS_OF_GRACE ? first : undefined;
}

/** How many other members' readings could still change this member's bill. */
export function neighboursAwaited(
  context: Context,
  summary: DaySummary,
  own: MemberNumber,
): number {
  const rules = rulesIfKnown(summary.rules);
  if (rules?.sharing === "grid-only" && !rules.own) return 0;
  return [...listedMembers(context)].filter(
    ([number, member]) =>
      number !== own && isMemberOn(member, summary.day) && missingSlots(summary, number) > 0,
  ).length;
}

export function isProvisional(
  context: Context,
  summary: DaySummary,
  member: MemberNumber,
): boolean {
  return missingSlots(summary, member) > 0 || neighboursAwaited(context, summary, member) > 0;
}

/** Generation less what was fed in. */
export function ownUse(netWh: NetReadings, metered: DayReadings | undefined): NetReadings | null {
  const used = metered?.generationWh?.map((generated, slot) => {
    const net = netWh[slot] ?? null;
    return generated === null || net === null ? null : Math.max(generated + Math.min(net, 0), 0);
  });
  return used ?? null;
}
