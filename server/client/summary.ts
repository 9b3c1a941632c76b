// What lists and plans need to know of a day, without its orders, fills and lines.
import { GATES } from "../core/community.ts";
import type { Gate } from "../core/community.ts";
import { sum, sumMoney } from "../core/units.ts";
import type { Micros, Wh } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { Origin } from "./events.ts";
import { isComplete, isSettled } from "./records.ts";
import type { BookRecord, DayRecord } from "./records.ts";
import { positionsOf, tradesOf } from "./trades.ts";

export interface BookSummary {
  /** Cancelled orders count too. */
  ordersByMember: Map<MemberNumber, number>;
  openOrders: number;
  /** Firm trades. */
  trades: number;
  tradesByMember: Map<MemberNumber, number>;
  tradedWh: Wh;
}

export interface DaySummary extends Pick<
  DayRecord,
  "day" | "tariff" | "trading" | "rules" | "latest"
> {
  /** Whether the latest revision is complete. */
  settled: boolean;
  /** Whether every order's trades have been posted, and what it locked released. */
  isDelivered: boolean;
  /** The latest revision that is complete, or 0. */
  revision: number;
  /** The block in which the day was first settled in full. */
  firstSettledAt: number | undefined;
  /** The last block that posted trades or lines to members' accounts, or 0. */
  lastPostedAt: number;
  /** Has every member with a posted line. */
  missingSlots: Map<MemberNumber, number>;
  importWh: Wh;
  exportWh: Wh;
  /** All lines and firm trades. */
  billMicros: Micros;
  books: Record<Gate, BookSummary>;
}

export function summaryOf(record: DayRecord): DaySummary {
  const { day, tariff, trading, rules, latest, settlements, books } = record;
  const lines = [...record.posted.values()];
  const postings: Origin[] = [
    ...settlements.flatMap(({ pages }) => pages),
    ...GATES.flatMap((gate) => books[gate].deliveries.map(({ origin }) => origin)),
  ];
  return {
    ...{ day, tariff, trading, rules, latest },
    settled: isSettled(record),
    isDelivered: GATES.every((gate) => books[gate].ordersDelivered === books[gate].orders.length),
    revision: settlements.findLast(isComplete)?.header.revision ?? 0,
    firstSettledAt: settlements.find(isComplete)?.pages.at(-1)?.block,
    lastPostedAt: Math.max(0, ...postings.map(({ block }) => block)),
    missingSlots: new Map(lines.map((line) => [line.member, line.missingSlots])),
    importWh: sum(lines.map((line) => line.importWh)),
    exportWh: sum(lines.map((line) => line.exportWh)),
    billMicros: sumMoney([
      ...lines.map((line) => line.billMicros),
      ...[...positionsOf(record).values()].map((position) => position.costMicros),
    ]),
    books: {
      "day-ahead": summariseBook(books["day-ahead"]),
      "week-ahead": summariseBook(books["week-ahead"]),
    },
  };
}

function summariseBook(book: BookRecord): BookSummary {
  const { orders } = book;
  const trades = tradesOf(book);
  const parties = trades.flatMap(({ offer, bid }) => {
    const [seller, buyer] = [orders[offer]!.member, orders[bid]!.member];
    return seller === buyer ? [seller] : [seller, buyer];
  });
  return {
    ordersByMember: tally(orders.map(({ member }) => member)),
    openOrders: orders.filter((order) => !order.cancelled).length,
    trades: trades.length,
    tradesByMember: tally(parties),
    tradedWh: sum(trades.map(({ wh }) => wh)),
  };
}

function tally(members: readonly MemberNumber[]): Map<MemberNumber, number> {
  const counts = new Map<MemberNumber, number>();
  for (const member of members) counts.set(member, (counts.get(member) ?? 0) + 1);
  return counts;
}
