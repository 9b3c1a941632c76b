// The entry of a billing thread.
import type { DayTariff } from "../core/tariff.ts";
import { sharingRule } from "../mechanisms/sharing/rules.ts";
import type { Slot } from "../mechanisms/sharing/slots.ts";

interface SplitTask {
  rule: string;
  tariff: DayTariff;
  slots: Slot[];
}

/** The members' shares in each of the slots. */
export default function splitSlots({ rule: name, tariff, slots }: SplitTask): number[][] {
  const rule = sharingRule(name);
  if (rule.kind !== "per-slot") throw new TypeError(`${name} does not split slots`);
  return slots.map((slot) => rule.split(slot, tariff));
}
