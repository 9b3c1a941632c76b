// What the operator's summary shows of each statement.
import type { Statement, Totals } from "../../core/statement.ts";
import { parseMoney, showMoney } from "../../core/units.ts";

export const SUMMARY_COLUMNS = ["Bill", "Corrections", "Fixed fees", "VAT", "Total", "Saving"];

export function summaryCells({ charges }: Totals): string[] {
  const { energy, corrections, fixedFees, vat, gross, saving } = charges;
  return [energy, corrections, fixedFees, vat, gross, saving].map(parseMoney).map(showMoney);
}

export function provisionalDays({ days }: Statement): number {
  return days.filter(({ missing }) => missing > 0).length;
}
