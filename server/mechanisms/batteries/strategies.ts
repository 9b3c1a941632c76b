import { InputError } from "../../core/errors.ts";
import type { DayTariff } from "../../core/tariff.ts";
import { shareStorage } from "../storage/shared-storage.ts";
import { follow, limitsOf } from "./battery.ts";
import type { Home, Schedule } from "./battery.ts";
import { centralOptimum } from "./central-optimum.ts";
import { playBatteryGame } from "./game.ts";

interface BatteryStrategy {
  summary: string;
  /** One schedule per home. None breaks the limits of the battery that it uses. */
  schedule(tariff: DayTariff, homes: readonly Home[]): Schedule[] | Promise<Schedule[]>;
}

/** What each home's battery is asked to do in each slot, in Wh at the meter. */
type Wishes = readonly (readonly number[])[];

const idle = ({ netWh }: Home): Schedule => netWh.map(() => 0);

/** Each battery follows what `plan` wishes for its home, as far as its own limits allow. */
function onOwnBatteries(
  plan: (tariff: DayTariff, homes: readonly Home[]) => Wishes | Promise<Wishes>,
): BatteryStrategy["schedule"] {
  return async (tariff, homes) => {
    const wishes = await plan(tariff, homes);
    return homes.map((home, at) =>
      home.battery ? follow(limitsOf(home.battery, tariff), wishes[at]!) : idle(home),
    );
  };
}

export const BATTERY_STRATEGIES: ReadonlyMap<string, BatteryStrategy> = new Map(
  Object.entries<BatteryStrategy>({
    idle: {
      summary: "Batteries do nothing.",
      schedule: (_, homes) => homes.map(idle),
    },
    "self-consumption": {
      summary: "Each battery stores its own home's surplus and covers its own home's deficit.",
      schedule: onOwnBatteries((_, homes) => homes.map(({ netWh }) => netWh.map((net) => -net))),
    },
    "shared-storage": {
      summary:
        "Clusters of five members pool their batteries. Each stores their own surplus there, and draws on their own share.",
      schedule: ({ slotMinutes }, homes) =>
        shareStorage(homes, slotMinutes).map(({ changeWh }) => changeWh),
    },
    "shapley-game": {
      summary: "Each owner makes their own Shapley bill as small as they can.",
      schedule: onOwnBatteries((tariff, homes) => playBatteryGame(tariff, homes).schedules),
    },
    equilibrium: {
      summary: "Batteries follow the plan of the equilibrium market.",
      schedule: onOwnBatteries(async (tariff, homes) => {
        const { scheduleByEquilibrium } = await import("../markets/equilibrium/battery-plan.ts");
        return scheduleByEquilibrium(tariff, homes);
      }),
    },
    "central-optimum": {
      summary: "One planner runs all batteries for the lowest community cost. A yardstick.",
      schedule: onOwnBatteries(centralOptimum),
    },
  }),
);

export function batteryStrategy(name: string): BatteryStrategy {
  const strategy = BATTERY_STRATEGIES.get(name);
  if (strategy) return strategy;
  const known = [...BATTERY_STRATEGIES.keys()].join(", ");
  throw new InputError(`no battery strategy is called "${name}"; choose from ${known}`);
}

export async function scheduleBatteries(
  name: string,
  tariff: DayTariff,
  homes: readonly Home[],
): Promise<Schedule[]> {
  return batteryStrategy(name).schedule(tariff, homes);
}
