// Which invoices a movement on the bank account pays. Only a reference decides: an amount or a name
// that happens to fit never does.
import type { Invoice, Payment, UnmatchedEntry } from "../../core/invoice.ts";
import { formatMoney, parseMoney, sumMoney } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";
import type { InvoiceRecords } from "../../state/invoice-journal.ts";
import { totalOf } from "../statements/charges.ts";
import type { Movement } from "./camt.ts";
import { NUMBER_DIGITS } from "./draft.ts";
import { signOf } from "./status.ts";

type Reason = UnmatchedEntry["reason"];

/** What people and banks put between the characters of a number. */
const GAP = "[\\s\\p{P}]{0,3}";

/** Matches movements in turn, each in the light of those before it. */
export class Matcher {
  readonly #records: InvoiceRecords;
  readonly #payments: Map<string, Payment[]>;
  readonly #patterns: { prefix: string; pattern: RegExp }[];

  constructor(records: InvoiceRecords) {
    this.#records = records;
    this.#payments = Map.groupBy(records.payments, ({ invoice }) => invoice);
    const prefixes = new Set([...records.invoices.keys()].map((number) => number.split("-")[0]!));
    this.#patterns = [...prefixes].map((prefix) => {
      const digits = `((?:${GAP}\\d){${NUMBER_DIGITS}})(?!\\d)`;
      return { prefix, pattern: new RegExp([...prefix].join(GAP) + digits, "giu") };
    });
  }

  /** The payments that a movement makes, or why it makes none. */
  match(movement: Movement, entry: string): Payment[] | Reason {
    const invoices = this.#invoicesNamed(movement);
    if (invoices.length === 0) return "no-reference";
    const amounts =
      invoices.length === 1
        ? this.#payOne(movement, invoices[0]!)
        : this.#paySeveral(movement, invoices);
    if (typeof amounts === "string") return amounts;
    return invoices.flatMap(({ number, due }, index) => {
      const micros = amounts[index]!;
      if (micros === 0n) return [];
      const payment: Payment = {
        id: `${entry} ${number}`,
        invoice: number,
        date: movement.date,
        amount: formatMoney(micros),
        kind: signOf(micros) === -signOf(parseMoney(due)) ? "return" : "payment",
        entry,
      };
      this.#payments.set(number, [...(this.#payments.get(number) ?? []), payment]);
      return [payment];
    });
  }

  #invoicesNamed({ references, remarks, batchIds }: Movement): Invoice[] {
    const { invoices, closings } = this.#records;
    const text = [...references, ...remarks].join(" x ").normalize("NFKC");
    const numbers = this.#patterns.flatMap(({ prefix, pattern }) =>
      [...text.matchAll(pattern)].map(([, digits]) => `${prefix}-${digits!.replace(/\D/g, "")}`),
    );
    // A batch's id is that of its file, with a point and a number after it.
    const inBatches = closings
      .flatMap(({ batches }) => batches)
      .filter(({ id }) => batchIds.some((given) => id === given || id.startsWith(`${given}.`)))
      .flatMap((batch) => batch.invoices);
    const named = numbers.length > 0 ? numbers : inBatches;
    return [...new Set(named)].flatMap((number) => invoices.get(number) ?? []);
  }

  #payOne({ micros, isReturn }: Movement, invoice: Invoice): Micros[] | Reason {
    const [due, paid] = [parseMoney(invoice.due), this.#paid(invoice)];
    if (signOf(micros) === signOf(due)) {
      const overpays = signOf(due - paid - micros) === -signOf(due);
      const byHand = this.#payments
        .get(invoice.number)
        ?.some(({ entry, amount }) => entry === undefined && parseMoney(amount) === micros);
      return byHand && overpays ? "booked-by-hand" : [micros];
    }
    // A return may come in an earlier file than its payment. What it has beyond that is the bank's fee.
    const undone = signOf(paid) === -signOf(micros) ? paid : isReturn ? due : 0n;
    if (undone === 0n) return "direction";
    if (signOf(undone + micros) !== signOf(micros)) return [micros];
    return isReturn ? [-undone] : "direction";
  }

  /** Only an amount that settles them all exactly says which part is whose. */
  #paySeveral({ micros, isReturn }: Movement, invoices: readonly Invoice[]): Micros[] | Reason {
    const open = invoices.map((invoice) => parseMoney(invoice.due) - this.#paid(invoice));
    return !isReturn && micros !== 0n && sumMoney(open) === micros ? open : "several-invoices";
  }

  #paid({ number }: Invoice): Micros {
    return totalOf((this.#payments.get(number) ?? []).map(({ amount }) => amount));
  }
}
