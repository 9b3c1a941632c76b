// How a clearing is cut into transactions. Signers cut it for themselves, so the way that a version of
// the contracts has here can never change.
import { dataLength, keccak256, ZeroHash } from "ethers";
import type { Clearing } from "../../mechanisms/markets/market.ts";
import { fillsByOrder } from "../orders.ts";
import type { ClearingHeader, Fill } from "../orders.ts";
import type { BookRecord } from "../records.ts";
import { bytesOfHex } from "./hex.ts";
import { packFills, packLegs } from "./packing.ts";
import { inBatches } from "./pages.ts";

/** An order with what it traded, both packed. Version 2 lets one with many fills span pages. */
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

export interface Layout {
  version: number;
  pageSize: number;
}

/** What something takes of a transaction. */
interface Load {
  bytes: number;
  gas: number;
}

/** Nodes take at most 128 KiB and 16,777,216 gas. The rest is for the signatures of a quorum of 32. */
const PAGE: Load = { bytes: 120 * 1024, gas: 15_000_000 };
/** Four lists of prices and loads, and the running sums that a page stores for the next. */
const PER_SLOT: Load = { bytes: 4 * 32, gas: 25_000 };
/** Offsets, lengths, padding and a seller's signature. */
const PER_ORDER: Load = { bytes: 12 * 32, gas: 24_000 };
const GAS_PER_BYTE = 60;

const V1 = { gasPerOrder: 25_000, gasPerHexDigit: 75 };

export function paginateClearing(
  book: BookRecord,
  clearing: Clearing,
  { revision, evidenceHash, ...layout }: Layout & { revision: number; evidenceHash: string },
): PagedClearing {
  const pages = pagesOf(book, clearing, layout);
  const { day, gate, clearing: begun } = book;
  const header = {
    day,
    gate,
    revision,
    replaces:
      (begun?.header.revision === revision ? begun.header.replaces : begun?.header.revision) ?? 0,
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

export function pagesOf(book: BookRecord, clearing: Clearing, layout: Layout): ClearingPage[] {
  const fills = fillsByOrder(clearing.trades);
  const orders = book.orders.map(({ id, legs }) => ({
    id,
    legs: packLegs(legs),
    fills: packFills(fills.get(id) ?? []),
  }));
  const heads = [ZeroHash];
  for (const { legs } of orders) heads.push(extend(heads.at(-1)!, legs));
  const batches =
    layout.version === 1
      ? inBatches(orders, gasInVersion1, layout.pageSize).reverse()
      : fillPages(orders, fills, clearing.pricesMicros.length);
  return batches.map((batch) => ({ headBefore: heads[batch[0]!.id]!, orders: batch }));
}

function gasInVersion1({ legs, fills }: FilledOrder): number {
  return V1.gasPerOrder + V1.gasPerHexDigit * (legs.length + fills.length);
}

/** Fills each page in turn. An order that no page could hold is cut between two of its slots. */
function fillPages(
  orders: readonly FilledOrder[],
  fills: ReadonlyMap<number, Fill[]>,
  slots: number,
): FilledOrder[][] {
  const empty = {
    bytes: PAGE.bytes - slots * PER_SLOT.bytes,
    gas: PAGE.gas - slots * PER_SLOT.gas,
  };
  const pages: FilledOrder[][] = [];
  let room: Load = { bytes: 0, gas: 0 };
  for (const order of orders.toReversed()) {
    const pieces = fits(loadOf(order), empty) ? [order.fills] : bySlot(fills.get(order.id) ?? []);
    for (const piece of pieces) {
      const part = { ...order, fills: piece };
      const last = pages.at(-1)?.at(-1);
      const more = loadOfBytes(dataLength(piece));
      if (last?.id === order.id && fits(more, room)) {
        last.fills += piece.slice(2);
        room = less(room, more);
        continue;
      }
      if (!fits(loadOf(part), room)) {
        pages.push([]);
        room = empty;
      }
      pages.at(-1)!.push(part);
      room = less(room, loadOf(part));
    }
  }
  return pages.map((page) => page.reverse());
}

function bySlot(fills: readonly Fill[]): string[] {
  return [...Map.groupBy(fills, ({ slot }) => slot).values()].map(packFills);
}

function loadOf({ legs, fills }: FilledOrder): Load {
  const { bytes, gas } = loadOfBytes(dataLength(legs) + dataLength(fills));
  return { bytes: bytes + PER_ORDER.bytes, gas: gas + PER_ORDER.gas };
}

function loadOfBytes(bytes: number): Load {
  return { bytes, gas: bytes * GAS_PER_BYTE };
}

function fits(load: Load, room: Load): boolean {
  return load.bytes <= room.bytes && load.gas <= room.gas;
}

function less(room: Load, load: Load): Load {
  return { bytes: room.bytes - load.bytes, gas: room.gas - load.gas };
}

function extend(head: string, link: string): string {
  return keccak256(bytesOfHex(head + link.slice(2)));
}
