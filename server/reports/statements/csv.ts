import { stringify } from "csv-stringify/sync";
import { CONTROL_ITEMS, ITEM_KEYS } from "../../core/statement.ts";
import type { Amounts, DayLine, Statement, Statements, Totals } from "../../core/statement.ts";
import { provisionalDays } from "./overview.ts";

export type Row = Record<string, string | number | null>;

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (c) => `_${c.toLowerCase()}`);

/** A spreadsheet runs a cell that starts like a formula. An apostrophe keeps users' text as text. */
export function asText(text: string | null): string | null {
  return text?.replace(/^(?=[\s=+\-@＝＋－＠])/u, "'") ?? null;
}

function amountCells({ importWh, exportWh, items, supplierBill }: Amounts): Row {
  const cells: Row = { import_wh: importWh, export_wh: exportWh };
  for (const item of ITEM_KEYS.filter((each) => !CONTROL_ITEMS.includes(each))) {
    // Few statements have it, and the others keep the columns that they have always had.
    if (item === "undelivered" && items[item].wh === 0) continue;
    if (item !== "fees") cells[`${snakeCase(item)}_wh`] = items[item].wh;
    cells[snakeCase(item)] = items[item].amount;
  }
  return supplierBill === undefined ? cells : { ...cells, supplier_estimate: supplierBill };
}

/** These come last, and only where there was control, so that no other column moves. */
function controlCells({ items }: Amounts): Row {
  if (CONTROL_ITEMS.every((item) => items[item].wh === 0 && Number(items[item].amount) === 0)) {
    return {};
  }
  return {
    control_bought_wh: items.controlBought.wh,
    control_bought: items.controlBought.amount,
    control_sold_wh: items.controlSold.wh,
    control_sold: items.controlSold.amount,
    rebate: items.rebate.amount,
  };
}

/** Every cell is quoted, so that no choice of separator can split a name into a formula. */
export function table(rows: readonly Row[]): string {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  return stringify([...rows], { header: true, columns, bom: true, quoted: true, eof: true });
}

/** One row for each day and each correction, then VAT. The `amount` column adds up to the total. */
export function statementCsv({ currency }: Statements, statement: Statement): string {
  const who = { member: asText(statement.id), name: asText(statement.name) };
  const rowOf = (kind: string, line: DayLine): Row => ({
    ...who,
    line: kind,
    day: line.day,
    amount: line.bill,
    currency,
    ...amountCells(line),
    plain_tariff: line.gridOnly,
    saving: line.saving,
    missing_slots: line.missing,
    revision: line.revision,
    transactions: line.transactions.join(" "),
    ...controlCells(line),
  });
  return table([
    ...statement.days.map((line) => rowOf("day", line)),
    ...statement.corrections.map((line) => rowOf("correction", line)),
    { ...who, line: "vat", amount: statement.vat, currency },
  ]);
}

/** One row for each member. */
export function summaryCsv({ members, currency, from, to }: Statements): string {
  const totalCells = ({ period, corrected, bill, vat, total }: Totals): Row => ({
    ...amountCells(period),
    corrections: corrected.bill,
    bill,
    vat,
    total,
    plain_tariff: period.gridOnly,
    saving: period.saving,
  });
  return table(
    members.map((statement) => ({
      member: asText(statement.id),
      name: asText(statement.name),
      wallet: statement.wallet,
      from,
      to,
      currency,
      ...totalCells(statement),
      provisional_days: provisionalDays(statement),
      invoice_net: statement.charges.net,
      invoice_vat: statement.charges.vat,
      invoice_gross: statement.charges.gross,
      ...controlCells(statement.period),
    })),
  );
}
