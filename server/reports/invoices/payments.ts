// Booking what the bank reports, and what the operator enters by hand.
import { createHash } from "node:crypto";
import { InputError } from "../../core/errors.ts";
import type { BankEntry, Booked, Payment, UnmatchedEntry } from "../../core/invoice.ts";
import { formatMoney, parseMoney } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";
import type { Host } from "../../members/host.ts";
import type { SourceFile } from "../../meters/series.ts";
import type { InvoiceRecords } from "../../state/invoice-journal.ts";
import { CENT, totalOf } from "../statements/charges.ts";
import { changeRecords } from "./bookings.ts";
import { readBankStatement } from "./camt.ts";
import type { Movement } from "./camt.ts";
import { Matcher } from "./match.ts";
import { currencyCode } from "./sepa.ts";
import { signOf } from "./status.ts";

/** Either a bank entry that is waiting, or an amount and a date. */
export interface HandPayment {
  invoice: string;
  entry?: string | undefined;
  /** Positive when money came in. By default, what is open. */
  micros?: Micros | undefined;
  date: string;
}

const ID_LENGTH = 12;
const MAX_TEXT = 300;

const NOTHING: Booked = { payments: [], unmatched: [], known: 0, warnings: [] };

export function bookStatement(host: Host, file: SourceFile): Promise<Booked> {
  const { movements, pending } = readBankStatement(file);
  const { currency, invoicing } = host.community;
  return changeRecords(host, (records, append) => {
    const booked = structuredClone(NOTHING);
    const statements: Record<string, string> = {};
    const matcher = new Matcher(records);
    const outcomeOf = (movement: Movement, id: string): ReturnType<Matcher["match"]> =>
      movement.currency === currencyCode(currency) ? matcher.match(movement, id) : "currency";

    for (const [id, movement] of identify(movements)) {
      const first = records.statementOf.get(id);
      const waiting = records.unmatched.get(id);
      // Without an id of the bank's, a second payment looks the same as a second export of the first.
      const isDoubtful =
        first !== undefined && first !== movement.statement && movement.bankIds.length === 0;
      const doubt = shortHash([id, movement.statement]);
      if (isDoubtful && !waiting && !records.statementOf.has(doubt)) {
        statements[doubt] = movement.statement;
        booked.unmatched.push({ ...entryOf(doubt, movement), reason: "repeated" });
      } else if (first !== undefined && !waiting) {
        booked.known += 1;
      } else {
        if (first === undefined) statements[id] = movement.statement;
        const outcome = outcomeOf(movement, id);
        if (typeof outcome === "string") {
          booked.unmatched.push({ ...entryOf(id, movement), reason: outcome });
          continue;
        }
        booked.payments.push(...outcome);
        const fee = totalOf(outcome.map(({ amount }) => amount)) - movement.micros;
        if (fee === 0n) continue;
        booked.warnings.push(
          `${outcome[0]!.invoice}: the return differs from the payment by ${formatMoney(fee, 2)}. That is taken for the bank's fee, and is not booked to the member`,
        );
      }
    }

    const { payments, unmatched } = booked;
    if (payments.length + Object.keys(statements).length > 0) {
      append({ kind: "booked", payments, unmatched, statements });
    }
    const { iban } = invoicing.issuer ?? {};
    if (iban && movements.some(({ account }) => account !== iban)) {
      booked.warnings.push("this statement is for another account than the issuer's");
    }
    if (pending > 0) {
      booked.warnings.push(
        `entries that the bank has not booked yet, and so are left out: ${pending}`,
      );
    }
    return booked;
  });
}

/** The same invoice, amount and date again book nothing. */
export function bookByHand(host: Host, given: HandPayment): Promise<Booked> {
  return changeRecords(host, (records, append) => {
    const invoice = records.invoices.get(given.invoice.trim().toUpperCase());
    if (!invoice) throw new InputError(`no invoice has the number ${given.invoice}`);
    const { number } = invoice;
    const own = records.payments.filter((payment) => payment.invoice === number);
    if (given.entry && own.some(({ entry }) => entry === given.entry)) {
      return { ...NOTHING, known: 1 };
    }
    const entry = given.entry === undefined ? undefined : waitingEntry(records, given.entry);
    if (entry && entry.currency !== currencyCode(host.community.currency)) {
      throw new InputError(
        `that entry is in ${entry.currency}. Book its worth as an amount, and dismiss it`,
      );
    }
    const due = parseMoney(invoice.due);
    const open = due - totalOf(own.map(({ amount }) => amount));
    const micros = entry ? parseMoney(entry.amount) : (given.micros ?? open);
    if (micros === 0n && given.micros === undefined) return { ...NOTHING, known: 1 };
    if (micros === 0n || micros % CENT !== 0n) {
      throw new InputError("a payment is a whole number of cents, and not zero");
    }
    const [date, amount] = [entry?.date ?? given.date, formatMoney(micros)];
    const last = own.findLast((payment) => payment.entry === undefined);
    if (!entry && last?.date === date && last.amount === amount && given.micros !== undefined) {
      return { ...NOTHING, known: 1 };
    }
    const payment: Payment = {
      id: `${entry?.id ?? `hand ${own.length}`} ${number}`,
      ...{ invoice: number, date, amount, entry: entry?.id },
      kind: signOf(micros) === -signOf(due) ? "return" : "payment",
    };
    append({ kind: "booked", payments: [payment], unmatched: [], statements: {} });
    return { ...NOTHING, payments: [payment] };
  });
}

/** Takes an entry that is no member's payment off the list. */
export function dismissEntry(host: Host, entry: string): Promise<UnmatchedEntry> {
  return changeRecords(host, (records, append) => {
    const waiting = waitingEntry(records, entry);
    append({ kind: "dismissed", entry });
    return waiting;
  });
}

function waitingEntry({ unmatched }: InvoiceRecords, id: string): UnmatchedEntry {
  const entry = unmatched.get(id);
  if (!entry) throw new InputError(`no bank entry with the id ${id} is waiting`);
  return entry;
}

function shortHash(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, ID_LENGTH);
}

/** Gives each movement an id that it keeps in any file. Twins within a statement are counted. */
function identify(movements: readonly Movement[]): Map<string, Movement> {
  const twins = new Map<string, number>();
  const identified = new Map<string, Movement>();
  for (const movement of movements) {
    const { statement, account, date, micros, currency, bankIds, references } = movement;
    const marks = [
      references,
      bankIds.length > 0 ? bankIds : [movement.partyAccount, movement.remarks],
    ];
    const likeness = shortHash([account, date, String(micros), currency, marks]);
    const count = twins.get(likeness + statement) ?? 0;
    twins.set(likeness + statement, count + 1);
    identified.set(shortHash([likeness, count]), movement);
  }
  return identified;
}

function entryOf(id: string, movement: Movement): BankEntry {
  const { date, micros, currency, party, references, remarks } = movement;
  const text = [...new Set([...references, ...remarks])].join(" · ").slice(0, MAX_TEXT);
  return { id, date, amount: formatMoney(micros), currency, party: party.slice(0, MAX_TEXT), text };
}
