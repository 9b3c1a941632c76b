import type { DayTariff } from "../../core/tariff.ts";
import { costNanos, microsTowardZero } from "../../core/units.ts";
import type { Micros, PriceMicros, Wh } from "../../core/units.ts";
import type { MemberNumber, Order, Trade } from "./market.ts";

/** What a member's trades for one day come to. */
export interface Position {
  /** Bought less sold, in each slot. */
  netWh: Wh[];
  boughtWh: Wh;
  soldWh: Wh;
  /** Purchases and fees, less sales. */
  costMicros: Micros;
  salesMicros: Micros;
  feeMicros: Micros;
}

function emptyPosition(slots: number): Position {
  const netWh = new Array<Wh>(slots).fill(0);
  return { netWh, boughtWh: 0, soldWh: 0, costMicros: 0n, salesMicros: 0n, feeMicros: 0n };
}

/** Adds a book's trades to their members' positions, rounding each trade as the contract does. */
export function addPositions(
  positions: Map<MemberNumber, Position>,
  book: { tariff: DayTariff; orders: readonly Order[] },
  trades: readonly Trade[],
): Map<MemberNumber, Position> {
  const owners = new Map(book.orders.map((order) => [order.id, order.member]));
  const positionOf = (order: number): Position => {
    const member = owners.get(order)!;
    if (!positions.has(member)) positions.set(member, emptyPosition(book.tariff.slots));
    return positions.get(member)!;
  };
  for (const { slot, offer, bid, wh, priceMicros } of trades) {
    const value = microsTowardZero(costNanos(wh, priceMicros));
    const fee = microsTowardZero(costNanos(wh, book.tariff.tradeFeeMicros));
    const buyer = positionOf(bid);
    buyer.netWh[slot]! += wh;
    buyer.boughtWh += wh;
    buyer.costMicros += value + fee;
    buyer.feeMicros += fee;
    const seller = positionOf(offer);
    seller.netWh[slot]! -= wh;
    seller.soldWh += wh;
    seller.costMicros -= value;
    seller.salesMicros += value;
  }
  return positions;
}

/** Each slot's mean trade price, weighted by energy. Null where nothing was traded. */
export function meanPrices(trades: readonly Trade[], slots: number): (PriceMicros | null)[] {
  const totals = Array.from({ length: slots }, () => ({ nanos: 0n, wh: 0n }));
  for (const { slot, wh, priceMicros } of trades) {
    totals[slot]!.nanos += costNanos(wh, priceMicros);
    totals[slot]!.wh += BigInt(wh);
  }
  return totals.map(({ nanos, wh }) => (wh === 0n ? null : Number(nanos / wh)));
}
