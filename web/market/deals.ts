import { costNanos, microsTowardZero } from "../../server/core/units.ts";
import type { Micros, PriceMicros, Wh } from "../../server/core/units.ts";
import type { TradeInfo } from "../../server/http/api/market.ts";

/** All that one member sold another for one day. Slot by slot, that is many tiny trades. */
export interface Deal {
  day: string;
  seller: number;
  buyer: number;
  firstSlot: number;
  lastSlot: number;
  wh: Wh;
  valueMicros: Micros;
}

/** A trade as a deal of its own. */
export function dealOf({ day, seller, buyer, slot, wh, priceMicros }: TradeInfo): Deal {
  const valueMicros = microsTowardZero(costNanos(wh, priceMicros));
  return { day, seller, buyer, firstSlot: slot, lastSlot: slot, wh, valueMicros };
}

/** The latest day first, and within a day the largest. */
export function dealsOf(trades: readonly TradeInfo[]): Deal[] {
  const deals = new Map<string, Deal>();
  for (const trade of trades) {
    const key = `${trade.day} ${trade.seller} ${trade.buyer}`;
    const [deal, more] = [deals.get(key), dealOf(trade)];
    if (deal) {
      deal.firstSlot = Math.min(deal.firstSlot, trade.slot);
      deal.lastSlot = Math.max(deal.lastSlot, trade.slot);
      deal.wh += more.wh;
      deal.valueMicros += more.valueMicros;
    } else {
      deals.set(key, more);
    }
  }
  return [...deals.values()].sort((a, b) => b.day.localeCompare(a.day) || b.wh - a.wh);
}

export function meanPrice({ wh, valueMicros }: Pick<Deal, "wh" | "valueMicros">): PriceMicros {
  return Math.round((Number(valueMicros) * 1000) / wh);
}
