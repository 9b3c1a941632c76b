// All that passes between the platform and a device. It is plain JSON, and holds prices and energy
// only: no capacity, charge, reserve, cost of wear or deadline.
import { z } from "zod";
import { MAX_SLOT_WH } from "../../core/units.ts";

/** Two days of 25 hours, in slots of 5 minutes. */
const MAX_SLOTS = 600;
const MAX_CASES = 64;
const MAX_PRICES = 64;

const energy = z.int().min(-MAX_SLOT_WH).max(MAX_SLOT_WH);
const price = z.int();
const share = z.number().min(0).max(1);
const moment = { day: z.int().nonnegative(), slot: z.int().nonnegative().max(MAX_SLOTS) };

/** A slot of a day. */
export interface Moment {
  day: number;
  slot: number;
}

const slotOutlookSchema = z.strictObject({
  importMicros: price,
  exportMicros: price,
  /** The price of energy above the import limit. No device charges at it, except for a deadline. */
  scarceMicros: price,
  /** False where the sharing rule nets nothing, so that each home faces the tariff alone. */
  isShared: z.boolean(),
  /** What the community's homes may draw before any control: equally likely cases, ascending. */
  casesWh: z.array(z.int()).min(1).max(MAX_CASES),
  /** What its deferrable loads usually add to that. */
  loadsWh: z.int(),
});
export type SlotOutlook = z.infer<typeof slotOutlookSchema>;

/** What the platform expects, from one slot to the end of the next day. */
export const outlookSchema = z.strictObject({
  ...moment,
  slots: z.array(slotOutlookSchema).min(1).max(MAX_SLOTS),
  /** The most that the community may import in a slot. */
  limitWh: z.int().nonnegative().nullable(),
  /** The part of the community's work that falls to this device's battery, and to its loads. */
  shares: z.strictObject({ battery: share, loads: share }),
});
export type Outlook = z.infer<typeof outlookSchema>;

/** A device's answer to an outlook: what it expects to draw in each of those slots. */
export const planSchema = z.strictObject({
  batteryWh: z.array(energy).max(MAX_SLOTS),
  loadsWh: z.array(energy).max(MAX_SLOTS),
});
export type Plan = z.infer<typeof planSchema>;

/** What would you draw in this slot, at each of these ascending prices? */
export const questionSchema = z.strictObject({
  ...moment,
  pricesMicros: z.array(price).min(1).max(MAX_PRICES),
});
export type Question = z.infer<typeof questionSchema>;

export const answerSchema = z.strictObject({
  /** The home's net energy without its battery and deferrable loads. Null if it is not measured. */
  homeWh: energy.nullable(),
  /** What battery and loads together would add to that, at each price. It never rises. */
  drawsWh: z.array(energy).max(MAX_PRICES),
  /** The loads' part of each draw. */
  loadsWh: z.array(energy).max(MAX_PRICES),
  /** False if the device has no outlook for this slot, and so answers as it would with no price. */
  hasOutlook: z.boolean(),
});
export type Answer = z.infer<typeof answerSchema>;

/** The end of a step. The draw lies between the device's own answers to the two prices. */
export const instructionSchema = z.strictObject({
  ...moment,
  lowMicros: price,
  highMicros: price,
  drawWh: energy,
  /** The real-time price, which lies within the tariff. Null in a slot that is not shared. */
  priceMicros: price.nullable(),
});
export type Instruction = z.infer<typeof instructionSchema>;
