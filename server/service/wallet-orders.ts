import type { BookId } from "../client/gates.ts";
import type { History } from "../client/history.ts";
import type { BookRecord, OrderRecord } from "../client/records.ts";
import type { CommunityClient } from "../client/client.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";

export interface PlacedOrder {
  book: BookRecord;
  order: OrderRecord;
}

/** The orders that members' wallets have placed, by member and nonce, kept up with a client. */
export class WalletOrders {
  /** Each member's orders. A wallet's nonces count from 1 without a gap. */
  readonly #placed = new Map<MemberNumber, PlacedOrder[]>();
  readonly #tallies = new Map<BookRecord, { seen: number; counts: Map<MemberNumber, number> }>();
  readonly #client: CommunityClient;

  constructor(client: CommunityClient) {
    this.#client = client;
    this.#takeIn(client.history);
    client.listeners.add(({ fromScratch }) => {
      if (fromScratch) {
        this.#placed.clear();
        this.#tallies.clear();
      }
      this.#takeIn(client.history);
    });
  }

  find(member: MemberNumber, nonce: number): PlacedOrder | undefined {
    return this.#placed.get(member)?.[nonce - 1];
  }

  lastNonce(member: MemberNumber): number {
    return this.#placed.get(member)?.length ?? 0;
  }

  /** Cancelled orders count too. */
  countIn(book: BookId, member: MemberNumber): number {
    return this.#tallies.get(this.#client.history.book(book))?.counts.get(member) ?? 0;
  }

  #takeIn(history: History): void {
    for (const record of history.days.values()) {
      for (const book of Object.values(record.books)) {
        const tally = this.#tallies.get(book) ?? { seen: 0, counts: new Map() };
        if (tally.seen === book.orders.length) continue;
        for (const order of book.orders.slice(tally.seen).filter(({ nonce }) => nonce > 0)) {
          if (!this.#placed.has(order.member)) this.#placed.set(order.member, []);
          this.#placed.get(order.member)![order.nonce - 1] = { book, order };
          tally.counts.set(order.member, (tally.counts.get(order.member) ?? 0) + 1);
        }
        this.#tallies.set(book, { seen: book.orders.length, counts: tally.counts });
      }
    }
  }
}
