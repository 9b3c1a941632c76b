// What rules and evidence hold besides, on a day when members have their own suppliers.
import { z } from "zod";
import { ALLOCATIONS } from "../../core/own-supply.ts";
import type { Allocation, CommunityPrices, SlotPrices } from "../../core/own-supply.ts";
import { MAX_PRICE_MICROS, MAX_SLOT_WH } from "../../core/units.ts";

export const MAX_SLOTS = 300;

const bySlot = <T extends z.ZodType>(value: T): z.ZodReadonly<z.ZodArray<T>> =>
  z.array(value).max(MAX_SLOTS).readonly();
const price = z.int().min(-MAX_PRICE_MICROS).max(MAX_PRICE_MICROS);
const slotPrices = z.union([price, bySlot(price)]);
const wh = z.int().min(0).max(MAX_SLOT_WH);

const flow = z.strictObject({
  meteredWh: bySlot(wh.nullable()),
  eligibleWh: bySlot(wh).optional(),
  reportedWh: bySlot(wh).optional(),
});

export const ownDaySchema = z.strictObject({
  flows: z.strictObject({
    import: flow,
    export: flow,
    provisional: bySlot(z.int().min(0)).optional(),
  }),
  prices: z.strictObject({
    importMicros: slotPrices,
    exportMicros: slotPrices,
    networkMicros: slotPrices,
  }),
  share: z.number().min(0).max(1).optional(),
});

/** The community's own terms, which are public. No member's tariff is among them. */
export interface OwnRules {
  allocation: Allocation;
  /** With the published tariff, the prices of a member who states none. */
  networkMicros: SlotPrices;
  /** Under `fixed-price`, and only then. */
  prices?: CommunityPrices | undefined;
}

export const ownRulesSchema = z.strictObject({
  allocation: z.enum(ALLOCATIONS),
  networkMicros: slotPrices,
  prices: z.strictObject({ buyMicros: slotPrices, sellMicros: slotPrices }).optional(),
});
