import { parseMoney, showKwh, showMoney } from "../core/units.ts";
import type { Wh } from "../core/units.ts";
import type { BillsSummary } from "../reports/bills/summary.ts";
import { print, printTable } from "./output.ts";

/** Less than this is rounding, and would show as 0.0 kWh. */
const LEAST_IMBALANCE_WH: Wh = 50;

/** The bills of members who keep their own suppliers, and what is left in the community's account. */
export function printOwnBills({ members, total }: BillsSummary, currency: string): void {
  const cells = (row: BillsSummary["total"]): string[] => [
    ...[row.sharedInWh!, row.sharedOutWh!].map(showKwh),
    ...[row.bill, row.supplierBill!, row.gridOnly, row.saving!].map(parseMoney).map(showMoney),
  ];
  printTable(
    ["Member", "Received kWh", "Gave kWh", "Bill", "Supplier", "Supplier alone", "Saving"],
    [...members.map((member) => [member.id, ...cells(member)]), ["Total", ...cells(total)]],
  );
  print(
    "Bill is what the community charges for shared energy. The other amounts are estimates: each member's own supplier bills the rest.",
  );
  const kept = parseMoney(total.bill);
  const account = `${kept < 0n ? "pays" : "keeps"} ${showMoney(kept < 0n ? -kept : kept)} ${currency}`;
  const excessWh = total.sharedInWh! - total.sharedOutWh!;
  const imbalance =
    Math.abs(excessWh) < LEAST_IMBALANCE_WH
      ? ""
      : ` The report has consumers receive ${showKwh(Math.abs(excessWh))} kWh ${excessWh > 0 ? "more" : "less"} than producers gave, and that account carries the difference.`;
  print(`The community's own account ${account}.${imbalance}`);
}
