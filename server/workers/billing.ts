import type { DayTariff, NetReadings } from "../core/tariff.ts";
import { billOwnDay } from "../mechanisms/own-supply/bill-own-day.ts";
import type { OwnDay } from "../mechanisms/own-supply/pool.ts";
import type { OwnTerms } from "../mechanisms/own-supply/terms.ts";
import { billDay } from "../mechanisms/sharing/bill-day.ts";
import type { DayBills } from "../mechanisms/sharing/bill-day.ts";
import { canonicalOrder } from "../mechanisms/sharing/canonical-order.ts";
import { slotsOf } from "../mechanisms/sharing/slots.ts";
import { inThread } from "./pool.ts";
import { rememberLast } from "./remember-last.ts";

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
  if (!isSplitInParallel(rule, readings.length)) return billDay(rule, tariff, readings);
  const shares = await sharesInParallel(rule, tariff, readings);
  return billDay(rule, tariff, readings, (slot) => shares.get(slot.index)!);
}

export function isSplitInParallel(rule: string, members: number): boolean {
  return rule === "shapley" && members >= FEWEST_MEMBERS;
}

/** By slot, with the members in their canonical order. */
export function sharesInParallel(
  rule: string,
  tariff: DayTariff,
  readings: readonly NetReadings[],
): Promise<Map<number, number[]>> {
  return sharesBySlot(rule, tariff, canonicalOrder(readings).sorted);
}

const sharesBySlot = rememberLast(splitInParallel);

async function splitInParallel(
  rule: string,
  tariff: DayTariff,
  readings: readonly NetReadings[],
): Promise<Map<number, number[]>> {
  const waiting = slotsOf(tariff, readings).filter((slot) => slot.sharedWh);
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
  return shares;
}

/** The Shapley values of a large day take long enough to hold up a service. */
export async function billOwnDayInBackground(
  terms: OwnTerms,
  days: readonly OwnDay[],
): Promise<DayBills> {
  return isSplitInParallel(terms.sharing, days.length)
    ? inThread("billOwnDay", terms, days)
    : billOwnDay(terms, days);
}

export const PARALLEL_BILLER = { billDay: billDayInParallel, billOwnDay: billOwnDayInBackground };
