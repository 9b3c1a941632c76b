import { z } from "zod";
import { MAX_PRICE_MICROS } from "../../../core/units.ts";
import { MAX_ROUNDS } from "./auction.ts";

/** With fewer rounds, a slow bid could end below its limit and miss a trade. */
const MIN_ROUNDS = 10;

export const auctionSettings = z.strictObject({
  rounds: z.int().min(MIN_ROUNDS).max(MAX_ROUNDS).default(90),
  /** The most lots, and so trades, that one offer is cut into in a slot. */
  lotsPerOffer: z.int().min(1).max(100_000).default(1000),
  // The keys below have no default, so that rules without them are published as they always were.
  /** `scored` bidders choose among four strategies. `rising` ones, the default, only ever raise. */
  strategy: z.enum(["rising", "scored"]).optional(),
  /** Whether bidders join by the size of their need, and not all in the first round. */
  lateEntry: z.boolean().optional(),
  /** What an order may spend in a day, of what its bids would cost at their limits. */
  fundsPercent: z.int().min(1).max(100).optional(),
});

const marginPerKwh = z
  .number()
  .min(0)
  .max(MAX_PRICE_MICROS / 1e6)
  .default(0);

const hour = z.number().min(0).max(24);

export const auctionPreferences = z.strictObject({
  /** How far below the import price a purchase must be, per kWh. */
  minSaving: marginPerKwh,
  /** How far above the export price a sale must be, per kWh. */
  minPremium: marginPerKwh,
  /** The hours on the wall between which to buy energy for a controlled battery. */
  storeHours: z
    .tuple([hour, hour])
    .refine(([from, to]) => from < to, "the first hour must be before the second")
    .optional(),
});

export type AuctionSettings = z.infer<typeof auctionSettings>;
export type AuctionPreferences = z.infer<typeof auctionPreferences>;
