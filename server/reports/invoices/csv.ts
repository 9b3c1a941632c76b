import type { Closing, Invoice } from "../../core/invoice.ts";
import type { VatRate } from "../../core/invoicing.ts";
import { formatMoney, parseMoney } from "../../core/units.ts";
import { isFixedFee } from "../statements/charges.ts";
import { asText, table } from "../statements/csv.ts";
import type { Row } from "../statements/csv.ts";

const cents = (amount: string): string => formatMoney(parseMoney(amount), 2);

/** One row for each line and each rate of VAT. An invoice's `amount` cells add up to its total. */
export function linesCsv({ invoices, currency }: Pick<Closing, "invoices" | "currency">): string {
  const rowOf = (invoice: Invoice, line: string, amount: string, vat: VatRate): Row => ({
    invoice: invoice.number,
    issued: invoice.issued,
    due: invoice.dueDate,
    month: invoice.month,
    member: asText(invoice.member),
    name: asText(invoice.recipient.name),
    tax_id: asText(invoice.recipient.taxId ?? null),
    line,
    amount: cents(amount),
    currency,
    vat_percent: vat.percent,
    vat_note: asText(vat.note ?? null),
  });
  return table(
    invoices.flatMap((invoice) => [
      ...invoice.lines.map((line) => ({
        ...rowOf(invoice, line.item, line.net, line.vat),
        corrects: line.corrects,
        quantity: isFixedFee(line) ? line.quantity : (line.quantity / 1000).toFixed(3),
        unit: isFixedFee(line) ? "month" : "kWh",
        unit_price: line.unitPrice,
        posted: line.posted,
      })),
      ...invoice.taxes.map((tax) => ({
        ...rowOf(invoice, "vat", tax.amount, tax),
        vat_base: cents(tax.base),
      })),
    ]),
  );
}
