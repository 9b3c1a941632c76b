import { priceAt } from "../../core/own-supply.ts";
import type { Flow, Flows, SupplierPrices } from "../../core/own-supply.ts";
import { sum } from "../../core/units.ts";
import type { PriceMicros, Wh } from "../../core/units.ts";

/** All that a member with their own supplier brings to a day. */
export interface OwnDay {
  flows: Flows;
  prices: SupplierPrices;
  share?: number | undefined;
}

/** One direction of one member, in one slot. */
export interface Party {
  /** What takes part. A missing reading takes no part, so here it stands as zero. */
  wh: Wh;
  /** What a shared kWh is worth to a consumer, or costs a producer. */
  priceMicros: PriceMicros;
  share: number;
  reportedWh: Wh;
}

/** One slot. Each member is on both sides, at the same position. */
export interface Pool {
  consumers: Party[];
  producers: Party[];
  feeMicros: PriceMicros;
}

/** A number for each consumer and each producer of a pool. */
export interface BySide {
  consumers: number[];
  producers: number[];
}

export function eligibleAt({ meteredWh, eligibleWh }: Flow, slot: number): Wh {
  return Math.min(meteredWh[slot] ?? 0, eligibleWh?.[slot] ?? Infinity);
}

export function reportedAt(flow: Flow, slot: number): Wh {
  return Math.min(eligibleAt(flow, slot), flow.reportedWh?.[slot] ?? 0);
}

/** A shared kWh spares its consumer the import price, but not the network charge. */
export function worthAt(
  { importMicros, networkMicros }: SupplierPrices,
  slot: number,
): PriceMicros {
  return priceAt(importMicros, slot) - priceAt(networkMicros, slot);
}

export function poolOf(days: readonly OwnDay[], slot: number, feeMicros: PriceMicros): Pool {
  const party = (flow: Flow, priceMicros: PriceMicros, share: number): Party => ({
    wh: eligibleAt(flow, slot),
    priceMicros,
    share,
    reportedWh: reportedAt(flow, slot),
  });
  return {
    consumers: days.map(({ flows, prices, share = 0 }) =>
      party(flows.import, worthAt(prices, slot), share),
    ),
    producers: days.map(({ flows, prices }) =>
      party(flows.export, priceAt(prices.exportMicros, slot), 0),
    ),
    feeMicros,
  };
}

export function energyOf(parties: readonly Party[]): Wh {
  return sum(parties.map(({ wh }) => wh));
}

/** Splits `total` in proportion to the weights. Nobody gets any if there is no weight. */
export function inProportion(total: number, weights: readonly number[]): number[] {
  const all = sum(weights);
  return weights.map((weight) => (all > 0 ? (total * weight) / all : 0));
}
