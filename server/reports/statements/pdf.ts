import { ITEM_KEYS, ITEMS } from "../../core/statement.ts";
import type { Amounts, DayLine, Statement, Statements, Totals } from "../../core/statement.ts";
import { formatMoney, parseMoney, showKwh, showMoney, sumMoney } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";
import { provisionalDays, SUMMARY_COLUMNS, summaryCells } from "./overview.ts";
import { Sheet } from "./sheet.ts";
import type { Column, TableRow } from "./sheet.ts";

interface Charge {
  label: string;
  kwh?: string;
  amount: string;
}

const money = (amount: string): string => showMoney(parseMoney(amount));
const shown = (amount: string): Micros => parseMoney(formatMoney(parseMoney(amount), 2));
const nameOf = ({ id, name }: Statement): string => (name ? `${name} (${id})` : id);
const left = (title: string, width: number): Column => ({ title, width, align: "left" });
const right = (...titles: string[]): Column[] => titles.map((title) => ({ title, width: 1 }));

function begin(all: Statements, kind: string, subject?: string): Sheet {
  const period = `${all.from} to ${all.to}`;
  const sheet = new Sheet([all.community, subject ?? kind, period].join(" · "));
  sheet.title(all.community);
  sheet.lead(`${kind}, ${period}`);
  if (subject) sheet.lead(subject);
  if (all.simulation) {
    sheet.note(`Simulated: batteries follow the ${all.simulation} strategy. This is not a bill.`);
  }
  return sheet;
}

/** The items, down to the total. In cents they may not add up, so the difference gets a line. */
function addCharges(sheet: Sheet, all: Statements, totals: Totals, corrections: Charge[]): void {
  const { items } = totals.period;
  const charges: Charge[] = [
    ...ITEM_KEYS.filter((item) => items[item].wh !== 0 || shown(items[item].amount) !== 0n).map(
      (item) => ({ label: ITEMS[item], kwh: showKwh(items[item].wh), amount: items[item].amount }),
    ),
    ...corrections,
  ];
  const rows: TableRow[] = charges.map(({ label, kwh = "", amount }) => ({
    cells: [label, kwh, money(amount)],
  }));
  const rounding = shown(totals.bill) - sumMoney(charges.map(({ amount }) => shown(amount)));
  if (rounding !== 0n) rows.push({ cells: ["Rounding", "", showMoney(rounding)] });
  rows.push({ cells: ["Settled on the chain", "", money(totals.bill)], strong: true });
  if (all.vat.percent > 0) {
    const base = all.vat.onCredits ? "all items" : "energy received and fees";
    const vat = shown(totals.total) - shown(totals.bill);
    rows.push({ cells: [`VAT at ${all.vat.percent}% of ${base}`, "", showMoney(vat)] });
    rows.push({ cells: ["Total with VAT", "", money(totals.total)], strong: true });
  }
  sheet.table([left("Item", 4), ...right("kWh", all.currency)], rows);
}

function comparison({ currency }: Statements, period: Amounts): string {
  const saving = parseMoney(period.saving);
  const outcome = saving < 0n ? `${showMoney(-saving)} more` : `a saving of ${showMoney(saving)}`;
  return `On the plain tariff these days come to ${money(period.gridOnly)} ${currency} before VAT. In the community they come to ${money(period.bill)}: ${outcome}.`;
}

function addProof(sheet: Sheet, { chain }: Statements): void {
  sheet.note(
    `The community's contract is ${chain.address} on chain ${chain.chainId}, read up to block ${chain.block}. Anyone can check it with the command “commonwatt audit”.`,
  );
}

function remark({ revision, missing }: DayLine): string {
  if (revision === 0) return "no readings";
  if (missing > 0) return `${missing} missing`;
  return revision > 1 ? `revision ${revision}` : "";
}

export function statementPdf(all: Statements, statement: Statement): Promise<Buffer> {
  const { period, days, corrections } = statement;
  const sheet = begin(all, "Statement", nameOf(statement));
  sheet.note(`Member ${statement.member}, wallet ${statement.wallet}`);

  const total = parseMoney(statement.total);
  const amount = `${showMoney(total < 0n ? -total : total)} ${all.currency}`;
  sheet.heading(total < 0n ? `You earned ${amount}` : `Your bill is ${amount}`);
  const corrected = corrections.map(({ day, bill }) => ({
    label: `Correction for ${day}`,
    amount: bill,
  }));
  addCharges(sheet, all, statement, corrected);
  sheet.lead(comparison(all, period));
  sheet.note(
    `Your meter took in ${showKwh(period.importWh)} kWh and gave out ${showKwh(period.exportWh)} kWh. A negative amount is a credit. The amount settled on the chain is already in your balance.`,
  );
  const gaps = provisionalDays(statement);
  if (gaps > 0) {
    sheet.note(
      `Provisional: readings are missing on ${gaps} of these days. Apart from trades made ahead, those slots are not billed until a correction brings them in.`,
    );
  }
  if (parseMoney(statement.correctedLater) !== 0n) {
    sheet.note(
      `These days have since been corrected by ${money(statement.correctedLater)} ${all.currency}. That is on a later statement.`,
    );
  }

  sheet.heading("Day by day");
  sheet.table(
    [left("Day", 1), ...right("In kWh", "Out kWh", "Bill", "Plain tariff", "Saving", "")],
    days.map((line) => ({
      cells: [
        line.day,
        ...[line.importWh, line.exportWh].map(showKwh),
        ...[line.bill, line.gridOnly, line.saving].map(money),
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

export function summaryPdf(all: Statements): Promise<Buffer> {
  const { summary, currency } = all;
  const sheet = begin(all, "Summary for the operator");
  sheet.heading("All members together");
  const corrected = all.members.some(({ corrections }) => corrections.length > 0)
    ? [{ label: "Corrections of earlier periods", amount: summary.corrected.bill }]
    : [];
  addCharges(sheet, all, summary, corrected);
  sheet.lead(
    `Of the amount settled, ${money(summary.supplier)} ${currency} is the supplier's and ${money(summary.fees)} is fees.`,
  );
  sheet.lead(comparison(all, summary.period));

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
