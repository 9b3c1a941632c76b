// The file invoices.journal: which months are closed, the invoices issued for them, and what has been
// paid. Each change is one record, so it is made whole or not at all.
import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { History } from "../client/history.ts";
import type { Day } from "../core/calendar.ts";
import { InputError } from "../core/errors.ts";
import type { Closing, Invoice, Payment, UnmatchedEntry } from "../core/invoice.ts";
import { daysOf } from "../core/months.ts";
import type { Month } from "../core/months.ts";
import { Journal, readJournal } from "../disk/journal.ts";

const FORMAT = { format: "commonwatt-invoices", version: 1 };

/**
 * The first release had no such file, and closed a period as soon as a later day was settled. So the
 * periods that end `before` that day stay as they were at `block`, when the folder was upgraded.
 */
export interface InheritedPeriods {
  before: Day;
  block: number;
}

export type InvoiceEvent =
  | { kind: "started"; salt: string; inherited?: InheritedPeriods | undefined }
  | { kind: "reopened"; month: Month }
  | { kind: "closed"; closing: Closing; offsets: Payment[] }
  | {
      kind: "booked";
      payments: Payment[];
      unmatched: UnmatchedEntry[];
      /** For each new bank entry, the statement that it came from. */
      statements: Record<string, string>;
    }
  | { kind: "dismissed"; entry: string };

/** What the journal's records add up to. */
export class InvoiceRecords {
  /** Keeps invoice numbers and banks' references from being guessed from their hashes on the chain. */
  salt = "";
  inherited: InheritedPeriods | undefined;
  /** In the order in which they were closed. */
  readonly closings: Closing[] = [];
  /** By number, in order. */
  readonly invoices = new Map<string, Invoice>();
  readonly payments: Payment[] = [];
  /** The bank entries that wait for the operator, by id. */
  readonly unmatched = new Map<string, UnmatchedEntry>();
  /** For every bank entry ever read, the statement that first had it. */
  readonly statementOf = new Map<string, string>();

  closingOf(month: Month): Closing | undefined {
    return this.closings.find((closing) => closing.month === month);
  }

  apply(event: InvoiceEvent): void {
    switch (event.kind) {
      case "started":
        this.salt = event.salt;
        this.inherited = event.inherited;
        break;
      case "reopened":
        this.inherited!.before = daysOf(event.month).from;
        break;
      case "closed":
        this.closings.push(event.closing);
        for (const invoice of event.closing.invoices) this.invoices.set(invoice.number, invoice);
        this.payments.push(...event.offsets);
        break;
      case "booked":
        for (const [id, statement] of Object.entries(event.statements)) {
          this.statementOf.set(id, statement);
        }
        for (const entry of event.unmatched) this.unmatched.set(entry.id, entry);
        for (const payment of event.payments) {
          this.payments.push(payment);
          this.unmatched.delete(payment.entry ?? "");
        }
        break;
      case "dismissed":
        this.unmatched.delete(event.entry);
        break;
    }
  }
}

/** A chain that is up to date. */
interface Chain {
  history: History;
  head: { number: number } | undefined;
}

const journalPath = (folder: string): string => join(folder, "invoices.journal");

/** Where the state folder keeps the documents that it has issued. */
export const documentsPath = (folder: string): string => join(folder, "invoices");

/** Changes nothing. A folder of the first release is read as its upgrade would leave it. */
export async function readInvoiceRecords(folder: string, chain: Chain): Promise<InvoiceRecords> {
  const records = new InvoiceRecords();
  if (hasJournal(folder)) {
    await readJournal<InvoiceEvent>(journalPath(folder), FORMAT, (event) => records.apply(event));
  }
  if (records.salt === "") records.apply(startOn(chain));
  return records;
}

/**
 * Lends the records to `work`, with the means to add to them. It starts the journal if there is none.
 * The caller holds the folder's lock, and runs one such work at a time.
 */
export async function withInvoiceJournal<T>(
  folder: string,
  chain: Chain,
  work: (records: InvoiceRecords, append: (event: InvoiceEvent) => void) => T | Promise<T>,
): Promise<T> {
  hasJournal(folder);
  const records = new InvoiceRecords();
  const apply = (event: InvoiceEvent): void => records.apply(event);
  const journal = await Journal.open(journalPath(folder), FORMAT, apply);
  const append = (event: InvoiceEvent): void => {
    journal.append(event);
    apply(event);
  };
  try {
    if (records.salt === "") append(startOn(chain));
    return await work(records, append);
  } finally {
    journal.close();
  }
}

/** To be called before a folder settles anything, which would otherwise count as inherited. */
export function startInvoiceJournal(folder: string, chain: Chain): Promise<void> {
  return withInvoiceJournal(folder, chain, () => undefined);
}

/** Throws if it is lost: a new journal would give the same numbers out again. */
function hasJournal(folder: string): boolean {
  const file = journalPath(folder);
  if (existsSync(file)) return true;
  if (!existsSync(documentsPath(folder))) return false;
  throw new InputError("this file is missing, and invoices were issued: restore it from a backup", {
    file,
  });
}

function startOn({ history, head }: Chain): InvoiceEvent {
  const last = history.days.summaries().findLast(({ revision }) => revision > 0);
  const inherited = last && { before: last.day, block: head!.number };
  return { kind: "started", salt: randomBytes(16).toString("hex"), inherited };
}
