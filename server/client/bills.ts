// A member's bill for a day: their delivered trades, and their line of the settlement. Summaries,
// statements, the API and the app all take it from here.
import { sumMoney } from "../core/units.ts";
import type { Micros, Wh } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { Position } from "../mechanisms/markets/trades.ts";
import type { DayRecord, PostedLine } from "./records.ts";
import { positionsIn, tradedIn } from "./trades.ts";

/** What the contracts have posted for a member's day. */
interface Postings {
  /** What they traded, for each delivery that held an order of theirs. */
  deliveries: Position[];
  line?: PostedLine;
  /** The transactions that posted this bill: the deliveries, then each revision of the line. */
  transactions: string[];
}

export interface Bill extends Postings {
  /** Zero where the member's readings are not settled. */
  revision: number;
  importWh: Wh;
  exportWh: Wh;
  missingSlots: number;
  tradesMicros: Micros;
  /** For what they metered beyond their trades. */
  restMicros: Micros;
  /** The most that `restMicros` could be. */
  restCeilingMicros: Micros;
  /** What left their balance. */
  totalMicros: Micros;
  /** The most that `totalMicros` could be. */
  ceilingMicros: Micros;
}

/** The bill of each member who has one, in order of their numbers, as it stood at a block. */
export function billsOf(record: DayRecord, block = Infinity): Map<MemberNumber, Bill> {
  const postings = [...postingsOf(record, block)].sort(([a], [b]) => a - b);
  return new Map(postings.map(([member, own]) => [member, assemble(record, own)]));
}

/** The bill of a member for whom nothing is posted. */
export function emptyBill(record: DayRecord): Bill {
  return assemble(record, { deliveries: [], transactions: [] });
}

/** All members' bills together, counting the trades that are firm and not yet delivered. */
export function dayTotalMicros(record: DayRecord): Micros {
  return sumMoney([
    ...Object.values(record.books).map((book) => tradedIn(record, book).costMicros),
    ...[...record.posted.values()].map((line) => line.billMicros),
  ]);
}

function assemble({ tariff }: DayRecord, postings: Postings): Bill {
  const { deliveries, line } = postings;
  const tradesMicros = sumMoney(deliveries.map(({ costMicros }) => costMicros));
  const restMicros = line?.billMicros ?? 0n;
  const restCeilingMicros = line?.ceilingMicros ?? 0n;
  return {
    ...postings,
    revision: line?.revision ?? 0,
    importWh: line?.importWh ?? 0,
    exportWh: line?.exportWh ?? 0,
    missingSlots: line?.missingSlots ?? tariff.slots,
    tradesMicros,
    restMicros,
    restCeilingMicros,
    totalMicros: tradesMicros + restMicros,
    ceilingMicros: tradesMicros + restCeilingMicros,
  };
}

function postingsOf(record: DayRecord, block: number): Map<MemberNumber, Postings> {
  const postings = new Map<MemberNumber, Postings>();
  const post = (member: MemberNumber, transaction: string): Postings => {
    const own = postings.get(member) ?? { deliveries: [], transactions: [] };
    own.transactions.push(transaction);
    postings.set(member, own);
    return own;
  };
  for (const book of Object.values(record.books)) {
    let first = 0;
    for (const { origin, ordersDelivered } of book.deliveries) {
      const orders = origin.block <= block ? book.orders.slice(first, ordersDelivered) : [];
      for (const [member, position] of positionsIn(record.tariff, book, orders)) {
        post(member, origin.transaction).deliveries.push(position);
      }
      first = ordersDelivered;
    }
  }
  for (const line of record.settlements.flatMap(({ lines }) => lines)) {
    if (line.origin.block <= block) post(line.member, line.origin.transaction).line = line;
  }
  return postings;
}
