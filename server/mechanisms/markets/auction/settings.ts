import { z } from "zod";
import { MAX_PRICE_MICROS } from "../../../core/units.ts";
import { MAX_ROUNDS } from "./auction.ts";

/** With fewer rounds, a slow bid could end below its limit and miss a trade. */
const MIN_ROUNDS = 10;

export const auctionSettings = z.strictObject({
  rounds: z.int().min(MIN_ROUNDS).max(MAX_ROUNDS).default(90),
  /** The most lots, and so trades, that one offer is cut into in a slot. */
  lotsPerOffer: z.int().min(1).max(100_000).default(1000),
});

const marginPerKwh = z
  .number()
  .min(0)
  .max(MAX_PRICE_MICROS / 1e6)
  .default(0);

export const auctionPreferences = z.strictObject({
  /** How far below the import price a purchase must be, per kWh. */
  minSaving: marginPerKwh,
  /** How far above the export price a sale must be, per kWh. */
  minPremium: marginPerKwh,
});

export type AuctionSettings = z.infer<typeof auctionSettings>;
export type AuctionPreferences = z.infer<typeof auctionPreferences>;
