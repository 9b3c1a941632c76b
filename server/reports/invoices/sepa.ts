// What goes to a bank: direct debits, transfers, and the code that a banking app scans.
import anyAscii from "any-ascii";
import { isSEPACountry } from "ibantools";
import qrcode from "qrcode-generator";
import { Document } from "sepa";
import type { Closing, Invoice } from "../../core/invoice.ts";
import type { Issuer } from "../../core/invoicing.ts";
import { formatMoney, parseMoney } from "../../core/units.ts";
import type { Matrix } from "../statements/sheet.ts";

export interface BankFile {
  name: string;
  /** What the bank calls the batch in a statement. */
  id: string;
  invoices: string[];
  xml: string;
}

type Issue = Pick<Closing, "month" | "issued" | "issuer" | "currency" | "simulation" | "invoices">;

const FILES = [
  { name: "direct-debits.xml", method: "debit", format: "pain.008.001.08", label: "DEBITS" },
  { name: "transfers.xml", method: "payout", format: "pain.001.001.09", label: "PAYOUT" },
] as const;

const MAX_NAME = 70;

/** The code that banks have for a community's currency. */
export const currencyCode = (currency: string): string => (currency === "€" ? "EUR" : currency);

/** Whether SEPA can move this currency to and from this account. */
export function isSepa(currency: string, iban: string | undefined): iban is string {
  return currencyCode(currency) === "EUR" && isSEPACountry(iban?.slice(0, 2) ?? "");
}

/** A name in the few characters that every bank takes. */
export function bankName(name: string): string {
  const latin = anyAscii(name).replaceAll("&", "+");
  const words = latin.match(/[A-Za-z\d/?:().,'+-]+/g) ?? ["?"];
  return words.join(" ").slice(0, MAX_NAME).trim();
}

/** A file needs at least one payment, so either may be absent. */
export function bankFiles(issue: Issue, prefix: string): BankFile[] {
  const { issuer, currency } = issue;
  if (issue.simulation || !isSepa(currency, issuer.iban)) return [];
  return FILES.flatMap(({ name, method, format, label }) => {
    const invoices = issue.invoices.filter(
      (invoice) => invoice.method === method && isSepa(currency, invoice.recipient.iban),
    );
    if (invoices.length === 0) return [];
    const document = new Document(format);
    Object.assign(document.grpHdr, {
      id: `${prefix}-${label}-${issue.month}`,
      created: noonOn(issue.issued),
      initiatorName: bankName(issuer.name),
    });
    const id = addBatch(document, issuer, invoices);
    return [{ name, id, invoices: invoices.map(({ number }) => number), xml: document.toString() }];
  });
}

/** The European Payments Council's code for a credit transfer, in version 2. */
export function paymentCode({ name, iban }: Issuer, { due, number }: Invoice): Matrix {
  const amount = `EUR${formatMoney(parseMoney(due), 2)}`;
  const code = qrcode(0, "M");
  code.addData(
    ["BCD", "002", 1, "SCT", "", bankName(name), iban, amount, "", "", number].join("\n"),
  );
  code.make();
  return code;
}

function addBatch(document: Document, issuer: Issuer, invoices: readonly Invoice[]): string {
  const batch = document.createPaymentInfo();
  const { method, dueDate } = invoices[0]!;
  const [ours, theirs] = method === "debit" ? ["creditor", "debtor"] : ["debtor", "creditor"];
  Object.assign(batch, {
    [`${ours}Name`]: bankName(issuer.name),
    [`${ours}IBAN`]: issuer.iban,
    creditorId: issuer.creditorId,
    // Banks have taken this for a mandate's first debit too since 2016.
    sequenceType: "RCUR",
    collectionDate: noonOn(dueDate),
    requestedExecutionDate: noonOn(dueDate),
  });
  document.addPaymentInfo(batch);
  for (const { number, month, due, recipient } of invoices) {
    const payment = batch.createTransaction();
    batch.addTransaction(payment);
    Object.assign(payment, {
      id: number,
      end2endId: number,
      remittanceInfo: `${number} ${month}`,
      amount: Math.abs(Number(due)),
      [`${theirs}Name`]: bankName(recipient.name),
      [`${theirs}IBAN`]: recipient.iban,
      mandateId: recipient.mandate?.id,
      mandateSignatureDate: recipient.mandate && noonOn(recipient.mandate.signed),
    });
  }
  return batch.id;
}

/** The library prints dates in the machine's time zone, so they are given in that. */
const noonOn = (date: string): Date => new Date(`${date}T12:00`);
