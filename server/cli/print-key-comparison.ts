import type { KeyComparison } from "../reports/compare/keys/compare-keys.ts";
import { INTRODUCTION, overviewOf, remarksOf, savingsOf } from "../reports/compare/keys/tables.ts";
import { periodOf } from "../reports/compare/tables.ts";
import { print, printTable } from "./output.ts";

export function printKeyComparison(comparison: KeyComparison, withMembers = false): void {
  print(`${comparison.name}, ${periodOf(comparison)}, in ${comparison.currency}`);
  print(INTRODUCTION);
  const overview = overviewOf(comparison);
  printTable(overview.columns, overview.rows, 2);
  for (const remark of remarksOf(comparison)) print(remark);
  for (const { title, columns, rows } of withMembers ? savingsOf(comparison) : []) {
    print(`\n${title}`);
    printTable(columns, rows);
  }
}
