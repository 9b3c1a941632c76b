import { listSome } from "../core/errors.ts";
import { parseMoney, showKwh, showMoney, sum } from "../core/units.ts";
import type { BillsSummary } from "../reports/bills/summary.ts";
import type { Billing } from "./billing-options.ts";
import { print, printJson, printTable, printWarnings } from "./output.ts";
import { printOwnBills } from "./print-own-bills.ts";
import { allocationJson, printAllocation } from "./print-allocation.ts";

function moneyCells(amounts: BillsSummary["total"]): string[] {
  const [bill, gridOnly] = [parseMoney(amounts.bill), parseMoney(amounts.gridOnly)];
  return [bill, gridOnly, gridOnly - bill].map(showMoney);
}

function provisionalNote({ provisional, members }: BillsSummary): string {
  const unsettled = members.filter(({ provisionalSlots }) => provisionalSlots).map(({ id }) => id);
  const lacking = [...new Set(provisional.flatMap((entry) => entry.members))].filter(
    (id) => members.find((member) => member.id === id)?.missing !== 0,
  );
  return [
    `${listSome(provisional.map((entry) => entry.day))}.`,
    lacking.length > 0 &&
      `Readings are missing for ${listSome(lacking)}, and those slots are left out. A later run with the readings corrects the bills.`,
    unsettled.length > 0 &&
      `The grid operator marks values of ${listSome(unsettled)} as provisional. They are billed, and a run with a later report corrects the bills.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** Prints bills as a table, or as JSON. Either way it says what is provisional. */
export function printBills(
  summary: BillsSummary & { sharing?: string; allocation?: string },
  { community, simulation, check, differencesFile }: Billing,
  json = false,
): void {
  const { name, currency } = community;
  const { sharing = community.sharing, allocation = community.ownSupply?.allocation } = summary;
  const note = summary.provisional.length > 0 ? provisionalNote(summary) : undefined;
  if (json) {
    if (note) printWarnings([`provisional: ${note}`]);
    return printJson({
      ...summary,
      currency,
      sharing,
      allocation,
      simulation: simulation?.strategy ?? null,
      ...allocationJson(check),
    });
  }
  const period =
    summary.days === 0
      ? "no days"
      : `${summary.from} to ${summary.to} (${summary.days} ${summary.days === 1 ? "day" : "days"})`;
  const how = allocation
    ? `allocation ${allocation}, priced by ${sharing}`
    : `shared by ${sharing}`;
  print(`${name}, ${period}, ${how}, in ${currency}`);
  if (simulation) {
    print(
      `Simulated: batteries follow the ${simulation.strategy} strategy. These are not the metered readings.`,
    );
  }
  if (summary.total.supplierBill === undefined) printWholeBills(summary);
  else printOwnBills(summary, currency);
  if (note) print(`Provisional: ${note}`);
  printAllocation(check, differencesFile);
}

function printWholeBills({ members, total }: BillsSummary): void {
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
}
