// What the service keeps of its live steps: enough to show today, and to plan after a restart.
import { join } from "node:path";
import { z } from "zod";
import { MODES } from "../../core/control.ts";
import { DayFiles } from "../../disk/day-files.ts";
import { planSchema } from "../../mechanisms/control/messages.ts";

const FORMAT = { format: "commonwatt-control-steps", version: 1 };

/** The last step of a slot. Energy is over the whole slot, at the power of that moment. */
const stepSchema = z.object({
  priceMicros: z.int().nullable(),
  drawnWh: z.int(),
  fedWh: z.int(),
  batteriesWh: z.int(),
  /** The homes that were measured or estimated, and what they drew without batteries and loads. */
  homes: z.int(),
  homesWh: z.int(),
  loadsWh: z.int(),
  estimatedHomes: z.int(),
  /** By member id, for homes that have something to steer. */
  statuses: z.array(
    z.object({
      id: z.string(),
      mode: z.enum(MODES),
      batteryWh: z.int().nullable(),
      loadsWh: z.int(),
      chargePercent: z.int().nullable(),
    }),
  ),
});
export type StepRecord = z.infer<typeof stepSchema>;

const daySchema = z.object({
  /** For each slot. Null where there was no step. */
  steps: z.array(stepSchema.nullable()),
  /** The latest plan of each home in the last step, from `slot` on. */
  plans: z.array(planSchema.extend({ id: z.string(), slot: z.int() })),
});
export type DaySteps = z.infer<typeof daySchema>;

export function openSteps(state: string): DayFiles<DaySteps> {
  return new DayFiles(join(state, "control", "steps"), FORMAT, daySchema);
}
