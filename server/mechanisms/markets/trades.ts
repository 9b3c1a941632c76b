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

/** A member's position, which is entered empty if they have none yet. */
export function entryFor(
  positions: Map<MemberNumber, Position>,
  member: MemberNumber,
  slots: number,
): Position {
  if (!positions.has(member)) {
    const netWh = new Array<Wh>(slots).fill(0);
    const money = { costMicros: 0n, salesMicros: 0n, feeMicros: 0n };
    positions.set(member, { netWh, boughtWh: 0, soldWh: 0, ...money });
  }
  return positions.get(member)!;
}

type Terms = Pick<Trade, "slot" | "wh" | "priceMicros">;

/** Each trade is rounded by itself, as the contract does. */
export function addPurchase(
  buyer: Position,
  { slot, wh, priceMicros }: Terms,
  feeMicros: PriceMicros,
): void {
  const fee = microsTowardZero(costNanos(wh, feeMicros));
  buyer.netWh[slot]! += wh;
  buyer.boughtWh += wh;
  buyer.costMicros += microsTowardZero(costNanos(wh, priceMicros)) + fee;
  buyer.feeMicros += fee;
}

export function addSale(seller: Position, { slot, wh, priceMicros }: Terms): void {
  const value = microsTowardZero(costNanos(wh, priceMicros));
  seller.netWh[slot]! -= wh;
  seller.soldWh += wh;
  seller.costMicros -= value;
  seller.salesMicros += value;
}

/** Adds a book's trades to their members' positions. */
export function addPositions(
  positions: Map<MemberNumber, Position>,
  { tariff, orders }: { tariff: DayTariff; orders: readonly Order[] },
  trades: readonly Trade[],
): Map<MemberNumber, Position> {
  const owners = new Map(orders.map((order) => [order.id, order.member]));
  const entryOf = (order: number): Position =>
    entryFor(positions, owners.get(order)!, tariff.slots);
  for (const trade of trades) {
    addPurchase(entryOf(trade.bid), trade, tariff.tradeFeeMicros);
    addSale(entryOf(trade.offer), trade);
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
