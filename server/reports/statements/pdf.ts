import { FIXED_FEES, ITEMS, splitOf } from "../../core/statement.ts";
import type { Amounts, DayLine, Statement, Statements, Totals } from "../../core/statement.ts";
import { parseMoney, showKwh, showMoney } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";
import { isFixedFee, supplierCents, toCents, totalOf } from "./charges.ts";
import { provisionalDays, SUMMARY_COLUMNS, summaryCells } from "./overview.ts";
import { left, right, Sheet } from "./sheet.ts";
import type { PrintedSheet, TableRow } from "./sheet.ts";

/** Font files for scripts that the built-in fonts lack. */
type Fonts = readonly string[];

const LABELS = { ...ITEMS, ...FIXED_FEES };

const money = (amount: string): string => showMoney(parseMoney(amount));
const nameOf = ({ id, name }: Statement): string => (name ? `${name} (${id})` : id);

function begin(all: Statements, fonts: Fonts, kind: string, subject?: string): Sheet {
  const period = `${all.from} to ${all.to}`;
  const sheet = new Sheet([all.community, subject ?? kind, period].join(" · "), {
    fonts,
    respeltNote: "Warning: some characters could not be printed, and are spelt in Latin letters.",
    pageLabel: (page, pages) => `Page ${page} of ${pages}`,
  });
  sheet.title(all.community);
  sheet.lead(`${kind}, ${period}`);
  if (subject) sheet.lead(subject);
  if (all.simulation) {
    sheet.note(`Simulated: batteries follow the ${all.simulation} strategy. This is not a bill.`);
  }
  return sheet;
}

function addCharges(sheet: Sheet, all: Statements, { charges }: Totals): void {
  const rows = charges.lines.map((line): TableRow => {
    const label = LABELS[line.item] + (line.corrects ? `, correction for ${line.corrects}` : "");
    const rate = charges.taxes.length > 1 ? ` (${line.vat.percent}% VAT)` : "";
    return {
      cells: [
        label + rate,
        isFixedFee(line) || line.item === "rebate" ? "" : showKwh(line.quantity),
        money(line.net),
      ],
    };
  });
  const taxes = charges.taxes.filter(({ percent }) => percent > 0);
  if (taxes.length > 0) rows.push({ cells: ["Before VAT", "", money(charges.net)], strong: true });
  for (const { percent, base, amount } of taxes) {
    rows.push({ cells: [`VAT at ${percent}% of ${money(base)}`, "", money(amount)] });
  }
  rows.push({ cells: ["Total", "", money(charges.gross)], strong: true });
  sheet.table([left("Item", 4), ...right("kWh", all.currency)], rows);
}

/** The plain tariff is given as the sum of its rounded parts, so that the figures add up. */
function plainCents(amounts: Amounts, bill: Micros, saving: Micros): Micros {
  return bill + supplierCents(amounts) + saving;
}

function comparison({ currency }: Statements, { period, charges }: Totals): string {
  const saving = parseMoney(charges.saving);
  const plain = plainCents(period, parseMoney(charges.energy), saving);
  const outcome = saving < 0n ? `${showMoney(-saving)} more` : `a saving of ${showMoney(saving)}`;
  const supplier = supplierCents(period);
  const beside = supplier === 0n ? "" : `, and about ${showMoney(supplier)} at the supplier`;
  return `On the plain tariff these days come to ${showMoney(plain)} ${currency} before VAT. In the community they come to ${money(charges.energy)}${beside}: ${outcome}.`;
}

function dayCells(line: DayLine, hasSupplier: boolean): string[] {
  const [bill, saving] = [toCents(parseMoney(line.bill)), toCents(parseMoney(line.saving))];
  const supplier = hasSupplier ? [supplierCents(line)] : [];
  return [bill, ...supplier, plainCents(line, bill, saving), saving].map(showMoney);
}

function addProof(sheet: Sheet, { chain }: Statements): void {
  sheet.note(
    `The community's contract is ${chain.address} on chain ${chain.chainId}, read up to block ${chain.block}. Anyone can check it with the command “commonwatt audit”.`,
  );
}

function remark({ revision, missing, supplierBill }: DayLine): string {
  if (revision === 0) return "no readings";
  if (missing > 0) {
    return supplierBill === undefined ? `${missing} missing` : `${missing} not final`;
  }
  return revision > 1 ? `revision ${revision}` : "";
}

export function statementPdf(
  all: Statements,
  statement: Statement,
  fonts: Fonts,
): Promise<PrintedSheet> {
  const { period, days, corrections } = statement;
  const sheet = begin(all, fonts, "Statement", nameOf(statement));
  sheet.note(`Member ${statement.member}, wallet ${statement.wallet}`);

  const total = parseMoney(statement.charges.gross);
  const amount = `${showMoney(total < 0n ? -total : total)} ${all.currency}`;
  sheet.heading(total < 0n ? `You earned ${amount}` : `Your bill is ${amount}`);
  addCharges(sheet, all, statement);
  sheet.lead(comparison(all, statement));
  if (period.controlEarned !== undefined) {
    const earned = parseMoney(period.controlEarned);
    const [verb, size] = earned < 0n ? ["cost", -earned] : ["earned", earned];
    sheet.lead(
      `By following the community, your battery and loads ${verb} you ${showMoney(size)} ${all.currency}, beyond what they would have done on their own.`,
    );
  }
  sheet.note(
    `Your meter took in ${showKwh(period.importWh)} kWh and gave out ${showKwh(period.exportWh)} kWh. A negative amount is a credit. The chain has posted ${showMoney(totalOf([statement.charges.energy, statement.charges.corrections]))} of this to your balance.`,
  );
  const gaps = provisionalDays(statement);
  if (gaps > 0) {
    sheet.note(
      period.supplierBill === undefined
        ? `Provisional: readings are missing on ${gaps} of these days. Apart from trades made ahead, those slots are not billed until a correction brings them in.`
        : `Provisional: on ${gaps} of these days, readings are missing or are not yet final. A correction will follow.`,
    );
  }
  if (parseMoney(statement.correctedLater) !== 0n) {
    sheet.note(
      `These days have since been corrected by ${money(statement.correctedLater)} ${all.currency}. That is on a later statement.`,
    );
  }

  const hasSupplier = period.supplierBill !== undefined;
  sheet.heading("Day by day");
  sheet.table(
    [
      left("Day", 1),
      ...right(
        "In kWh",
        "Out kWh",
        "Bill",
        ...(hasSupplier ? ["Supplier, about"] : []),
        "Plain tariff",
        "Saving",
        "",
      ),
    ],
    days.map((line) => ({
      cells: [
        line.day,
        ...[line.importWh, line.exportWh].map(showKwh),
        ...dayCells(line, hasSupplier),
        remark(line),
      ],
    })),
  );
  sheet.heading("Transactions");
  addProof(sheet, all);
  sheet.table(
    [left("Day", 1), { ...left("Posted by", 6), small: true }],
    [...corrections, ...days].map((line) => ({ cells: [line.day, line.transactions.join("\n")] })),
  );
  return sheet.finish();
}

export function summaryPdf(all: Statements, fonts: Fonts): Promise<PrintedSheet> {
  const { summary, currency } = all;
  const sheet = begin(all, fonts, "Summary for the operator");
  sheet.heading("All members together");
  addCharges(sheet, all, summary);
  const { supplier, kept } = splitOf(summary);
  sheet.lead(
    summary.period.supplierBill === undefined
      ? `Of the amount settled on the chain, ${showMoney(supplier)} ${currency} is the supplier's and ${showMoney(kept)} is fees.`
      : `Members pay their own suppliers, so the ${showMoney(kept)} ${currency} settled on the chain is the community's own.`,
  );
  sheet.lead(comparison(all, summary));

  const label = (member: Statement): string =>
    nameOf(member) + (provisionalDays(member) > 0 ? ", provisional" : "");
  sheet.heading(`By member, in ${currency}`);
  sheet.table(
    [left("Member", 2.5), ...right(...SUMMARY_COLUMNS)],
    [
      ...all.members.map((member) => ({ cells: [label(member), ...summaryCells(member)] })),
      { cells: ["Total", ...summaryCells(summary)], strong: true },
    ],
  );
  addProof(sheet, all);
  return sheet.finish();
}
