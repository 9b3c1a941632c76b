// A statement is the difference between two cuts through the chain: all that had been posted for the
// days up to its last when it closed, less the same for the period before. So statements for periods
// that follow one another add up to the chain, and one that has closed never changes.
import type { History } from "../../client/history.ts";
import type { DayRecord } from "../../client/records.ts";
import type { CommunityClient } from "../../client/client.ts";
import { formatDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { isMemberOn } from "../../core/community.ts";
import type { Statement, Statements } from "../../core/statement.ts";
import { formatMoney, sumMoney } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";
import type { EvidenceSource } from "../../state/evidence/formats.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import type { Manifest } from "../../state/manifest.ts";
import type { Roster } from "../../members/roster.ts";
import { Account } from "./account.ts";
import { amountsOf, billOf } from "./figures.ts";
import { standingsAt } from "./itemise.ts";

export interface StatementSource {
  /** Up to date. */
  client: CommunityClient;
  evidence: EvidenceSource;
  manifest: Manifest;
  roster: Roster;
}

export interface StatementRequest {
  from: Day;
  to: Day;
  /** The block that the previous statement names, if that was issued again after a correction. */
  afterBlock?: number | undefined;
  /** Only this member's statement, and a summary of it alone. */
  member?: MemberNumber | undefined;
}

/** The days that have been settled in full at some time, oldest first. */
export function settledDays(history: History): Day[] {
  return history.days.summaries().flatMap(({ day, revision }) => (revision > 0 ? [day] : []));
}

/** A period stays open until a later day is settled. It then closes as its own days first settled. */
function closingBlock({ history, head }: CommunityClient, last: Day): number {
  if (settledDays(history).every((day) => day <= last)) return head!.number;
  const own = history.days.summaries().filter(({ day }) => day <= last);
  return Math.max(0, ...own.map(({ firstSettledAt }) => firstSettledAt ?? 0));
}

export async function drawUpStatements(
  source: StatementSource,
  request: StatementRequest,
): Promise<Statements> {
  const { client, evidence, manifest, roster } = source;
  const { history } = client;
  const closing = closingBlock(client, request.to);
  const opening = Math.min(request.afterBlock ?? closingBlock(client, request.from - 1), closing);
  const listed = new Map(roster.members.map((member) => [member.wallet, member]));
  const accounts = [...history.members.values()]
    .filter(({ number }) => number === (request.member ?? number))
    .map(({ number, wallet }) => ({ number, wallet, account: new Account() }));

  for (const { day, firstSettledAt = Infinity, lastPostedAt } of history.days.summaries()) {
    const isOwn = day >= request.from;
    if (day > request.to || (!isOwn && lastPostedAt <= opening)) continue;
    const record = history.day(day);
    if (!isOwn && !postedBetween(record, opening, closing)) continue;
    const now = await standingsAt(record, closing, evidence);
    const before = isOwn ? undefined : await standingsAt(record, opening, evidence);
    const settled = firstSettledAt <= closing;
    for (const { number, wallet, account } of accounts) {
      const standing = now.get(number);
      const member = listed.get(wallet);
      const isOutside = member !== undefined && !isMemberOn(member, record.day);
      if (before) {
        if (standing) account.correct(record, standing, before.get(number));
      } else if (standing || (settled && member && !isOutside)) {
        account.bill(record, standing, record.posted.get(number), isOutside);
      }
    }
  }

  const members = accounts
    .filter(({ account }) => account.days.length + account.corrections.length > 0)
    .map(({ number, wallet, account }): Statement => ({
      id: listed.get(wallet)?.id ?? `member ${number}`,
      name: listed.get(wallet)?.name ?? null,
      member: number,
      wallet,
      ...account.close(roster.vat),
    }));
  const { address, chainId } = client.deployment;
  return {
    format: "commonwatt-statements",
    version: 1,
    community: manifest.name,
    currency: manifest.currency,
    simulation: manifest.simulation,
    from: formatDay(request.from),
    to: formatDay(request.to),
    vat: roster.vat,
    chain: { address, chainId, block: closing },
    members,
    summary: summarise(
      accounts.map(({ account }) => account),
      roster.vat,
    ),
  };
}

function postedBetween(record: DayRecord, after: number, upTo: number): boolean {
  const origins = [
    ...record.settlements.flatMap(({ pages }) => pages),
    ...Object.values(record.books).flatMap(({ deliveries }) =>
      deliveries.map((each) => each.origin),
    ),
  ];
  return origins.some(({ block }) => block > after && block <= upTo);
}

function summarise(accounts: readonly Account[], vat: Roster["vat"]): Statements["summary"] {
  const all = Account.joined(accounts);
  const both = (items?: ["fees"]): Micros =>
    billOf(all.period, items) + billOf(all.corrected, items);
  const vatMicros = sumMoney(accounts.map((account) => account.vatMicros(vat)));
  return {
    period: amountsOf(all.period),
    corrected: amountsOf(all.corrected),
    bill: formatMoney(both()),
    vat: formatMoney(vatMicros),
    total: formatMoney(both() + vatMicros),
    supplier: formatMoney(both() - both(["fees"])),
    fees: formatMoney(both(["fees"])),
  };
}
