import { concat, keccak256, ZeroHash } from "ethers";
import type { Clearing } from "../../mechanisms/markets/market.ts";
import { fillsByOrder } from "../orders.ts";
import type { ClearingHeader } from "../orders.ts";
import type { BookRecord } from "../records.ts";
import { inBatches } from "./batches.ts";
import { packFills } from "./packing/fills.ts";
import { packLegs } from "./packing/legs.ts";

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
