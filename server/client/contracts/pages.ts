import { concat, keccak256, ZeroHash } from "ethers";
import { sumMoney } from "../../core/units.ts";
import type { Clearing } from "../../mechanisms/markets/market.ts";
import type { Line, SettlementHeader } from "../lines.ts";
import { fillsByOrder } from "../orders.ts";
import type { ClearingHeader } from "../orders.ts";
import type { BookRecord, DayRecord } from "../records.ts";
import { packFills, packLegs, packLines } from "./packing.ts";

/** An order with all that it traded, both packed. */
export interface FilledOrder {
  id: number;
  legs: string;
  fills: string;
}

export interface ClearingPage {
  /** The book's hash chain before the page's first order. */
  headBefore: string;
  orders: FilledOrder[];
}

export interface PagedClearing {
  header: ClearingHeader;
  /** In the order of sending, which is from the end of the book. */
  pages: ClearingPage[];
}

const GAS_PER_ORDER = 25_000;
const GAS_PER_HEX_DIGIT = 75;

/** Work is cut into transactions of about this much gas, which leaves room for a wrong estimate. */
const GAS_BUDGET = 8_000_000;

function extend(head: string, link: string): string {
  return keccak256(concat([head, link]));
}

/** Lays a clearing out as the exchange takes it. The oracle and every signer arrive at the same. */
export function paginateClearing(
  book: BookRecord,
  clearing: Clearing,
  {
    revision,
    evidenceHash,
    pageSize,
  }: { revision: number; evidenceHash: string; pageSize: number },
): PagedClearing {
  const fills = fillsByOrder(clearing.trades);
  const orders = book.orders.map(({ id, legs }) => ({
    id,
    legs: packLegs(legs),
    fills: packFills(fills.get(id) ?? []),
  }));
  const gasOf = (order: FilledOrder): number =>
    GAS_PER_ORDER + GAS_PER_HEX_DIGIT * (order.legs.length + order.fills.length);

  const pages: ClearingPage[] = [];
  let head = ZeroHash;
  for (const batch of inBatches(orders, gasOf, pageSize)) {
    pages.unshift({ headBefore: head, orders: batch });
    head = batch.map((order) => order.legs).reduce(extend, head);
  }
  const header = {
    day: book.day,
    gate: book.gate,
    revision,
    seed: book.seed!,
    pricesMicros: clearing.pricesMicros,
    gridLoadWh: clearing.gridLoadWh,
    pageHashes: pages.map((page) =>
      page.orders.map((order) => order.fills).reduce(extend, page.headBefore),
    ),
    evidenceHash,
  };
  return { header, pages };
}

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
