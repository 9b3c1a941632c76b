import type { DaySpan } from "../../core/calendar.ts";
import type { Battery } from "../../core/community.ts";
import type { Wh } from "../../core/units.ts";

/** What a battery adds to its owner's net energy in each slot: positive while it charges. */
export type Schedule = Wh[];

/** One member's day before any battery acts. */
export interface Home {
  netWh: readonly Wh[];
  battery?: Battery | undefined;
}

/** A battery's limits in a day's units. Power is measured at the meter, capacity in the cells. */
export interface Limits {
  capacityWh: number;
  slotWh: Wh;
  chargeEfficiency: number;
  dischargeEfficiency: number;
}

/** Keeps a bound such as 899.9999999999999 Wh from being rounded down to 899. */
const SLACK_WH = 1e-7;

const wholeWhDown = (wh: number): Wh => Math.floor(wh + SLACK_WH);

export function limitsOf(battery: Battery, { slotMinutes }: DaySpan): Limits {
  return {
    capacityWh: battery.capacityKwh * 1000,
    slotWh: wholeWhDown((battery.powerKw * 1000 * slotMinutes) / 60),
    chargeEfficiency: battery.chargeEfficiency,
    dischargeEfficiency: battery.dischargeEfficiency,
  };
}

/** The change in the stored energy when the meter sees `wh`. */
function storedBy(limits: Limits, wh: number): number {
  return wh > 0 ? wh * limits.chargeEfficiency : wh / limits.dischargeEfficiency;
}

/** What the meter sees when the stored energy changes by `storedWh`. */
export function meteredFor(limits: Limits, storedWh: number): number {
  return storedWh > 0 ? storedWh / limits.chargeEfficiency : storedWh * limits.dischargeEfficiency;
}

/**
 * What a battery that is empty at midnight does when asked for `wishes`: whole Wh, cut back wherever
 * its power, its capacity or its charge is not enough.
 */
export function follow(limits: Limits, wishes: readonly number[]): Schedule {
  let level = 0;
  return wishes.map((wish) => {
    const room = wholeWhDown((limits.capacityWh - level) / limits.chargeEfficiency);
    const stock = wholeWhDown(level * limits.dischargeEfficiency);
    const most = Math.max(0, Math.min(limits.slotWh, wish > 0 ? room : stock));
    const wh = Math.sign(wish) * Math.min(Math.round(Math.abs(wish)), most) + 0;
    level += storedBy(limits, wh);
    return wh;
  });
}
