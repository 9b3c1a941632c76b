// A day's trades, and what follows from them for its bills.
import { GATES } from "../core/community.ts";
import type { Gate } from "../core/community.ts";
import { CommonwattError } from "../core/errors.ts";
import { withGridLoad } from "../core/tariff.ts";
import type { DayTariff } from "../core/tariff.ts";
import { sumMoney } from "../core/units.ts";
import type { Micros, Wh } from "../core/units.ts";
import type { Book, MemberNumber, Order, Trade } from "../mechanisms/markets/market.ts";
import { addPurchase, addSale, entryFor } from "../mechanisms/markets/trades.ts";
import type { Position } from "../mechanisms/markets/trades.ts";
import type { Fill } from "./orders.ts";
import { isComplete } from "./records.ts";
import type { BookRecord, ClearingRecord, DayRecord } from "./records.ts";

/** The book's orders that were not cancelled, as a market sees them. */
export function openOrders(book: BookRecord): Order[] {
  return book.orders
    .filter((order) => !order.cancelled)
    .map(({ id, member, legs }) => ({ id, member, legs }));
}

/** Tells which of an order's fills are sales. */
export function salesTestFor({ legs }: Order): (fill: Fill) => boolean {
  const bidsIn: boolean[] = [];
  for (const { slot, side } of legs) bidsIn[slot] = side === "bid";
  return ({ slot }) => !bidsIn[slot];
}

function firmFills(book: BookRecord, order: Order): Fill[] {
  return (isComplete(book.clearing) && book.clearing!.fills.get(order.id)) || [];
}

/** The book's firm trades, as their sellers' fills record them. */
export function tradesOf(book: BookRecord): Trade[] {
  return book.orders.flatMap((order) =>
    firmFills(book, order)
      .filter(salesTestFor(order))
      .map(({ slot, wh, priceMicros, otherOrder }) => ({
        slot,
        wh,
        priceMicros,
        offer: order.id,
        bid: otherOrder,
      })),
  );
}

/** What some of a book's orders traded, from their own fills alone, just as the contract counts. */
export function positionsIn(
  tariff: DayTariff,
  book: BookRecord,
  orders: readonly Order[] = book.orders,
  positions = new Map<MemberNumber, Position>(),
): Map<MemberNumber, Position> {
  for (const order of orders) {
    const fills = firmFills(book, order);
    if (fills.length === 0) continue;
    const [position, isSale] = [
      entryFor(positions, order.member, tariff.slots),
      salesTestFor(order),
    ];
    for (const fill of fills) {
      if (isSale(fill)) addSale(position, fill);
      else addPurchase(position, fill, tariff.tradeFeeMicros);
    }
  }
  return positions;
}

/** Each trading member's position for the day, over both gates. */
export function positionsOf({ tariff, books }: DayRecord): Map<MemberNumber, Position> {
  const positions = new Map<MemberNumber, Position>();
  for (const gate of GATES) positionsIn(tariff, books[gate], books[gate].orders, positions);
  return positions;
}

/** One member's, without the cost of everyone's. */
export function positionOf(
  { tariff, books }: DayRecord,
  member: MemberNumber,
): Position | undefined {
  const positions = new Map<MemberNumber, Position>();
  for (const book of Object.values(books)) {
    const own = book.orders.filter((order) => order.member === member);
    positionsIn(tariff, book, own, positions);
  }
  return positions.get(member);
}

/** The tariff that the day is billed on: on a slope, the day-ahead clearing sets its import prices. */
export function billingTariff({ tariff, books }: DayRecord): DayTariff {
  const { clearing } = books["day-ahead"];
  return isComplete(clearing) ? withGridLoad(tariff, clearing!.header.gridLoadWh) : tariff;
}

/** The tariff as a gate's market sees it. Only the day-ahead clearing can act on a slope. */
export function tariffAt({ tariff }: Pick<DayRecord, "tariff">, gate: Gate): DayTariff {
  return gate === "day-ahead" ? tariff : { ...tariff, slopeMicros: 0 };
}

/** A sealed book as its market clears it, without the orders of the members in `without`. */
export function marketBook(
  record: DayRecord,
  gate: Gate,
  without: readonly MemberNumber[] = [],
): Book {
  const book = record.books[gate];
  if (!book.seed) throw new CommonwattError(`the ${gate} book has not been sealed`);
  const orders = openOrders(book).filter(({ member }) => !without.includes(member));
  return { tariff: tariffAt(record, gate), orders, seed: book.seed };
}

/** What a book's firm trades come to. */
export interface Traded {
  count: number;
  countsByMember: Map<MemberNumber, number>;
  slotWh: Wh[];
  /** What buyers pay, less what sellers get. */
  costMicros: Micros;
}

/** A complete clearing never changes, and a reorganisation makes new records. */
const summed = new WeakMap<ClearingRecord, Traded>();

export function tradedIn({ tariff }: DayRecord, book: BookRecord): Traded {
  const known = book.clearing && summed.get(book.clearing);
  if (known) return known;
  const slotWh = new Array<Wh>(tariff.slots).fill(0);
  const countsByMember = new Map<MemberNumber, number>();
  if (!isComplete(book.clearing)) {
    return { count: 0, countsByMember, slotWh, costMicros: 0n };
  }
  const trades = tradesOf(book);
  for (const { slot, wh, offer, bid } of trades) {
    slotWh[slot]! += wh;
    for (const member of new Set([offer, bid].map((order) => book.orders[order]!.member))) {
      countsByMember.set(member, (countsByMember.get(member) ?? 0) + 1);
    }
  }
  const costs = [...positionsIn(tariff, book).values()].map(({ costMicros }) => costMicros);
  const traded = { count: trades.length, countsByMember, slotWh, costMicros: sumMoney(costs) };
  summed.set(book.clearing!, traded);
  return traded;
}
