// Puts wallets' signed orders on the chain. Those that arrive while one transaction is under way share
// the next. Nothing is acknowledged before it is in a block, so there is no queue that a crash can lose.
import { isDeepStrictEqual } from "node:util";
import type { UnsignedOrder } from "../client/orders.ts";
import { CommonwattError } from "../core/errors.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { Reverted } from "../network/call.ts";
import { sleep } from "../network/rpc.ts";
import { Displaced } from "../network/sender.ts";
import type { Oracle } from "../oracle/oracle.ts";
import { relayOrders } from "../oracle/relay-orders.ts";
import type { YieldingClient } from "./yielding.ts";
import { WalletOrders } from "./wallet-orders.ts";
import type { PlacedOrder } from "./wallet-orders.ts";

type WalletOrder = UnsignedOrder & { signature: string };

interface Waiting {
  order: WalletOrder;
  since: number;
  hasFailed?: boolean;
  outcome: PromiseWithResolvers<PlacedOrder>;
}

/** More orders are waiting than the relay will hold. */
export class RelayFull extends CommonwattError {
  override name = "RelayFull";
}

/** The relay pays for each order's gas, and every order makes its book slower to clear. */
const MAX_ORDERS_PER_BOOK = 100;
const MAX_WAITING = 5000;
/** Few enough that the next orders are read and checked while the chain runs these. */
const MAX_BATCH = 50;
/** How long an order waits for the same wallet's earlier ones, which another connection may carry. */
const GAP_MS = 1000;
const POLL_MS = 20;
/**
 * A trial doubles the embedded chain's work, so a batch this large goes without. If it fails, it stays
 * in the journal for good, so for a while after any refusal every batch has its trial.
 */
const UNTRIED = { orders: 10, calmMs: 60_000 };

const wrongNonce = (): Reverted =>
  new Reverted(
    "WrongNonce",
    "this is not the wallet's next nonce: another order came first, or one is missing",
  );

const keyOf = (member: MemberNumber, nonce: number): string => `${member} ${nonce}`;

export class OrderRelay {
  readonly #oracle: Oracle;
  readonly #client: YieldingClient;
  readonly #placed: WalletOrders;
  /** In order of arrival, until each is answered. */
  readonly #waiting = new Map<string, Waiting>();
  #working: Promise<void> | undefined;
  #lastRefusal = -Infinity;

  constructor(oracle: Oracle, client: YieldingClient) {
    this.#oracle = oracle;
    this.#client = client;
    this.#placed = new WalletOrders(client);
  }

  get waiting(): number {
    return this.#waiting.size;
  }

  nextNonce(member: MemberNumber): number {
    let nonce = this.#placed.lastNonce(member) + 1;
    while (this.#waiting.has(keyOf(member, nonce))) nonce += 1;
    return nonce;
  }

  /**
   * Resolves once the order is in a block, which it may be already. The caller has checked its
   * signature and its day.
   */
  async place(order: WalletOrder): Promise<PlacedOrder & { isNew: boolean }> {
    const { member, nonce, day, gate, legs } = order;
    const key = keyOf(member, nonce);
    const earlier = this.#placed.find(member, nonce) ?? this.#waiting.get(key)?.outcome.promise;
    const placed = await (earlier ?? this.#enqueue(key, order));
    const isSame =
      placed.book.day === day &&
      placed.book.gate === gate &&
      isDeepStrictEqual(placed.order.legs, legs);
    if (!isSame) throw wrongNonce();
    return { ...placed, isNew: !earlier };
  }

  /** Resolves once every order that is waiting has its answer. */
  async drain(): Promise<void> {
    await this.#working;
  }

  #enqueue(key: string, order: WalletOrder): Promise<PlacedOrder> {
    if (this.waiting >= MAX_WAITING) throw new RelayFull("too many orders are waiting");
    const outcome = Promise.withResolvers<PlacedOrder>();
    this.#waiting.set(key, { order, since: performance.now(), outcome });
    this.#working ??= this.#work();
    return outcome.promise;
  }

  async #work(): Promise<void> {
    do {
      let batch = [...this.#waiting.values()];
      try {
        await this.#client.refresh();
        batch = this.#nextBatch();
        await (batch.length > 0 ? this.#send(batch) : sleep(POLL_MS));
      } catch (error) {
        // A displaced transaction leaves its orders waiting for the next.
        if (!(error instanceof Displaced)) for (const each of batch) this.#answer(each, error);
      }
    } while (this.#waiting.size > 0);
    this.#working = undefined;
  }

  /** The orders that can go now, all for the book of the oldest. Refuses those that never will. */
  #nextBatch(): Waiting[] {
    const batch: Waiting[] = [];
    const taken = new Set<MemberNumber>();
    for (const waiting of this.#waiting.values()) {
      const { member, nonce } = waiting.order;
      const last = this.#placed.lastNonce(member);
      const isStranded =
        nonce > last + 1 &&
        !this.#waiting.has(keyOf(member, nonce - 1)) &&
        performance.now() - waiting.since > GAP_MS;
      if (nonce <= last || isStranded) this.#answer(waiting, wrongNonce());
      else if (nonce === last + 1 && !taken.has(member)) {
        taken.add(member);
        this.#extend(batch, waiting);
      }
    }
    return batch;
  }

  /** Adds a member's next order, and those of theirs that follow it without a gap. */
  #extend(batch: Waiting[], first: Waiting): void {
    const { member } = first.order;
    const book = (batch[0] ?? first).order;
    let count = this.#placed.countIn(book, member);
    let next: Waiting | undefined = first;
    while (next?.order.day === book.day && next.order.gate === book.gate) {
      if (batch.length >= MAX_BATCH) return;
      if (++count > MAX_ORDERS_PER_BOOK) {
        const words = `the service relays at most ${MAX_ORDERS_PER_BOOK} orders for a member at one gate`;
        return this.#answer(next, new Reverted("TooManyOrders", words));
      }
      batch.push(next);
      next = this.#waiting.get(keyOf(member, next.order.nonce + 1));
    }
  }

  async #send(batch: readonly Waiting[]): Promise<void> {
    const orders = batch.map(({ order }) => order);
    const isCalm = performance.now() - this.#lastRefusal > UNTRIED.calmMs;
    const untried = isCalm && orders.length >= UNTRIED.orders;
    const results = await relayOrders(this.#oracle, orders[0]!, orders, (call) => ({
      ...call,
      untried,
    }));
    if (results.some((result) => result instanceof Reverted)) this.#lastRefusal = performance.now();
    await this.#client.refresh();
    // If the chain does not show an order that had a receipt, it stays waiting and is sent again.
    batch.forEach((waiting, index) => {
      const { member, nonce } = waiting.order;
      const result = results[index];
      if (result instanceof Reverted && result.error === "Failed" && !waiting.hasFailed) {
        // It passed its trial and failed in its block, as when the gate closes. The next trial says why.
        waiting.hasFailed = true;
      } else if (result instanceof Reverted || this.#placed.find(member, nonce)) {
        this.#answer(waiting, result);
      }
    });
  }

  /** The chain has the last word: `reason` counts only if it has no order with that nonce. */
  #answer({ order: { member, nonce }, outcome }: Waiting, reason: unknown): void {
    this.#waiting.delete(keyOf(member, nonce));
    const placed = this.#placed.find(member, nonce);
    if (placed) outcome.resolve(placed);
    else outcome.reject(reason);
  }
}
