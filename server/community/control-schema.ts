// The keys for batteries, deferrable loads and their control.
import { z } from "zod";
import { CONTROLS } from "../core/control.ts";
import type { DeferrableLoad } from "../core/control.ts";
import { kwhToWh } from "../core/units.ts";
import { windowWh } from "../mechanisms/control/deferrable.ts";
import { clockWindow, minutesOf } from "../mechanisms/markets/clock.ts";
import { oneOf } from "../meters/settings.ts";
import type { KeyPath, SettingsFile } from "./settings-file.ts";

const MAX_LOADS = 16;

const efficiency = z.number().gt(0).max(1);

const battery = z
  .strictObject({
    capacityKwh: z.number().min(0).max(1e6),
    powerKw: z.number().min(0).max(1e6),
    chargeEfficiency: efficiency.default(0.95),
    dischargeEfficiency: efficiency.default(0.95),
    reserveKwh: z.number().min(0).optional(),
    wearPerKwh: z.number().min(0).max(1000).optional(),
  })
  .refine(({ reserveKwh = 0, capacityKwh }) => reserveKwh <= capacityKwh, {
    path: ["reserveKwh"],
    error: "must not be above capacityKwh",
  });

const load = z
  .strictObject({
    name: z.string().trim().min(1).max(200).optional(),
    energyKwh: z.number().positive().max(10_000),
    powerKw: z.number().positive().max(10_000),
    from: clockWindow.shape.from.default("00:00"),
    to: clockWindow.shape.to.default("24:00"),
  })
  .refine(({ from, to }) => from !== to, "from and to must differ");

export const equipmentKeys = {
  battery: battery.optional(),
  deferrable: z.array(load, "expected a list of loads").max(MAX_LOADS).optional(),
};

export const controlKeys = {
  control: oneOf(CONTROLS).default("none"),
  importLimitKw: z.number().positive().max(1e6).optional(),
};

/** Refuses a load that could not meet its deadline. */
export function deferrableOf(
  file: SettingsFile,
  path: KeyPath,
  written: readonly z.infer<typeof load>[],
  slotMinutes: number,
): DeferrableLoad[] {
  return written.map(({ from, to, ...rest }, index) => {
    const each = { ...rest, fromMinute: minutesOf(from), toMinute: minutesOf(to) };
    const mostWh = windowWh(each, slotMinutes);
    if (kwhToWh(each.energyKwh) <= mostWh) return each;
    throw file.error(
      [...path, index, "energyKwh"],
      `${each.energyKwh} kWh do not fit: at ${each.powerKw} kW, the whole slots from ${from} to ${to} hold ${mostWh / 1000} kWh`,
    );
  });
}
