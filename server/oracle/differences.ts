// Where the community file says one thing and the chain another. The chain stands, and the operator
// is told.

import { ZeroAddress } from "ethers";
import { totalsOf } from "../client/readings.ts";
import type { MemberRecord } from "../client/records.ts";
import { formatRules } from "../client/rules.ts";
import { WITHOUT_SAFEGUARDS } from "../client/safeguards.ts";
import type { DaySummary } from "../client/summary.ts";
import { formatDays, SECONDS_PER_HOUR } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { isMemberOn } from "../core/community.ts";
import type { Community, Member } from "../core/community.ts";
import { listSome } from "../core/errors.ts";
import { showPrice } from "../core/highest-price.ts";
import type { DayTariff } from "../core/tariff.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { noteOn } from "../members/day-notes.ts";
import { noticeSecondsOf } from "../members/deploy.ts";
import { describeHeldBack, heldBackReadings } from "../members/held-back.ts";
import type { HeldBack } from "../members/held-back.ts";
import { hostedWalletOf } from "../members/hand-over.ts";
import { membersByNumber, nameOf } from "../members/host.ts";
import { formerMembers } from "../members/roster.ts";
import type { Oracle } from "./oracle.ts";
import { isOwnDay, rulesOf } from "./publish-tariff.ts";

/** @param pricedDays The days whose tariffs are compared, if not all of `days`. */
export function differencesFromFile(
  oracle: Oracle,
  days: readonly Day[],
  pricedDays = days,
): string[] {
  return [
    ...inCharter(oracle),
    ...inMembers(oracle),
    ...inDays(oracle, days, pricedDays),
    ...describeHeldBack(
      oracle.community,
      days.flatMap((day) => heldBackOn(oracle, day)),
    ),
  ];
}

function inCharter({ community, client }: Oracle): string[] {
  const messages: string[] = [];
  const { quorum } = client.history;
  if (quorum !== community.quorum) {
    messages.push(
      `the chain's quorum of ${quorum} applies, and the community file gives ${community.quorum}. Change the chain's with \`commonwatt deploy --quorum\``,
    );
  }
  const { withdrawalNoticeSeconds: seconds, safeguards } = client.deployment;
  const { disputeWindowHours: hours, highestPriceMicros = 0 } = community;
  if (!safeguards) messages.push(WITHOUT_SAFEGUARDS);
  if (safeguards && highestPriceMicros > safeguards.highestPriceMicros) {
    messages.push(
      `the highest price was fixed at deployment, and stays ${showPrice(safeguards.highestPriceMicros)}`,
    );
  }
  if (
    safeguards &&
    hours !== undefined &&
    hours * SECONDS_PER_HOUR !== safeguards.disputeWindowSeconds
  ) {
    messages.push(
      `the dispute window was fixed at deployment, and stays ${safeguards.disputeWindowSeconds / SECONDS_PER_HOUR} hours`,
    );
  }
  if (seconds !== noticeSecondsOf(community)) {
    messages.push(
      `the withdrawal notice was fixed at deployment, and stays ${seconds / SECONDS_PER_HOUR} hours`,
    );
  }
  return messages;
}

function inMembers(oracle: Oracle): string[] {
  const { history } = oracle.client;
  const messages: string[] = [];
  const tell = (members: readonly { id: string }[], message: string): void => {
    if (members.length > 0) messages.push(`${listSome(members.map(({ id }) => id))}: ${message}`);
  };
  // Members with a wallet of their own choose their own terms.
  const hosted = [...membersByNumber(oracle)].filter(([number, member]) =>
    hostedWalletOf(oracle, member, history.member(number)),
  );
  const those = (differs: (member: Member, record: MemberRecord) => boolean): Member[] =>
    hosted
      .filter(([number, member]) => differs(member, history.member(number)))
      .map(([, member]) => member);

  tell(
    those((member, record) => member.creditLimitMicros !== record.creditLimitMicros),
    "the credit limit on the chain applies, and is not the file's. Change it in the Operator view",
  );
  tell(
    those(hasWiderLimits),
    "the trading limits on the chain apply, and are narrower than the file's",
  );
  tell(
    formerMembers(oracle).filter(({ number }) => history.member(number).status !== "removed"),
    "on the chain and not in the community file. Their settled bills stand. Keep the entry of a member who leaves, and set `left`",
  );
  for (const { number, mandate, meterConsent } of history.members.values()) {
    if (meterConsent !== "awaited" || mandate.meterKey === ZeroAddress) continue;
    messages.push(awaitingConsent(oracle, number));
  }
  return messages;
}

export function awaitingConsent(oracle: Oracle, member: MemberNumber): string {
  const { meterKey } = oracle.client.history.member(member).mandate;
  return `${nameOf(oracle, member)}'s meter key needs your consent. If it is theirs, give that in the Operator view, or with \`commonwatt decide meter-key --member ${member} --key ${meterKey}\``;
}

function heldBackOn(oracle: Oracle, day: Day): HeldBack[] {
  const capacities = [...oracle.client.history.members.values()].map((each) => each.capacityWatts);
  const note = noteOn<HeldBack[]>(oracle, day, "held", capacities.join());
  // A default capacity can rise with other days' readings, so only an empty note is kept for good.
  return note.read()?.length === 0
    ? []
    : note.write(heldBackReadings(oracle.community, [day], oracle));
}

function hasWiderLimits({ limits }: Member, { mandate }: MemberRecord): boolean {
  return (
    limits.maxSlotWh > mandate.limits.maxSlotWh ||
    limits.maxBidMicros > mandate.limits.maxBidMicros ||
    limits.minOfferMicros < mandate.limits.minOfferMicros
  );
}

function inDays(oracle: Oracle, days: readonly Day[], pricedDays: readonly Day[]): string[] {
  const summaries = days.flatMap((day) => oracle.client.history.days.summary(day) ?? []);
  const messages: string[] = [];
  const tell = (differs: (summary: DaySummary) => boolean, message: string): void => {
    const some = summaries.filter(differs).map(({ day }) => day);
    if (some.length > 0) messages.push(`${formatDays(some)}: ${message}`);
  };
  tell(
    (summary) =>
      pricedDays.includes(summary.day) &&
      hasOtherTariff(summary, writtenOn(oracle.community, summary.day)),
    "the tariff and rules already on the chain apply, and differ from those given now" +
      (oracle.client.deployment.safeguards
        ? ". Within the dispute window, `commonwatt decide tariff` corrects them"
        : ""),
  );
  tell(
    ({ day }) => !isOwnDay(oracle.community, oracle.client.history, day),
    "published here, so the other deployment would bill them a second time. Set `movesOn` later",
  );
  const gaps = new Map(summaries.map((summary) => [summary, membersWithNewGaps(oracle, summary)]));
  for (const [number, member] of membersByNumber(oracle)) {
    tell(
      (summary) => gaps.get(summary)!.includes(number),
      `${member.id}'s settled readings stand, since the meter files now have more gaps than they did`,
    );
  }
  return messages;
}

/** Files that no longer reach back to a day at all are usual, and go without saying. */
function membersWithNewGaps(oracle: Oracle, summary: DaySummary): MemberNumber[] {
  const { day, tariff, missingSlots: before } = summary;
  const hasNewGaps = ([number, member]: [MemberNumber, Member]): boolean => {
    if (!before.has(number) || !isMemberOn(member, day)) return false;
    const { missingSlots } = totalsOf(member.readingsOn(day).netWh);
    return missingSlots > before.get(number)! && missingSlots < tariff.slots;
  };
  const note = noteOn<MemberNumber[]>(oracle, day, "gaps");
  return (
    note.read() ??
    note.write([...membersByNumber(oracle)].filter(hasNewGaps).map(([number]) => number))
  );
}

type Published = Pick<DaySummary, "tariff" | "rules">;

export function writtenOn(community: Community, day: Day): Published {
  return { tariff: community.tariffOn(day), rules: formatRules(rulesOf(community, day)) };
}

export function hasOtherTariff(one: Published, other: Published): boolean {
  const keys = Object.keys(one.tariff) as (keyof DayTariff)[];
  return (
    one.rules !== other.rules ||
    keys.some((key) => String(one.tariff[key]) !== String(other.tariff[key]))
  );
}
