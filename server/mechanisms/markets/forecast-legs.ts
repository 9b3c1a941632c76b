import type { TradingLimits } from "../../core/community.ts";
import { MAX_SLOT_WH } from "../../core/units.ts";
import type { Leg, Outlook } from "./market.ts";

/** Bids for the forecast deficit and offers the surplus, at any price no worse than the grid's. */
export function forecastLegs({ tariff, netWh }: Pick<Outlook, "tariff" | "netWh">): Leg[] {
  return netWh.flatMap((net, slot): Leg[] => {
    const buy = tariff.importMicros[slot]!;
    const sell = tariff.exportMicros[slot]!;
    if (net === 0 || sell + tariff.tradeFeeMicros >= buy) return [];
    return net > 0
      ? [{ slot, side: "bid", wh: net, limitMicros: buy }]
      : [{ slot, side: "offer", wh: -net, limitMicros: sell }];
  });
}

/** Narrows an order to what the member allows. An orchestrator does this before it signs. */
export function withinLimits(legs: readonly Leg[], limits: TradingLimits): Leg[] {
  return legs
    .map((leg) => ({
      ...leg,
      wh: Math.min(leg.wh, limits.maxSlotWh, MAX_SLOT_WH),
      limitMicros:
        leg.side === "bid"
          ? Math.min(leg.limitMicros, limits.maxBidMicros)
          : Math.max(leg.limitMicros, limits.minOfferMicros),
    }))
    .filter((leg) => leg.wh > 0);
}

export function keepsLimits({ side, wh, limitMicros }: Leg, limits: TradingLimits): boolean {
  const pricedWithin =
    side === "bid" ? limitMicros <= limits.maxBidMicros : limitMicros >= limits.minOfferMicros;
  return pricedWithin && wh <= limits.maxSlotWh;
}
