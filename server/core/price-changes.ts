// Prices that replace a community's own from a day onward.
import { hasLargeUnits } from "./highest-price.ts";
import { toPriceMicros } from "./units.ts";
import type { PriceMicros } from "./units.ts";

/** The prices that can change, and the key of the community file under which each starts. */
export const PRICE_SECTIONS = {
  import: "tariff",
  export: "tariff",
  network: "tariff",
  buy: "price",
  sell: "price",
} as const;

export type PriceName = keyof typeof PRICE_SECTIONS;

export const PRICE_NAMES = Object.keys(PRICE_SECTIONS) as PriceName[];

export type FlatPrices = Partial<Record<PriceName, PriceMicros>>;

/** A supplier's price seldom moves by this factor at once, and cents move it by 100. */
const SUSPECT_RISE = 20;

/** @param usual The highest price so far, which is all there is to go by in a currency of small units. */
export function looksLikeCents(price: PriceMicros, currency: string, usual?: PriceMicros): boolean {
  if (hasLargeUnits(currency)) {
    return Math.abs(price) >= Math.max(toPriceMicros(1), 2 * (usual ?? 0));
  }
  return Boolean(usual) && Math.abs(price) >= SUSPECT_RISE * usual!;
}
