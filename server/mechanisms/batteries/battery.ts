import type { DaySpan } from "../../core/calendar.ts";
import type { Battery } from "../../core/community.ts";
import { toPriceMicros } from "../../core/units.ts";
import type { PriceMicros, Wh } from "../../core/units.ts";

/** What a battery adds to its owner's net energy in each slot: positive while it charges. */
export type Schedule = Wh[];

/** One member's day before any battery acts. */
export interface Home {
  netWh: readonly Wh[];
  battery?: Battery | undefined;
  /** What the battery holds above its reserve as the day begins. Nothing by default. */
  storedWh?: number | undefined;
}

/** A battery's limits in a day's units. Power is measured at the meter, capacity in the cells. */
export interface Limits {
  /** Above the owner's reserve. Levels count from that too. */
  capacityWh: number;
  slotWh: Wh;
  chargeEfficiency: number;
  dischargeEfficiency: number;
  /** The cost of wear, for each kWh that the battery delivers. */
  wearMicros: PriceMicros;
}

/** Keeps a bound such as 899.9999999999999 Wh from being rounded down to 899. */
const SLACK_WH = 1e-7;

const wholeWhDown = (wh: number): Wh => Math.floor(wh + SLACK_WH);

export function limitsOf(battery: Battery, { slotMinutes }: Pick<DaySpan, "slotMinutes">): Limits {
  return {
    capacityWh: (battery.capacityKwh - (battery.reserveKwh ?? 0)) * 1000,
    slotWh: wholeWhDown((battery.powerKw * 1000 * slotMinutes) / 60),
    chargeEfficiency: battery.chargeEfficiency,
    dischargeEfficiency: battery.dischargeEfficiency,
    wearMicros: toPriceMicros(battery.wearPerKwh ?? 0),
  };
}

/** The change in the stored energy when the meter sees `wh`. */
export function storedBy(limits: Limits, wh: number): number {
  return wh > 0 ? wh * limits.chargeEfficiency : wh / limits.dischargeEfficiency;
}

/** What the meter sees when the stored energy changes by `storedWh`. */
export function meteredFor(limits: Limits, storedWh: number): number {
  return storedWh > 0 ? storedWh / limits.chargeEfficiency : storedWh * limits.dischargeEfficiency;
}

/** A wish in whole Wh, cut back where the battery's power, its room or its charge is not enough. */
export function withinReach(limits: Limits, levelWh: number, wish: number): Wh {
  const available =
    wish > 0
      ? (limits.capacityWh - levelWh) / limits.chargeEfficiency
      : levelWh * limits.dischargeEfficiency;
  const most = Math.max(0, Math.min(limits.slotWh, wholeWhDown(available)));
  return Math.sign(wish) * Math.min(Math.round(Math.abs(wish)), most) + 0;
}

/** What a battery that starts at `storedWh` does when asked for `wishes`. */
export function follow(limits: Limits, wishes: readonly number[], storedWh = 0): Schedule {
  let level = storedWh;
  return wishes.map((wish) => {
    const wh = withinReach(limits, level, wish);
    level += storedBy(limits, wh);
    return wh;
  });
}
