import type { BookId } from "../client/gates.ts";
import type { BookRecord, NonceRun, OrderRecord } from "../client/records.ts";
import type { CommunityClient } from "../client/client.ts";
import { sum } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";

export interface PlacedOrder {
  book: BookRecord;
  order: OrderRecord;
}

/** The orders that members' wallets have placed, by member and nonce. */
export class WalletOrders {
  readonly #client: CommunityClient;

  constructor(client: CommunityClient) {
    this.#client = client;
  }

  find(member: MemberNumber, nonce: number): PlacedOrder | undefined {
    const run = this.#runsOf(member).findLast(({ first }) => first <= nonce);
    if (!run || nonce > run.last) return undefined;
    const book = this.#client.history.book(run);
    const order = book.orders.findLast((each) => each.member === member && each.nonce === nonce)!;
    return { book, order };
  }

  lastNonce(member: MemberNumber): number {
    return this.#runsOf(member).at(-1)?.last ?? 0;
  }

  /** Cancelled orders count too. */
  countIn({ day, gate }: BookId, member: MemberNumber): number {
    const runs = this.#runsOf(member).filter((run) => run.day === day && run.gate === gate);
    return sum(runs.map(({ first, last }) => last - first + 1));
  }

  #runsOf(member: MemberNumber): NonceRun[] {
    return this.#client.history.nonces.get(member) ?? [];
  }
}
