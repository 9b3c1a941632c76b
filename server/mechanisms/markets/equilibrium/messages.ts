// What crosses between the platform and a member, in kWh and prices per kWh, and the public plan.
import { z } from "zod";
import type { ZodType } from "zod";
import { MAX_PRICE_MICROS, MAX_SLOT_WH } from "../../../core/units.ts";
import type { Quote, SlotPart } from "./game.ts";

interface Messages {
  question: ZodType<Quote>;
  answer: ZodType<{ net: number[] }>;
  part: ZodType<{ slots: SlotPart[] }>;
}

const MAX_NET_KWH = (10 * MAX_SLOT_WH) / 1000;
const MAX_AMOUNT = 1e15;
const amount = z.number().min(-MAX_AMOUNT).max(MAX_AMOUNT);
const flow = amount.min(0);

const slotPart = z.strictObject({
  net: amount,
  value: amount,
  gridLoad: flow,
  grid: flow,
  exported: flow,
  sold: flow,
  received: flow,
  sellPrice: amount,
  buyPrice: amount,
});

/** One check for a whole series. A schema for each number would cost more than answering does. */
function series(slots: number, min: number, max: number): ZodType<number[]> {
  const fits = (item: unknown): boolean => typeof item === "number" && item >= min && item <= max;
  return z.custom<number[]>(
    (list) =>
      Array.isArray(list) && list.length === slots && list.findIndex((item) => !fits(item)) < 0,
    `expected ${slots} numbers from ${min} to ${max}`,
  );
}

const known = new Map<number, Messages>();

/** The schemas for a day of so many slots. */
export function messagesFor(slots: number): Messages {
  if (!known.has(slots)) {
    known.set(slots, {
      question: z.strictObject({
        price: series(slots, -MAX_AMOUNT, MAX_AMOUNT),
        anchor: series(slots, -MAX_AMOUNT, MAX_AMOUNT),
        stiffness: series(slots, 1 / MAX_AMOUNT, MAX_AMOUNT),
      }),
      answer: z.strictObject({ net: series(slots, -MAX_NET_KWH, MAX_NET_KWH) }),
      part: z.compile(z.strictObject({ slots: z.array(slotPart).length(slots) })),
    });
  }
  return known.get(slots)!;
}

/** Null where the plan trades nothing. */
const prices = z.array(z.int().min(-MAX_PRICE_MICROS).max(MAX_PRICE_MICROS).nullable());

export const planSchema = z.strictObject({
  version: z.literal(1),
  pricesMicros: prices,
  /** Empty unless losses grow with distance. */
  sellers: z.array(z.strictObject({ member: z.int().positive(), pricesMicros: prices })),
  /** Empty unless the tariff has a slope. */
  gridLoadWh: z.array(z.int().min(0)),
});
export type Plan = z.infer<typeof planSchema>;
