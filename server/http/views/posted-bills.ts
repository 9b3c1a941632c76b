// This runs in the browser too, to compare the API's word with the chain.
import type { DayRecord } from "../../client/records.ts";
import { formatMoney } from "../../core/units.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import type { PostedBill } from "../api/days.ts";
import { missingSlots } from "./days.ts";
import { tradeCostOf, tradedIn } from "./trades.ts";

/** The members for whom a bill or a trade is posted on a day, in order. */
export function billedOn(record: DayRecord): MemberNumber[] {
  const traders = Object.values(record.books)
    .filter((book) => book.ordersDelivered > 0)
    .flatMap((book) => [...tradedIn(record, book).costsMicros.keys()]);
  return [...new Set([...record.posted.keys(), ...traders])].sort((a, b) => a - b);
}

export function describePostedBill(record: DayRecord, member: MemberNumber): PostedBill {
  const line = record.posted.get(member);
  const trades = tradeCostOf(record, member);
  return {
    member,
    revision: line?.revision ?? 0,
    importWh: line?.importWh ?? 0,
    exportWh: line?.exportWh ?? 0,
    missing: missingSlots(record, member),
    trades: formatMoney(trades),
    rest: formatMoney(line?.billMicros ?? 0n),
    ceiling: formatMoney(line?.ceilingMicros ?? 0n),
    bill: formatMoney(trades + (line?.billMicros ?? 0n)),
  };
}
