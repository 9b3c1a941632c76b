import { keccak256 } from "ethers";
import { sumMoney } from "../../core/units.ts";
import type { Line, SettlementHeader } from "../lines.ts";
import type { DayRecord } from "../records.ts";
import { packLines } from "./packing/lines.ts";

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
