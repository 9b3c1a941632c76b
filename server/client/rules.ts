import { z } from "zod";
import { CommonwattError } from "../core/errors.ts";
import type { Market } from "../mechanisms/markets/market.ts";
import { MARKETS, NO_MARKET } from "../mechanisms/markets/markets.ts";
import { FIXED_PRICE, OWN_RULES } from "../mechanisms/own-supply/rules.ts";
import { SHARING_RULES } from "../mechanisms/sharing/rules.ts";
import { ownRulesSchema } from "./models/own-supply-formats.ts";
import type { OwnRules } from "./models/own-supply-formats.ts";

const rulesSchema = z.object({
  version: z.literal([1, 2]),
  sharing: z.string(),
  market: z.string().refine((name) => name === NO_MARKET || MARKETS.has(name)),
  settings: z.unknown(),
  own: ownRulesSchema.optional(),
  control: z.literal("coordinated").optional(),
});

/** How a day is traded and shared. It is published as JSON with the day's tariff. */
export interface Rules {
  sharing: string;
  market: string;
  /** The market's settings, as a community file writes them. */
  settings: unknown;
  /** Given where members have their own suppliers. */
  own?: OwnRules | undefined;
  /** Given where members may state what control did, and are billed for it. */
  control?: "coordinated" | undefined;
}

export const TRADING = ["closed", "open", "auction"] as const;
export type Trading = (typeof TRADING)[number];

/** Rules that go beyond the three keys of version 1 are version 2, which older releases refuse. */
export function formatRules({ sharing, market, settings, ...further }: Rules): string {
  const version = JSON.stringify(further) === "{}" ? 1 : 2;
  return JSON.stringify({ version, sharing, market, settings, ...further });
}

export function parseRules(text: string): Rules {
  try {
    const { version, sharing, market, settings, ...further } = rulesSchema.parse(JSON.parse(text));
    MARKETS.get(market)?.settings.parse(settings);
    const rules = { sharing, market, settings, ...(version > 1 && further) };
    if (!canSettle(rules)) throw new RangeError(sharing);
    return rules;
  } catch {
    throw new CommonwattError(
      `the tariff's rules are not ones that this release knows: ${text.slice(0, 200)}`,
    );
  }
}

function canSettle({ sharing, market, own, control }: Rules): boolean {
  if (own && control) return false;
  if (!own) return SHARING_RULES.get(sharing)?.settles ?? false;
  const isPriced = own.prices !== undefined;
  return OWN_RULES.has(sharing) && market === NO_MARKET && isPriced === (sharing === FIXED_PRICE);
}

/** Undefined if this release does not know them. */
export function rulesIfKnown(text: string): Rules | undefined {
  try {
    return parseRules(text);
  } catch {
    return undefined;
  }
}

/** The day's market with its settings, or undefined if nothing is traded ahead. */
export function marketOf(rules: Rules): { market: Market; settings: unknown } | undefined {
  const market = MARKETS.get(rules.market);
  return market && { market, settings: market.settings.parse(rules.settings) };
}

export function tradingUnder(rules: Rules): Trading {
  const market = MARKETS.get(rules.market);
  if (!market) return "closed";
  return market.sellersSign ? "auction" : "open";
}
