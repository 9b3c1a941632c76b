import { z } from "zod";
import type { SlotMinutes } from "../../../core/calendar.ts";
import { kwhToWh } from "../../../core/units.ts";
import type { Wh } from "../../../core/units.ts";
import { clockWindow } from "../clock.ts";

const amount = z.number().min(0).max(1e9);

/** The grid's terms. With none given, trading is open in every slot that has any demand. */
export const settings = z.strictObject({
  /** Trading opens only while the bids add up to more than this. */
  gridCapacityKw: amount.default(0),
  /** Trading stops for the day once this much has changed hands. */
  tradedCapKwh: amount.optional(),
  /** Trading is closed outside these local times. */
  peak: clockWindow.optional(),
  /** Neutral members sell only when demand exceeds surplus by this much: 1/λ − 1. */
  minShortfallKwh: amount.default(0),
  /** The most that one member may sell as a cut. By default it follows from equation 3.7. */
  maxCutKw: amount.optional(),
});
export type Settings = z.output<typeof settings>;

export const preferences = z.strictObject({
  /** The member's threshold: by how much they will lower their use if the cut is sold. */
  cutKw: amount.default(0),
  /** The local times at which they will lower it. By default, all day. */
  cutHours: clockWindow.optional(),
});
export type Preferences = z.output<typeof preferences>;

export function whPerSlot(powerKw: number, slotMinutes: SlotMinutes): Wh {
  return kwhToWh((powerKw * slotMinutes) / 60);
}
