// What the operator's summary shows of each statement.
import type { Statement, Totals } from "../../core/statement.ts";
import { parseMoney, showMoney } from "../../core/units.ts";

export const SUMMARY_COLUMNS = ["Bill", "Corrections", "VAT", "Total", "Saving"];

export function summaryCells({ period, corrected, vat, total }: Totals): string[] {
  return [period.bill, corrected.bill, vat, total, period.saving].map(parseMoney).map(showMoney);
}

export function provisionalDays({ days }: Statement): number {
  return days.filter(({ missing }) => missing > 0).length;
}
