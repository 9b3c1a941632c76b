// What a device keeps of control. A day's record goes into its bill, and into any correction of that.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import type { DaySpan } from "../../core/calendar.ts";
import type { ControlledDay } from "../../core/control.ts";
import { DayFiles } from "../../disk/day-files.ts";
import { readStored, storedAs, writeStored } from "../../disk/stored.ts";
import type { Plan } from "../../mechanisms/control/messages.ts";

const DAY_FORMAT = { format: "commonwatt-control-day", version: 1 };
const SWITCH_FORMAT = { format: "commonwatt-control-switch", version: 1 } as const;

const energies = z.array(z.int());

export const controlledDaySchema = z.object({
  batteryWh: energies,
  loadsWh: energies,
  differenceWh: energies,
  priceMicros: z.array(z.int().nullable()),
  nextPlanWh: energies.optional(),
});

export const stateSchema = z.object({
  levelWh: z.number(),
  loads: z.array(z.object({ opened: z.int(), takenWh: z.number() }).nullable()).readonly(),
});

const daySchema = z.object({
  record: controlledDaySchema,
  /** The end of the last slot that was recorded. `loads` and `twin` are as they stood then. */
  until: z.number(),
  loads: stateSchema.shape.loads,
  /** Null if it is to start again from the real state. */
  twin: stateSchema.nullable(),
});
export type StoredDay = z.infer<typeof daySchema>;

export interface ControlRecords {
  days: Pick<DayFiles<StoredDay>, "lastDay" | "read" | "write">;
  /** Whether the member has turned control on. Setting it is durable. */
  isOn: boolean;
}

export function openControlRecords(deviceFolder: string): ControlRecords {
  const file = join(deviceFolder, "switch.json");
  const schema = storedAs(SWITCH_FORMAT).extend({ isOn: z.boolean() });
  const damaged = "this file is damaged. Delete it, and turn control on again";
  let isOn = existsSync(file) && readStored(file, schema, { damaged }).isOn;
  return {
    days: new DayFiles(join(deviceFolder, "control"), DAY_FORMAT, daySchema),
    get isOn() {
      return isOn;
    },
    set isOn(next) {
      // Off holds even if the disk fails.
      isOn &&= next;
      const content = { ...SWITCH_FORMAT, isOn: next };
      writeStored(file, content);
      isOn = next;
    },
  };
}

export function emptyRecord({ slots }: DaySpan): ControlledDay {
  const zeros = (): number[] => new Array<number>(slots).fill(0);
  const priceMicros = new Array<null>(slots).fill(null);
  return { batteryWh: zeros(), loadsWh: zeros(), differenceWh: zeros(), priceMicros };
}

/** Copies one slot from a record that may hold no other. */
export function copySlot(from: ControlledDay, to: ControlledDay, slot: number): void {
  for (const key of ["batteryWh", "loadsWh", "differenceWh"] as const) {
    to[key][slot] = from[key][slot]!;
  }
  to.priceMicros[slot] = from.priceMicros[slot]!;
}

/** What a plan that starts at a slot of a day means to draw on the next day. */
export function nextDayOf(plan: Plan, { slots }: DaySpan, slot: number): number[] {
  return plan.batteryWh.map((wh, at) => wh + plan.loadsWh[at]!).slice(slots - slot);
}
