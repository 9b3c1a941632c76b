import { isOpen } from "../../client/day-info.ts";
import type { Message } from "../../client/messages.ts";
import type { BookRecord, DayRecord, MemberRecord, OrderRecord } from "../../client/records.ts";
import { isComplete } from "../../client/records.ts";
import type { BookSummary } from "../../client/summary.ts";
import { tradesOf } from "../../client/trades.ts";
import { formatDay, slotStart } from "../../core/calendar.ts";
import type { Instant } from "../../core/calendar.ts";
import { GATES } from "../../core/community.ts";
import type { Gate } from "../../core/community.ts";
import { sum } from "../../core/units.ts";
import type { Trade } from "../../mechanisms/markets/market.ts";
import { Reverted } from "../../network/call.ts";
import type { NewOrder, OrderInfo, TradeInfo } from "../api/market.ts";
import type { Page } from "../api/values.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { requirePresent } from "../preconditions.ts";
import { daysIn, findDay, findMember } from "../views/lookup.ts";
import type { Paging } from "../views/lookup.ts";
import { isSignedBy } from "../wallet-signature.ts";

export function marketHandlers(
  context: Context,
): Handlers<"orders" | "trades" | "placeOrder" | "cancelOrder"> {
  const { oracle, client, relay, metrics } = context;
  const requireSigned = async (
    { wallet }: MemberRecord,
    { digest }: Message,
    signature: string,
  ): Promise<void> => {
    if (await isSignedBy(client.rpc, wallet, digest, signature)) return;
    throw new Reverted("NotSigned", "the signature is not this member's");
  };

  return {
    orders({ query }) {
      const { member } = query;
      return pageOverBooks(context, query, {
        count: ({ ordersByMember }) =>
          member ? (ordersByMember.get(member) ?? 0) : sum([...ordersByMember.values()]),
        list: (book) => book.orders.filter((order) => !member || order.member === member),
        describe: (record, book, order) => describeOrder(record, book, order, context.now()),
      });
    },

    trades({ query }) {
      const { member } = query;
      const isOwn = ({ orders }: BookRecord, order: number): boolean =>
        !member || orders[order]!.member === member;
      return pageOverBooks(context, query, {
        count: (book) => (member ? (book.tradesByMember.get(member) ?? 0) : book.trades),
        list: (book) =>
          tradesOf(book)
            .filter(({ offer, bid }) => isOwn(book, offer) || isOwn(book, bid))
            .sort((a, b) => a.slot - b.slot),
        describe: describeTrade,
      });
    },

    async placeOrder({ body, response }) {
      requirePresent(context);
      // On another network, the member may be newer than the history.
      if (!client.history.members.has(body.member)) await client.refresh();
      const record = findDay(context, body.day);
      const order = { ...body, day: record.day };
      checkLegs(body, record);
      await requireSigned(
        findMember(context, order.member),
        client.messages.order(order),
        order.signature,
      );
      const placed = await relay.place(order);
      if (placed.isNew) {
        metrics.ordersRelayed.inc();
        response.status(201);
      }
      return describeOrder(record, placed.book, placed.order, context.now());
    },

    async cancelOrder({ body: { day: date, gate, order: id, signature } }) {
      requirePresent(context);
      const { day, books } = findDay(context, date);
      const order = books[gate].orders[id];
      if (!order) throw new Refused("not-found", `the ${gate} book of ${date} has no order ${id}`);
      const message = client.messages.cancellation({ day, gate, order: id });
      await requireSigned(findMember(context, order.member), message, signature);
      if (!order.cancelled) {
        const call = client.calls.relayCancellation({ day, gate }, order, signature);
        await oracle.relayer.send(call).catch((error: unknown) => {
          // The signature is the owner's, so the order was cancelled in the meantime.
          if (!(error instanceof Reverted && error.error === "NotYourOrder")) throw error;
        });
      }
      const record = (await client.refresh()).day(day);
      return describeOrder(
        record,
        record.books[gate],
        record.books[gate].orders[id]!,
        context.now(),
      );
    },
  };
}

interface Listing<Item, Info> {
  /** How many items `list` would give. */
  count(book: BookSummary): number;
  list(book: BookRecord): Item[];
  describe(record: DayRecord, book: BookRecord, item: Item): Info;
}

/** Reads only the books that the page has items from. The others are counted past. */
function pageOverBooks<Item, Info>(
  context: Context,
  query: Paging & { day?: string; gate?: Gate },
  { count, list, describe }: Listing<Item, Info>,
): Page<Info> {
  const { offset, limit } = query;
  const items: Info[] = [];
  let total = 0;
  for (const { day, books } of daysIn(context, { from: query.day, to: query.day })) {
    for (const gate of query.gate ? [query.gate] : GATES) {
      const before = total;
      total += count(books[gate]);
      if (total === before || total <= offset || before >= offset + limit) continue;
      const record = context.client.history.day(day);
      const book = record.books[gate];
      const wanted = list(book).slice(Math.max(offset - before, 0), offset + limit - before);
      items.push(...wanted.map((item) => describe(record, book, item)));
    }
  }
  return { items, total, next: offset + limit < total ? offset + limit : null };
}

/** The contract checks this too, but there one bad order holds up the others in its transaction. */
function checkLegs({ legs }: NewOrder, { tariff }: DayRecord): void {
  const ascend = legs.every(({ slot }, index) => slot > (legs[index - 1]?.slot ?? -1));
  if (ascend && legs.at(-1)!.slot < tariff.slots) return;
  throw new Refused(
    "bad-request",
    `legs: the slots must ascend, from 0 to ${tariff.slots - 1} on this day`,
  );
}

function describeOrder(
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

function describeTrade({ tariff }: DayRecord, book: BookRecord, trade: Trade): TradeInfo {
  return {
    day: formatDay(book.day),
    gate: book.gate,
    ...trade,
    start: slotStart(tariff, trade.slot),
    seller: book.orders[trade.offer]!.member,
    buyer: book.orders[trade.bid]!.member,
  };
}
