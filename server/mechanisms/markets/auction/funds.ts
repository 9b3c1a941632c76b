// The paper's equation 2: what a bidder wins is taken from their funds, and the rest caps later bids.
import { costNanos, sumMoney } from "../../../core/units.ts";
import type { Nanos, PriceMicros, Wh } from "../../../core/units.ts";
import type { Order } from "../market.ts";
import type { PlacedLeg } from "../placed-legs.ts";

/** What each order may still spend on a day. The chain has locked at least that much. */
export class Funds {
  readonly #nanos: Map<number, Nanos>;

  /** @param percent Of what an order's bids would cost at their limits. */
  constructor(orders: readonly Order[], percent: number) {
    this.#nanos = new Map(
      orders.map(({ id, legs }) => {
        const bids = legs.filter((leg) => leg.side === "bid");
        const most = sumMoney(bids.map((leg) => costNanos(leg.wh, Math.max(0, leg.limitMicros))));
        return [id, (most * BigInt(percent)) / 100n];
      }),
    );
  }

  /** A bid's limit falls to the price at which the funds still pay for all of it. */
  cap(leg: PlacedLeg): PlacedLeg {
    if (leg.side !== "bid") return leg;
    const affordableMicros = Number(this.#nanos.get(leg.order)! / BigInt(leg.wh));
    return { ...leg, limitMicros: Math.min(leg.limitMicros, affordableMicros) };
  }

  spend(order: number, wh: Wh, priceMicros: PriceMicros): void {
    this.#nanos.set(order, this.#nanos.get(order)! - costNanos(wh, Math.max(0, priceMicros)));
  }
}
