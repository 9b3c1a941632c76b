import { gateCloses } from "../../client/gates.ts";
import { isComplete } from "../../client/records.ts";
import type { BookRecord, ClearingRecord, DayRecord, OrderRecord } from "../../client/records.ts";
import { positionsIn, tradesOf } from "../../client/trades.ts";
import { formatDay, slotStart } from "../../core/calendar.ts";
import type { Instant } from "../../core/calendar.ts";
import { sum, sumMoney } from "../../core/units.ts";
import type { Micros, Wh } from "../../core/units.ts";
import type { MemberNumber, Trade } from "../../mechanisms/markets/market.ts";
import type { OrderInfo, TradeInfo } from "../api/market.ts";

/** What a book's firm trades come to. */
export interface Traded {
  count: number;
  countsByMember: Map<MemberNumber, number>;
  slotWh: Wh[];
  costsMicros: Map<MemberNumber, Micros>;
}

/** A complete clearing never changes, and a reorganisation makes new records. */
const summed = new WeakMap<ClearingRecord, Traded>();

export function tradedIn({ tariff }: DayRecord, book: BookRecord): Traded {
  const known = book.clearing && summed.get(book.clearing);
  if (known) return known;
  const slotWh = new Array<Wh>(tariff.slots).fill(0);
  const countsByMember = new Map<MemberNumber, number>();
  if (!isComplete(book.clearing)) {
    return { count: 0, countsByMember, slotWh, costsMicros: new Map() };
  }
  const trades = tradesOf(book);
  for (const { slot, wh, offer, bid } of trades) {
    slotWh[slot]! += wh;
    for (const member of new Set([offer, bid].map((order) => book.orders[order]!.member))) {
      countsByMember.set(member, (countsByMember.get(member) ?? 0) + 1);
    }
  }
  const costs = [...positionsIn(tariff, book)].map(
    ([member, { costMicros }]) => [member, costMicros] as const,
  );
  const traded = { count: trades.length, countsByMember, slotWh, costsMicros: new Map(costs) };
  summed.set(book.clearing!, traded);
  return traded;
}

/** What a member's trades for a day cost them, or with no member, what all of them cost. */
export function tradeCostOf(record: DayRecord, member?: MemberNumber): Micros {
  const costs = Object.values(record.books).map((book) => tradedIn(record, book).costsMicros);
  return sumMoney(
    costs.flatMap((each) => (member ? [each.get(member) ?? 0n] : [...each.values()])),
  );
}

export function isOpen(record: DayRecord, { gate }: BookRecord, now: Instant): boolean {
  return record.trading !== "closed" && now < gateCloses(gate, record.tariff);
}

export function describeOrder(
  record: DayRecord,
  book: BookRecord,
  { id, member, nonce, legs, cancelled, origin }: OrderRecord,
  now: Instant,
): OrderInfo {
  const isCleared = isComplete(book.clearing);
  const fills = (isCleared && book.clearing!.fills.get(id)) || [];
  const standing = isCleared ? "cleared" : isOpen(record, book, now) ? "open" : "closed";
  return {
    day: formatDay(book.day),
    gate: book.gate,
    order: id,
    member,
    nonce,
    legs,
    status: cancelled ? "cancelled" : standing,
    tradedWh: sum(fills.map(({ wh }) => wh)),
    origin,
  };
}

export function describeTrade({ tariff }: DayRecord, book: BookRecord, trade: Trade): TradeInfo {
  return {
    day: formatDay(book.day),
    gate: book.gate,
    ...trade,
    start: slotStart(tariff, trade.slot),
    seller: book.orders[trade.offer]!.member,
    buyer: book.orders[trade.bid]!.member,
  };
}
