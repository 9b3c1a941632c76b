// The entry of a thread that schedules batteries.
import { CommonwattError } from "../core/errors.ts";
import type { DayTariff } from "../core/tariff.ts";
import type { Home, Schedule } from "../mechanisms/batteries/battery.ts";
import { scheduleBatteries } from "../mechanisms/batteries/strategies.ts";

interface PlanTask {
  strategy: string;
  tariff: DayTariff;
  homes: Home[];
}

/** A failure is part of the answer, since an error loses its class between threads. */
export type Planned = { schedules: Schedule[] } | { failure: string };

export default async function planBatteries({
  strategy,
  tariff,
  homes,
}: PlanTask): Promise<Planned> {
  try {
    return { schedules: await scheduleBatteries(strategy, tariff, homes) };
  } catch (error) {
    if (error instanceof CommonwattError) return { failure: error.message };
    throw error;
  }
}
