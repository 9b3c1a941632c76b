// A statement has a period's own days, and the corrections of closed months that fall to it. So
// statements for periods that follow one another add up to the chain, and a closed one never changes.
import type { History } from "../../client/history.ts";
import type { DayRecord } from "../../client/records.ts";
import type { CommunityClient } from "../../client/client.ts";
import { formatDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { isMemberOn } from "../../core/community.ts";
import type { Terms } from "../../core/invoicing.ts";
import { daysOf, monthOf } from "../../core/months.ts";
import type { Month } from "../../core/months.ts";
import type { Statement, Statements } from "../../core/statement.ts";
import { formatMoney } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";
import type { EvidenceSource } from "../../state/evidence/formats.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { InvoiceRecords } from "../../state/invoice-journal.ts";
import type { Manifest } from "../../state/manifest.ts";
import { plainTerms } from "../../members/roster.ts";
import type { Roster } from "../../members/roster.ts";
import { Account } from "./account.ts";
import { joinCharges, totalOf } from "./charges.ts";
import { frameOf } from "./cuts.ts";
import type { Period } from "./cuts.ts";
import { amountsOf, billOf } from "./figures.ts";
import { standingsAt } from "./itemise.ts";

export interface StatementSource {
  /** Up to date. */
  client: CommunityClient;
  evidence: EvidenceSource;
  manifest: Manifest;
  roster: Roster;
  /** Without them, every month is open. */
  records?: InvoiceRecords;
}

export interface StatementRequest extends Period {
  /** Only this member's statement, and a summary of it alone. */
  member?: MemberNumber | undefined;
}

/** The days that have been settled in full at some time, oldest first. */
export function settledDays(history: History): Day[] {
  return history.days.summaries().flatMap(({ day, revision }) => (revision > 0 ? [day] : []));
}

export async function drawUpStatements(
  source: StatementSource,
  request: StatementRequest,
): Promise<Statements> {
  const { client, evidence, manifest, roster, records = new InvoiceRecords() } = source;
  const { history } = client;
  const frame = frameOf(client, records, request);
  const listed = new Map(
    roster.members.map((member) => [history.memberWith(member.wallet)?.number, member]),
  );
  const accounts = [...history.members.values()]
    .filter(({ number }) => number === (request.member ?? number))
    .map(({ number, wallet }) => ({ number, wallet, account: new Account() }));

  for (const { day, firstSettledAt = Infinity, lastPostedAt } of history.days.summaries()) {
    const isOwn = day >= request.from && day <= request.to;
    const span = isOwn ? { after: -1, upTo: frame.blockOf(day) } : frame.changesOf(day);
    if (!span || lastPostedAt <= span.after) continue;
    const record = history.day(day);
    if (!isOwn && !postedBetween(record, span.after, span.upTo)) continue;
    const now = await standingsAt(record, span.upTo, evidence);
    const before = isOwn ? undefined : await standingsAt(record, span.after, evidence);
    const settled = firstSettledAt <= span.upTo;
    for (const { number, account } of accounts) {
      const standing = now.get(number);
      const member = listed.get(number);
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
    .map(({ number, wallet, account }): Statement => {
      const member = listed.get(number);
      const termsOf = (month: Month): Terms | undefined =>
        records.closingOf(month)?.invoices.find((each) => each.memberNumber === number)?.terms;
      const own = new Set(account.days.map(({ day }) => day.slice(0, 7)));
      const months = [...own].filter((month) => frame.leads(month) && isMemberIn(member, month));
      const terms = termsOf(monthOf(request.to)) ?? member?.terms ?? plainTerms(roster.vat);
      return {
        id: member?.id ?? `member ${number}`,
        name: member?.name ?? null,
        member: number,
        wallet,
        ...account.close({ months: months.length, terms, termsOf }),
      };
    });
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
    chain: { address, chainId, block: frame.block },
    members,
    summary: summarise(Account.joined(accounts.map(({ account }) => account)), members),
  };
}

function isMemberIn(member: Roster["members"][number] | undefined, month: Month): boolean {
  const { from, to } = daysOf(month);
  return (member?.joined ?? to) <= to && (member?.left ?? from) >= from;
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

function summarise(all: Account, members: readonly Statement[]): Statements["summary"] {
  const both = (items?: ["fees"]): Micros =>
    billOf(all.period, items) + billOf(all.corrected, items);
  // Where members have their own suppliers, the community pays none.
  const kept = all.period.supplierBillMicros === undefined ? both(["fees"]) : both();
  const vatMicros = totalOf(members.map(({ vat }) => vat));
  return {
    period: amountsOf(all.period),
    corrected: amountsOf(all.corrected),
    bill: formatMoney(both()),
    vat: formatMoney(vatMicros),
    total: formatMoney(both() + vatMicros),
    charges: joinCharges(members.map(({ charges }) => charges)),
    supplier: formatMoney(both() - kept),
    fees: formatMoney(kept),
  };
}
