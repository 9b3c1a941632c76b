import type { Message } from "../../client/messages.ts";
import type { BookRecord, DayRecord, MemberRecord } from "../../client/records.ts";
import { tradedIn, tradesOf } from "../../client/trades.ts";
import type { Gate } from "../../core/community.ts";
import { Reverted } from "../../network/call.ts";
import type { NewOrder, TradeInfo } from "../api/market.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { requirePresent } from "../preconditions.ts";
import { daysIn, findDay, findMember, mapPage } from "../views/lookup.ts";
import { describeOrder, describeTrade } from "../views/trades.ts";
import { isSignedBy } from "../wallet-signature.ts";

interface Shelf {
  record: DayRecord;
  book: BookRecord;
}

export function marketHandlers(
  context: Context,
): Handlers<"orders" | "trades" | "placeOrder" | "cancelOrder"> {
  const { oracle, client, relay, metrics } = context;
  const booksIn = ({ day, gate }: { day?: string; gate?: Gate }): Shelf[] =>
    daysIn(context, { from: day, to: day }).flatMap((record) =>
      Object.values(record.books)
        .filter((book) => book.gate === (gate ?? book.gate))
        .map((book) => ({ record, book })),
    );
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
      const all = booksIn(query).flatMap((shelf) =>
        shelf.book.orders
          .filter(({ member }) => member === (query.member ?? member))
          .map((order) => ({ shelf, order })),
      );
      return mapPage(all, query, ({ shelf, order }) =>
        describeOrder(shelf.record, shelf.book, order, context.now()),
      );
    },

    trades({ query }) {
      const { member, offset, limit } = query;
      const items: TradeInfo[] = [];
      let total = 0;
      for (const { record, book } of booksIn(query)) {
        // A year has too many trades to list at each request, so whole books are counted past.
        const { count, countsByMember } = tradedIn(record, book);
        const before = total;
        total += member ? (countsByMember.get(member) ?? 0) : count;
        if (total === before || total <= offset || before >= offset + limit) continue;
        const isOwn = (order: number): boolean => !member || book.orders[order]!.member === member;
        const wanted = tradesOf(book)
          .filter(({ offer, bid }) => isOwn(offer) || isOwn(bid))
          .sort((a, b) => a.slot - b.slot)
          .slice(Math.max(offset - before, 0), offset + limit - before);
        items.push(...wanted.map((trade) => describeTrade(record, book, trade)));
      }
      return { items, total, next: offset + limit < total ? offset + limit : null };
    },

    async placeOrder({ body, response }) {
      requirePresent(context);
      // On another network, the member may be newer than the index.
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

/** The contract checks this too, but there one bad order holds up the others in its transaction. */
function checkLegs({ legs }: NewOrder, { tariff }: DayRecord): void {
  const ascend = legs.every(({ slot }, index) => slot > (legs[index - 1]?.slot ?? -1));
  if (ascend && legs.at(-1)!.slot < tariff.slots) return;
  throw new Refused(
    "bad-request",
    `legs: the slots must ascend, from 0 to ${tariff.slots - 1} on this day`,
  );
}
