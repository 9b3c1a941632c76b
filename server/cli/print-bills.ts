import { listSome } from "../core/errors.ts";
import { parseMoney, showKwh, showMoney, sum } from "../core/units.ts";
import type { BillsSummary } from "../reports/bills/summary.ts";
import type { Billing } from "./billing-options.ts";
import { print, printJson, printTable, printWarnings } from "./output.ts";

function moneyCells(amounts: BillsSummary["total"]): string[] {
  const [bill, gridOnly] = [parseMoney(amounts.bill), parseMoney(amounts.gridOnly)];
  return [bill, gridOnly, gridOnly - bill].map(showMoney);
}

function provisionalNote({ provisional }: BillsSummary): string {
  const members = [...new Set(provisional.flatMap((entry) => entry.members))];
  return (
    `${listSome(provisional.map((entry) => entry.day))}. Readings are missing for ` +
    `${listSome(members)}, and those slots are left out. A later run with the readings corrects the bills.`
  );
}

/** Prints bills as a table, or as JSON. Either way it says what is provisional. */
export function printBills(
  summary: BillsSummary & { sharing?: string },
  { community, simulation }: Billing,
  json = false,
): void {
  const { name, currency } = community;
  const { sharing = community.sharing } = summary;
  const note = summary.provisional.length > 0 ? provisionalNote(summary) : undefined;
  if (json) {
    if (note) printWarnings([`provisional: ${note}`]);
    return printJson({ ...summary, currency, sharing, simulation: simulation?.strategy ?? null });
  }
  const period =
    summary.days === 0
      ? "no days"
      : `${summary.from} to ${summary.to} (${summary.days} ${summary.days === 1 ? "day" : "days"})`;
  print(`${name}, ${period}, shared by ${sharing}, in ${currency}`);
  if (simulation) {
    print(
      `Simulated: batteries follow the ${simulation.strategy} strategy. These are not the metered readings.`,
    );
  }
  const { members, total } = summary;
  const rows = members.map((member) => [
    member.id,
    showKwh(member.importWh),
    showKwh(member.exportWh),
    ...moneyCells(member),
  ]);
  const totals = [
    sum(members.map(({ importWh }) => importWh)),
    sum(members.map(({ exportWh }) => exportWh)),
  ];
  printTable(
    ["Member", "Import kWh", "Export kWh", "Bill", "Plain tariff", "Saving"],
    [...rows, ["Total", ...totals.map(showKwh), ...moneyCells(total)]],
  );
  if (note) print(`Provisional: ${note}`);
}
