import { keccak256 } from "ethers";
import { sumMoney } from "../../core/units.ts";
import type { Line, SettlementHeader } from "../lines.ts";
import type { DayRecord } from "../records.ts";
import { packLines } from "./packing.ts";

/** Work is cut into transactions of about this much gas, which leaves room for a wrong estimate. */
const GAS_BUDGET = 8_000_000;

function pageOf(line: Line, pageSize: number): number {
  return Math.floor(line.member / pageSize);
}

/** Splits a day's lines by member number. A correction has no fewer pages than what it corrects. */
export function paginateLines<L extends Line>(
  lines: readonly L[],
  record: DayRecord,
  pageSize: number,
): L[][] {
  const earlier = record.settlements.at(-1)?.header.pageHashes.length ?? 1;
  const count = lines.reduce((most, line) => Math.max(most, pageOf(line, pageSize) + 1), earlier);
  const pages = Array.from({ length: count }, (): L[] => []);
  for (const line of lines.toSorted((a, b) => a.member - b.member)) {
    pages[pageOf(line, pageSize)]!.push(line);
  }
  return pages;
}

/** The part of a settlement's header that commits to its pages. */
export function summarisePages(
  pages: readonly Line[][],
): Pick<SettlementHeader, "pageHashes" | "pageTotalsMicros"> {
  return {
    pageHashes: pages.map((lines) => keccak256(packLines(lines))),
    pageTotalsMicros: pages.map((lines) => sumMoney(lines.map((line) => line.billMicros))),
  };
}

/** Splits items, in order, into runs that each fit a transaction. */
export function inBatches<T>(
  items: readonly T[],
  gasOf: (item: T) => number,
  maxItems = Infinity,
): T[][] {
  const batches: T[][] = [];
  let gas = Infinity;
  for (const item of items) {
    if (gas + gasOf(item) > GAS_BUDGET || batches.at(-1)!.length >= maxItems) {
      batches.push([]);
      gas = 0;
    }
    batches.at(-1)!.push(item);
    gas += gasOf(item);
  }
  return batches;
}
