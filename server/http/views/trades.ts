import { isOpen } from "../../client/day-info.ts";
import { isComplete } from "../../client/records.ts";
import type { BookRecord, DayRecord, OrderRecord } from "../../client/records.ts";
import { formatDay, slotStart } from "../../core/calendar.ts";
import type { Instant } from "../../core/calendar.ts";
import { sum } from "../../core/units.ts";
import type { Trade } from "../../mechanisms/markets/market.ts";
import type { OrderInfo, TradeInfo } from "../api/market.ts";

export function describeOrder(
  record: DayRecord,
  book: BookRecord,
  { id, member, nonce, legs, cancelled, origin }: OrderRecord,
  now: Instant,
): OrderInfo {
  const isCleared = isComplete(book.clearing);
  const fills = (isCleared && book.clearing!.fills.get(id)) || [];
  const standing = isCleared ? "cleared" : isOpen(record, book.gate, now) ? "open" : "closed";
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
