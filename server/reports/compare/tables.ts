// The comparison in words and cells, for the terminal and the page alike.
import { parseMoney, showKwh, showMoney } from "../../core/units.ts";
import type { Table } from "../../studies/study.ts";
import type { Comparison, FilledRow, Heading, Row } from "./comparison.ts";

const MOST_NAMED = 5;

export interface Group {
  kind: Heading["kind"];
  title: string;
  introduction: string;
  rows: Row[];
  filled: FilledRow[];
}

export const money = (amount: string): string => showMoney(parseMoney(amount));

export function percent(share: number | null): string {
  return share === null ? "n/a" : `${(100 * share).toFixed(1)}%`;
}

export function periodOf({ from, to, days }: Pick<Comparison, "from" | "to" | "days">): string {
  return `${from} to ${to} (${days} ${days === 1 ? "day" : "days"})`;
}

export function groupsOf({ rows, sharing }: Comparison): Group[] {
  const group = (kind: Group["kind"], title: string, introduction: string): Group => {
    const own = rows.filter((row) => row.kind === kind);
    return { kind, title, introduction, rows: own, filled: own.filter((row) => row.applies) };
  };
  return [
    group("sharing", "Sharing rules", "The readings as metered, with nothing traded ahead."),
    group(
      "market",
      "Markets (simulated)",
      `Orders come from forecasts that see only readings from before the gate. What a forecast misses is shared by ${sharing}, so a market changes who keeps the saving more than its size.`,
    ),
    group(
      "batteries",
      "Batteries (simulated)",
      `Battery action is added to the readings, and shared by ${sharing}. Batteries start empty, and keep their charge over midnight. Rows marked hindsight know readings in advance, which no real battery can.`,
    ),
  ];
}

function labelOf({ name, simulated, hindsight }: Heading): string {
  if (hindsight) return `${name} (simulated, hindsight)`;
  return simulated ? `${name} (simulated)` : name;
}

export function overviewOf({ kind, title, filled }: Group): Table {
  const forMarkets = (cell: string): string[] => (kind === "market" ? [cell] : []);
  return {
    title,
    columns: [
      "Mechanism",
      "Cost",
      "Saving",
      "Worse off",
      "Fairness",
      "Peak kW",
      "Self-sufficiency",
      ...forMarkets("Traded kWh"),
    ],
    rows: filled.map((row) => [
      labelOf(row),
      money(row.total.bill),
      money(row.total.saving),
      row.worseOff.length,
      row.fairnessIndex?.toFixed(3) ?? "n/a",
      (row.peakImportW / 1000).toFixed(1),
      percent(row.selfSufficiency),
      ...forMarkets(showKwh(row.tradedWh)),
    ]),
  };
}

export function savingsOf({ title, filled }: Group): Table {
  return {
    title: `${title}: each member's saving against the plain tariff`,
    columns: ["Member", ...filled.map(({ name }) => name)],
    rows: filled[0]!.members.map(({ id }, at) => [
      id,
      ...filled.map(({ members }) => money(members[at]!.saving)),
    ]),
  };
}

function lossesOf({ worseOff }: FilledRow): string[] {
  if (worseOff.length === 0) return [];
  const named = worseOff.slice(0, MOST_NAMED).map(({ id, by }) => `${id} by ${money(by)}`);
  const more = worseOff.length > MOST_NAMED ? `, and ${worseOff.length - MOST_NAMED} more` : "";
  return [`Worse off than on the plain tariff: ${named.join(", ")}${more}.`];
}

/** Why a row is absent, who loses under it, and its notes. Rows that say the same share a line. */
export function remarksOf({ rows }: Group): string[] {
  const remarks = rows.flatMap((row) => {
    const texts = row.applies
      ? [...lossesOf(row), ...row.notes]
      : [`Does not apply. ${row.reason}`];
    return texts.map((text) => ({ name: row.name, text }));
  });
  return [...Map.groupBy(remarks, ({ text }) => text)].map(([text, own]) => {
    return `${own.map(({ name }) => name).join(", ")}: ${text}`;
  });
}

export function gapsOf({ missing }: Pick<Comparison, "missing">): string | undefined {
  if (missing === 0) return undefined;
  return `Provisional: ${missing} ${missing === 1 ? "reading is" : "readings are"} missing, and left out of every row.`;
}
