// A month's invoices as they would be issued now. Nothing is stored here.
import { formatDay, parseDay, weekdayOf } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import type { Closing, Invoice, Payment } from "../../core/invoice.ts";
import { customerOf } from "../../core/invoicing.ts";
import type { Customer, Issuer } from "../../core/invoicing.ts";
import { daysOf } from "../../core/months.ts";
import type { Month } from "../../core/months.ts";
import type { Statement, Statements } from "../../core/statement.ts";
import { formatMoney, parseMoney } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";
import type { Host } from "../../members/host.ts";
import { keepRoster, plainTerms } from "../../members/roster.ts";
import type { Roster } from "../../members/roster.ts";
import type { InvoiceRecords } from "../../state/invoice-journal.ts";
import { supplierCents, toCents, totalOf } from "../statements/charges.ts";
import { frameOf } from "../statements/cuts.ts";
import type { Frame } from "../statements/cuts.ts";
import { provisionalDays } from "../statements/overview.ts";
import { drawUpStatements } from "../statements/statements.ts";
import { paysByBank } from "./bookings.ts";
import { formatReference } from "./reference.ts";
import { isSepa } from "./sepa.ts";
import { statusesOf } from "./status.ts";

export interface Draft extends Omit<Closing, "batches" | "files" | "warnings"> {
  statements: Statements;
  offsets: Payment[];
}

/** What all the invoices of a month share. */
interface Batch {
  host: Host;
  roster: Roster;
  frame: Frame;
  month: Month;
  issued: Day;
  issuer: Issuer;
  offsets: Map<number, Payment[]>;
}

export const NUMBER_DIGITS = 6;
const SATURDAY = 5;

export async function draftMonth(
  host: Host,
  records: InvoiceRecords,
  month: Month,
  issued: Day,
): Promise<Draft> {
  const { client, community, evidence } = host;
  const { manifest } = host.state;
  const { issuer = { name: community.name }, prefix } = community.invoicing;
  const roster = keepRoster(host);
  const period = { ...daysOf(month), isClosing: true };
  const frame = frameOf(client, records, period);
  const statements = await drawUpStatements(
    { client, evidence, manifest, roster, records },
    period,
  );
  const offsets = offsetsOf(records, formatDay(issued), month);
  const batch = { host, roster, frame, month, issued, issuer, offsets };
  const invoices = statements.members.map((statement, index) => {
    const count = String(records.invoices.size + index + 1).padStart(NUMBER_DIGITS, "0");
    return invoiceOf(batch, statement, `${prefix}-${count}`);
  });
  const { block, ...chain } = statements.chain;
  return {
    ...{ month, block, issued: formatDay(issued), issuer, chain, invoices, statements },
    currency: manifest.currency,
    simulation: manifest.simulation,
    offsets: invoices.flatMap(
      ({ final, memberNumber }) => (final && offsets.get(memberNumber)) ?? [],
    ),
  };
}

/** For each member, the payments that would take back what they have paid too much. */
function offsetsOf(records: InvoiceRecords, date: string, month: Month): Map<number, Payment[]> {
  const offsets = new Map<number, Payment[]>();
  for (const { number, memberNumber, status, open } of statusesOf(records, date)) {
    if (status !== "overpaid") continue;
    const id = `offset ${number} ${month}`;
    const offset: Payment = { id, invoice: number, date, amount: open, kind: "offset" };
    offsets.set(memberNumber, [...(offsets.get(memberNumber) ?? []), offset]);
  }
  return offsets;
}

function invoiceOf(batch: Batch, statement: Statement, number: string): Invoice {
  const { host, roster, month, issued } = batch;
  const { id, member, period, charges, days } = statement;
  const { history } = host.client;
  const customer = customerOf(host.community.invoicing, id);
  const { postalAddress, taxId, iban, mandate, language } = customer;
  const { left = Infinity, terms = plainTerms(roster.vat) } =
    roster.members.findLast(({ wallet }) => history.memberWith(wallet)?.number === member) ?? {};
  const { from, to } = daysOf(month);

  const isFinal = left <= to;
  const byBank = paysByBank(host);
  const prepaid = byBank ? 0n : totalOf([charges.energy, charges.corrections]);
  const offsets = (isFinal && batch.offsets.get(member)) || [];
  const offset = -totalOf(offsets.map(({ amount }) => amount));
  const due = parseMoney(charges.gross) - prepaid - offset;
  const tokens = byBank ? 0n : toCents(history.member(member).balanceMicros);
  const supplierBill = supplierCents(period);
  return {
    number,
    member: id,
    memberNumber: member,
    recipient: { name: statement.name ?? id, postalAddress, taxId, iban, mandate },
    ...{ language, month, terms, ...charges },
    from: days[0]?.day ?? formatDay(from),
    to: days.at(-1)?.day ?? formatDay(to),
    issued: formatDay(issued),
    dueDate: formatDay(weekdayFrom(issued + host.community.invoicing.dueDays)),
    posted: statement.bill,
    prepaid: formatMoney(prepaid),
    offset: formatMoney(offset),
    due: formatMoney(due),
    method: methodOf(batch, customer, due),
    importWh: period.importWh,
    exportWh: period.exportWh,
    supplierBill: supplierBill === 0n ? null : formatMoney(supplierBill),
    provisionalDays: provisionalDays(statement),
    final: isFinal ? { left: formatDay(left), tokens: formatMoney(tokens) } : undefined,
    reference: referenceOf(batch, statement),
    file: `${number}.pdf`,
  };
}

function methodOf({ host, issuer }: Batch, customer: Customer, due: Micros): Invoice["method"] {
  if (due <= 0n) return due === 0n ? "none" : "payout";
  const reachable = [issuer, customer].every(({ iban }) => isSepa(host.community.currency, iban));
  return reachable && customer.mandate && issuer.creditorId ? "debit" : "transfer";
}

function referenceOf({ frame, month }: Batch, { member, corrections }: Statement): string {
  const months = [...new Set(corrections.map(({ day }) => day.slice(0, 7)))];
  const changes = corrections[0] && frame.changesOf(parseDay(corrections[0].day)!);
  const corrected = changes && { after: changes.after, months };
  return formatReference({ member, month, block: frame.block, corrections: corrected });
}

function weekdayFrom(day: Day): Day {
  return weekdayOf(day) < SATURDAY ? day : day + 7 - weekdayOf(day);
}
