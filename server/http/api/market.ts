import { z } from "zod";
import { MAX_SLOT_WH } from "../../core/units.ts";
import { SIDES } from "../../mechanisms/markets/market.ts";
import {
  date,
  gate,
  instant,
  MAX_UINT24,
  memberNumber,
  origin,
  priceMicros,
  signature,
  wh,
} from "./values.ts";

const MAX_SLOTS = 300;

const leg = z
  .strictObject({
    slot: z.int().min(0).lt(MAX_SLOTS),
    side: z.enum(SIDES),
    wh: wh.min(1).max(MAX_SLOT_WH),
    limitMicros: priceMicros.describe("Per kWh, in millionths. A bid's includes the trade fee"),
  })
  .meta({ id: "Leg" });

export const newOrder = z.strictObject({
  member: memberNumber,
  day: date,
  gate,
  nonce: z.int().min(1).max(MAX_UINT24).describe("The wallet's next nonce"),
  legs: z.array(leg).min(1).max(MAX_SLOTS).describe("At most one for each slot, in order"),
  signature: signature.describe("The wallet's EIP-712 signature on the `Order`"),
});

export const newCancellation = z.strictObject({
  day: date,
  gate,
  order: z
    .int()
    .min(0)
    .lt(2 ** 32),
  signature: signature.describe("The wallet's EIP-712 signature on the `Cancellation`"),
});

export const order = z
  .object({
    day: date,
    gate,
    order: z.int().describe("Its place in the book"),
    member: memberNumber,
    nonce: z.int().describe("Zero if the member's orchestrator placed it"),
    legs: z.array(leg).readonly(),
    status: z
      .enum(["open", "cancelled", "closed", "cleared"])
      .describe("`closed` is past the gate and not cleared"),
    tradedWh: wh,
    origin,
  })
  .meta({ id: "Order" });

export const trade = z
  .object({
    day: date,
    gate,
    slot: z.int(),
    start: instant,
    seller: memberNumber,
    buyer: memberNumber,
    offer: z.int().describe("The seller's order"),
    bid: z.int().describe("The buyer's order"),
    wh,
    priceMicros,
  })
  .meta({ id: "Trade" });

export type NewOrder = z.infer<typeof newOrder>;
export type OrderInfo = z.infer<typeof order>;
export type TradeInfo = z.infer<typeof trade>;
