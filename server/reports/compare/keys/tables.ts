// The comparison of keys in words and cells, for the terminal and the page alike.
import { listSome } from "../../../core/errors.ts";
import { showKwh } from "../../../core/units.ts";
import type { Table } from "../../../studies/study.ts";
import { money } from "../tables.ts";
import type { FilledKeyRow, KeyComparison } from "./compare-keys.ts";

export const INTRODUCTION =
  "The key decides who receives how many kWh, and the rule decides the money. A saving is against each member's own supplier alone, so it rests on the tariffs in the community file.";

export function filledRows({ rows }: KeyComparison): FilledKeyRow[] {
  return rows.filter((row) => row.applies);
}

export function overviewOf(comparison: KeyComparison): Table {
  const { allocation, sharing, currency } = comparison;
  return {
    title: `Keys and rules, in ${currency}`,
    columns: ["Key", "Rule", "Shared kWh", "Members save", "Community keeps", "Worse off"],
    rows: filledRows(comparison).map((row) => [
      row.allocation,
      row.allocation === allocation && row.sharing === sharing
        ? `${row.sharing} (yours)`
        : row.sharing,
      showKwh(row.total.sharedInWh),
      money(row.total.saving),
      money(row.total.bill),
      row.worseOff.length,
    ]),
  };
}

/** One table for each rule, with a column for each key. */
export function savingsOf(comparison: KeyComparison): Table[] {
  return [...Map.groupBy(filledRows(comparison), (row) => row.sharing)].map(([sharing, rows]) => ({
    title: `Each member's saving under ${sharing}`,
    columns: ["Member", ...rows.map((row) => row.allocation)],
    rows: rows[0]!.members.map(({ id }, at) => [
      id,
      ...rows.map(({ members }) => money(members[at]!.saving)),
    ]),
  }));
}

/** Who loses under a row, and why others are absent. */
export function remarksOf(comparison: KeyComparison): string[] {
  const losses = filledRows(comparison)
    .filter(({ worseOff }) => worseOff.length > 0)
    .map(({ name, worseOff }) => {
      const losers = worseOff.map(({ id, by }) => `${id} by ${money(by)}`);
      return `Worse off under ${name}: ${listSome(losers)}.`;
    });
  const reasons = new Set(comparison.rows.flatMap((row) => (row.applies ? [] : row.reason)));
  return [...losses, ...[...reasons].map((reason) => `Left out: ${reason}.`)];
}
