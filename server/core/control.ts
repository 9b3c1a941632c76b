// What a member has to control, and the record of what it did.
import type { PriceMicros, Wh } from "./units.ts";

export const CONTROLS = ["none", "coordinated"] as const;
export type Control = (typeof CONTROLS)[number];

/** Energy that is needed each day, at any time within a window. */
export interface DeferrableLoad {
  name?: string | undefined;
  energyKwh: number;
  powerKw: number;
  /** Minutes after midnight on the wall. A window that ends before it starts runs past midnight. */
  fromMinute: number;
  toMinute: number;
}

/** What a bill needs to know of control, for each slot of a member's day. Their meter key signs it. */
export interface ControlRecord {
  /** What battery and loads drew, less what they would have drawn with no control. */
  differenceWh: readonly Wh[];
  /** The real-time price that the device was told. Null where it heard none. */
  priceMicros: readonly (PriceMicros | null)[];
}

/** What a member's battery and deferrable loads drew in each slot of a day, at the meter. */
export interface Draws {
  batteryWh: Wh[];
  loadsWh: Wh[];
}

export interface ControlledDay extends Draws, ControlRecord {
  differenceWh: Wh[];
  priceMicros: (PriceMicros | null)[];
  /** What both together were to draw on the next day, as planned before that day's gate. */
  nextPlanWh?: Wh[] | undefined;
}

/**
 * How a home takes part in a live step. It is `steering` by the community's price, `advising` while
 * its member has control off, in `fallback` to self-consumption without a price, `released` to its
 * inverter without sound measurements, or only `measuring`, with nothing to steer.
 */
export const MODES = ["steering", "advising", "fallback", "released", "measuring"] as const;
export type Mode = (typeof MODES)[number];
