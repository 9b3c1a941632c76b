// A home as the service reaches it in a live step, in this process or far away.
import { z } from "zod";
import { MODES } from "../../core/control.ts";
import { MAX_SLOT_WH } from "../../core/units.ts";
import {
  answerSchema,
  instructionSchema,
  outlookSchema,
  planSchema,
  questionSchema,
} from "../../mechanisms/control/messages.ts";
import type { Answer, Outlook, Plan, Question } from "../../mechanisms/control/messages.ts";

const energy = z.int().min(-MAX_SLOT_WH).max(MAX_SLOT_WH);

const resultSchema = instructionSchema.extend({
  currency: z.string().regex(/^[A-Z]{3}$/),
  /** How much of what homes draw is fed in by their neighbours, from 0 to 1. */
  neighboursShare: z.number().min(0).max(1),
});
/** How a step has ended, for one home. */
export type StepResult = z.infer<typeof resultSchema>;

const statusSchema = z.strictObject({
  mode: z.enum(MODES),
  /** What it does from now on, as energy over a whole slot. Null without a battery. */
  batteryWh: energy.nullable(),
  loadsWh: energy,
  /** Null unless the member lets the service show it. */
  chargePercent: z.int().min(0).max(100).nullable(),
});
export type Status = z.infer<typeof statusSchema>;

export interface LiveHome {
  plan(outlook: Outlook): Plan | Promise<Plan>;
  answer(question: Question): Answer | Promise<Answer>;
  follow(result: StepResult): Status | Promise<Status>;
}

export const CONTROL_METHODS = {
  plan: { params: outlookSchema, result: planSchema },
  answer: { params: questionSchema, result: answerSchema },
  follow: { params: resultSchema, result: statusSchema },
} satisfies Record<keyof LiveHome, { params: z.ZodType; result: z.ZodType }>;

/** The answer of a home that draws the same at every price. */
export function fixedAnswer(
  { pricesMicros }: Question,
  homeWh: number | null,
  { batteryWh = 0, loadsWh = 0 } = {},
): Answer {
  return {
    homeWh,
    drawsWh: pricesMicros.map(() => batteryWh + loadsWh),
    loadsWh: pricesMicros.map(() => loadsWh),
    hasOutlook: true,
  };
}

export const NO_PLAN: Plan = { batteryWh: [], loadsWh: [] };
