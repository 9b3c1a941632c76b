import type { InvoiceStatus, Payment } from "../../core/invoice.ts";
import { formatMoney, parseMoney } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";
import type { InvoiceRecords } from "../../state/invoice-journal.ts";
import { totalOf } from "../statements/charges.ts";

export const signOf = (micros: Micros): number => Number(micros > 0n) - Number(micros < 0n);

/** Every invoice, oldest first, with what has been paid on it. */
export function statusesOf(records: InvoiceRecords, today: string): InvoiceStatus[] {
  const payments = Map.groupBy(records.payments, ({ invoice }) => invoice);
  return [...records.invoices.values()].map((invoice) => {
    const { number, member, memberNumber, recipient, month, dueDate, gross, due } = invoice;
    const own = payments.get(number) ?? [];
    const paid = totalOf(own.map(({ amount }) => amount));
    const status = statusOf(parseMoney(due), paid, own);
    return {
      ...{ number, member, memberNumber, name: recipient.name, month, dueDate, gross, due },
      paid: formatMoney(paid),
      open: formatMoney(parseMoney(due) - paid),
      status,
      overdue: status !== "paid" && status !== "overpaid" && dueDate < today,
    };
  });
}

function statusOf(due: Micros, paid: Micros, payments: Payment[]): InvoiceStatus["status"] {
  if (paid === due) return "paid";
  if (signOf(due - paid) !== signOf(due)) return "overpaid";
  if (signOf(paid) === signOf(due)) return "part-paid";
  return payments.some(({ kind }) => kind === "return") ? "returned" : "open";
}
