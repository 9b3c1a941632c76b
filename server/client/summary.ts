// What lists and plans need to know of a day, without its orders, fills and lines.
import { GATES } from "../core/community.ts";
import type { Gate } from "../core/community.ts";
import { sum } from "../core/units.ts";
import type { Micros, Wh } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { billsOf, dayTotalMicros } from "./bills.ts";
import type { Origin } from "./events.ts";
import { isComplete, isSettled } from "./records.ts";
import type { BookRecord, DayRecord } from "./records.ts";
import { tradedIn } from "./trades.ts";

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
  /** Those with a line, or with trades that are delivered. */
  billed: MemberNumber[];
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
    billed: [...billsOf(record).keys()],
    importWh: sum(lines.map((line) => line.importWh)),
    exportWh: sum(lines.map((line) => line.exportWh)),
    billMicros: dayTotalMicros(record),
    books: {
      "day-ahead": summariseBook(record, books["day-ahead"]),
      "week-ahead": summariseBook(record, books["week-ahead"]),
    },
  };
}

/** How many of a member's readings the chain lacks for a day. */
export function missingSlots(summary: DaySummary, member: MemberNumber): number {
  return summary.missingSlots.get(member) ?? summary.tariff.slots;
}

function summariseBook(record: DayRecord, book: BookRecord): BookSummary {
  const ordersByMember = new Map<MemberNumber, number>();
  for (const { member } of book.orders) {
    ordersByMember.set(member, (ordersByMember.get(member) ?? 0) + 1);
  }
  const { count, countsByMember, slotWh } = tradedIn(record, book);
  return {
    ordersByMember,
    openOrders: book.orders.filter((order) => !order.cancelled).length,
    tradesByMember: countsByMember,
    trades: count,
    tradedWh: sum(slotWh),
  };
}
