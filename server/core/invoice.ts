// Issued invoices and their payments, as the state folder keeps them and as the JSON gives them.
// Money is whole cents, written with six places, and positive when the member pays.
import type { DebitMandate, Issuer, Party, Terms } from "./invoicing.ts";
import type { Month } from "./months.ts";
import type { Charges } from "./statement.ts";
import type { Wh } from "./units.ts";

export const PAYMENT_METHODS = ["debit", "transfer", "payout", "none"] as const;

/** A credit note is an invoice whose `gross` is negative. */
export interface Invoice extends Charges {
  number: string;
  /** The member's id, and their number on the chain. */
  member: string;
  memberNumber: number;
  recipient: Party & { mandate?: DebitMandate | undefined };
  language: string;
  month: Month;
  /** The days of supply. */
  from: string;
  to: string;
  issued: string;
  dueDate: string;
  terms: Terms;
  /** What the chain posted for the lines, to the millionth. */
  posted: string;
  /** What a balance in tokens has paid already. */
  prepaid: string;
  /** On a final invoice, what the member had paid too much on earlier ones. */
  offset: string;
  /** What goes through the bank: `gross` less those two. */
  due: string;
  /** We debit the member, they transfer, we pay them, or nothing is due. */
  method: (typeof PAYMENT_METHODS)[number];
  importWh: Wh;
  exportWh: Wh;
  /** An estimate of what the member's own supplier bills, which is not invoiced here. */
  supplierBill: string | null;
  provisionalDays: number;
  /** Set on a final invoice: the last day, and the balance in tokens that is theirs to withdraw. */
  final?: { left: string; tokens: string } | undefined;
  /** For `commonwatt verify`. */
  reference: string;
  file: string;
}

/** A closed month. */
export interface Closing {
  month: Month;
  /** The invoices take in the chain up to this block. */
  block: number;
  issued: string;
  issuer: Issuer;
  currency: string;
  chain: { address: string; chainId: number };
  /** The battery strategy, if the readings are simulated. */
  simulation: string | null;
  invoices: Invoice[];
  /** The bank files, by the id under which a bank reports them. */
  batches: { id: string; invoices: string[] }[];
  files: { name: string; sha256: string }[];
  warnings: string[];
}

export const PAYMENT_KINDS = ["payment", "return", "offset"] as const;

/** Money that has moved for one invoice. */
export interface Payment {
  id: string;
  invoice: string;
  date: string;
  amount: string;
  /** A return undoes a payment. An offset moves an overpayment to a final invoice. */
  kind: (typeof PAYMENT_KINDS)[number];
  /** The bank entry that it came from. Without one, it was booked by hand. */
  entry?: string | undefined;
}

/** A movement on the issuer's bank account, positive when money came in. */
export interface BankEntry {
  id: string;
  date: string;
  amount: string;
  currency: string;
  party: string;
  text: string;
}

export const UNMATCHED_REASONS = [
  "no-reference",
  "several-invoices",
  "currency",
  "direction",
  "repeated",
  "booked-by-hand",
] as const;

export interface UnmatchedEntry extends BankEntry {
  reason: (typeof UNMATCHED_REASONS)[number];
}

export const PAYMENT_STATUSES = ["open", "part-paid", "paid", "overpaid", "returned"] as const;

/** How far an invoice is paid. */
export interface InvoiceStatus {
  number: string;
  member: string;
  memberNumber: number;
  name: string;
  month: Month;
  dueDate: string;
  gross: string;
  due: string;
  paid: string;
  open: string;
  status: (typeof PAYMENT_STATUSES)[number];
  overdue: boolean;
}

export const FINDING_KINDS = [
  "unsettled",
  "missing",
  "pending",
  "provisional",
  "held-back",
  "allocation",
  "earlier-month",
  "no-issuer",
  "no-address",
  "no-account",
  "no-creditor-id",
] as const;

/** Something that the operator should know before a month is closed. */
export interface Finding {
  kind: (typeof FINDING_KINDS)[number];
  /** Whether closing has to be forced. */
  blocks: boolean;
  members: string[];
  days: string[];
}

/** `inherited`: closed by the first release, which issued no invoices. */
export const MONTH_STATUSES = ["open", "inherited", "invoiced"] as const;

export interface MonthStatus {
  month: Month;
  status: (typeof MONTH_STATUSES)[number];
}

/** What came of a bank statement, or of a payment entered by hand. */
export interface Booked {
  payments: Payment[];
  unmatched: UnmatchedEntry[];
  /** How many entries had been dealt with before. */
  known: number;
  warnings: string[];
}
