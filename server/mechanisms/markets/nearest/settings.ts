import { z } from "zod";
import { MAX_PRICE_MICROS } from "../../../core/units.ts";

const MAX_PRICE = MAX_PRICE_MICROS / 1e6;

export const settings = z.strictObject({
  /** k: how many sellers one buyer may take from in a slot. */
  maxSellers: z.int().min(1).max(8).default(2),
  maxDistanceMetres: z.number().min(1).max(1e7).default(800),
  /** κ: the price per kWh that a kilometre weighs in the choice of sellers. Nobody pays it. */
  distanceWeightPerKm: z.number().min(0).max(MAX_PRICE).default(0.425),
  /** The most of a bid that one seller may supply. */
  maxSharePercent: z.int().min(1).max(100).default(100),
  /** γ: what each kWh of a trade adds to its price per kWh. */
  priceRisePerKwh: z.number().min(0).max(MAX_PRICE).default(0),
  /**
   * The paper's premise: the grid pays its own bid, and buys first only if no member bids more.
   * It has no default, so that rules which do not use it stay readable for older devices.
   */
  gridPaysHighest: z.boolean().optional(),
});
export type Settings = z.output<typeof settings>;

export const preferences = z.strictObject({
  /** Where the member's ask lies between the export price (0) and the import price (100). */
  askPercent: z.number().min(0).max(100).default(50),
});
export type Preferences = z.output<typeof preferences>;
