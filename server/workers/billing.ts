import type { DayTariff, NetReadings } from "../core/tariff.ts";
import { billDay } from "../mechanisms/sharing/bill-day.ts";
import type { DayBills } from "../mechanisms/sharing/bill-day.ts";
import { canonicalOrder } from "../mechanisms/sharing/canonical-order.ts";
import { slotsOf } from "../mechanisms/sharing/slots.ts";
import { inThread } from "./pool.ts";

/** With fewer members a day is billed sooner than it is sent to another thread. */
const FEWEST_MEMBERS = 24;

/** Small tasks keep the threads evenly busy. */
const SLOTS_PER_TASK = 2;

/** The same integers as `billDay`, with the Shapley values of a large day spread over the cores. */
export async function billDayInParallel(
  rule: string,
  tariff: DayTariff,
  readings: readonly NetReadings[],
): Promise<DayBills> {
  if (rule !== "shapley" || readings.length < FEWEST_MEMBERS) {
    return billDay(rule, tariff, readings);
  }
  const waiting = slotsOf(tariff, canonicalOrder(readings).sorted).filter((slot) => slot.sharedWh);
  const shares = new Map<number, number[]>();
  const tasks: Promise<void>[] = [];
  while (waiting.length > 0) {
    const slots = waiting.splice(0, SLOTS_PER_TASK);
    const task = inThread("splitSlots", rule, tariff, slots).then((results) => {
      slots.forEach((slot, position) => shares.set(slot.index, results[position]!));
    });
    tasks.push(task);
  }
  await Promise.all(tasks);
  return billDay(rule, tariff, readings, (slot) => shares.get(slot.index)!);
}

export const PARALLEL_BILLER = { billDay: billDayInParallel };
