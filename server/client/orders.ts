// Orders, and what a clearing makes of them.
import { costNanos, microsUp, sumMoney } from "../core/units.ts";
import type { Micros, PriceMicros, Wh } from "../core/units.ts";
import type { Leg, MemberNumber, Trade } from "../mechanisms/markets/market.ts";
import type { BookId } from "./gates.ts";

export { SIDES } from "../mechanisms/markets/market.ts";
export type { Leg, Side } from "../mechanisms/markets/market.ts";

export interface UnsignedOrder extends BookId {
  member: MemberNumber;
  /** The wallet's next nonce, from 1. Zero for an order by the orchestrator. */
  nonce: number;
  legs: readonly Leg[];
}

export interface SignedOrder {
  member: MemberNumber;
  /** The wallet's next nonce, or zero if the orchestrator signed. */
  nonce: number;
  legs: readonly Leg[];
  signature: string;
}

export interface ClearingHeader extends BookId {
  revision: number;
  /** The revision begun before this one, or 0. */
  replaces: number;
  seed: string;
  /** Null where nothing was traded. */
  pricesMicros: (PriceMicros | null)[];
  gridLoadWh: number[];
  pageHashes: string[];
  evidenceHash: string;
}

/** A seller's word on what one of their orders traded in an auction. */
export interface Outcome extends BookId {
  revision: number;
  seed: string;
  order: number;
  fills: readonly Fill[];
}

/** A trade as one of its two orders sees it. */
export interface Fill {
  slot: number;
  otherOrder: number;
  wh: Wh;
  priceMicros: PriceMicros;
}

/** Each order's fills, in the one sequence that signers and auditors also arrive at. */
export function fillsByOrder(trades: readonly Trade[]): Map<number, Fill[]> {
  const fills = new Map<number, Fill[]>();
  const add = (order: number, otherOrder: number, { slot, wh, priceMicros }: Trade): void => {
    if (!fills.has(order)) fills.set(order, []);
    fills.get(order)!.push({ slot, otherOrder, wh, priceMicros });
  };
  for (const trade of trades) {
    add(trade.offer, trade.bid, trade);
    add(trade.bid, trade.offer, trade);
  }
  for (const list of fills.values()) list.sort(compareFills);
  return fills;
}

function compareFills(a: Fill, b: Fill): number {
  return (
    a.slot - b.slot || a.otherOrder - b.otherOrder || a.priceMicros - b.priceMicros || a.wh - b.wh
  );
}

/** Whether two lists hold the same fills, in any sequence. */
export function sameFills(some: readonly Fill[] = [], others: readonly Fill[] = []): boolean {
  const [a, b] = [some.toSorted(compareFills), others.toSorted(compareFills)];
  return a.length === b.length && a.every((fill, index) => compareFills(fill, b[index]!) === 0);
}

/**
 * One page's part of an order, with each sale as the seller's own engine gave it. The order's
 * purchases come from other sellers' auctions, and stay as they were replayed.
 */
export function withOwnFills(part: readonly Fill[], own: readonly Fill[]): Fill[] {
  const keyOf = ({ slot, otherOrder, priceMicros }: Fill): string =>
    `${slot} ${otherOrder} ${priceMicros}`;
  const sales = new Map(own.map((fill) => [keyOf(fill), fill]));
  return part.map((fill) => sales.get(keyOf(fill)) ?? fill);
}

/** The most that an order can cost its member, which is what it locks while open. */
export function worstCostUp(legs: readonly Leg[]): Micros {
  return sumMoney(
    legs.map(({ side, wh, limitMicros }) => {
      return microsUp(costNanos(wh, Math.max(0, side === "bid" ? limitMicros : -limitMicros)));
    }),
  );
}
