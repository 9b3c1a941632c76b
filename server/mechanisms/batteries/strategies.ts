import { InputError } from "../../core/errors.ts";
import type { DayTariff } from "../../core/tariff.ts";
import { clamp } from "../clamp.ts";
import { shareStorage } from "../storage/shared-storage.ts";
import { follow, limitsOf, storedBy } from "./battery.ts";
import type { Home, Schedule } from "./battery.ts";
import { centralOptimum } from "./central-optimum.ts";
import { playBatteryGame } from "./game.ts";

/** One day before any battery acts. */
interface BatteryDay {
  tariff: DayTariff;
  homes: readonly Home[];
}

interface Outcome {
  /** One per home. None breaks the limits of the battery that it uses. */
  schedules: Schedule[];
  /** What each home has stored at the end of the day. */
  storedWh: number[];
}

interface BatteryStrategy {
  summary: string;
  /** Whether it knows readings before they are made. */
  hindsight: boolean;
  /** Whether it plans with the next day in view, where that is given. */
  looksAhead?: boolean;
  run(today: BatteryDay, next?: BatteryDay): Outcome | Promise<Outcome>;
}

/** What each home's battery is asked to do in each slot, in Wh at the meter. */
type Wishes = readonly (readonly number[])[];

/** Each battery follows what `plan` wishes for its home, as far as its own limits allow. */
function onOwnBatteries(
  plan: (tariff: DayTariff, homes: readonly Home[]) => Wishes | Promise<Wishes>,
): BatteryStrategy["run"] {
  return async (today, next) => {
    const planned = next ? joined(today, next) : today;
    const wishes = await plan(planned.tariff, planned.homes);
    const outcomes = today.homes.map(({ netWh, battery, storedWh = 0 }, at) => {
      if (!battery) return { schedule: netWh.map(() => 0), storedWh };
      const limits = limitsOf(battery, today.tariff);
      const schedule = follow(limits, wishes[at]!.slice(0, netWh.length), storedWh);
      const level = schedule.reduce((sofar, wh) => sofar + storedBy(limits, wh), storedWh);
      return { schedule, storedWh: clamp(level, 0, limits.capacityWh) };
    });
    return {
      schedules: outcomes.map(({ schedule }) => schedule),
      storedWh: outcomes.map(({ storedWh }) => storedWh),
    };
  };
}

/** Two days as one long one. */
function joined({ tariff, homes }: BatteryDay, next: BatteryDay): BatteryDay {
  return {
    tariff: {
      ...tariff,
      slots: tariff.slots + next.tariff.slots,
      importMicros: [...tariff.importMicros, ...next.tariff.importMicros],
      exportMicros: [...tariff.exportMicros, ...next.tariff.exportMicros],
    },
    homes: homes.map((home, at) => ({ ...home, netWh: [...home.netWh, ...next.homes[at]!.netWh] })),
  };
}

/** For a strategy that knows no reserve: the battery above it. */
function aboveReserve({ battery, ...home }: Home): Home {
  if (!battery?.reserveKwh) return { ...home, battery };
  const capacityKwh = battery.capacityKwh - battery.reserveKwh;
  return { ...home, battery: { ...battery, capacityKwh, reserveKwh: 0 } };
}

export const BATTERY_STRATEGIES: ReadonlyMap<string, BatteryStrategy> = new Map(
  Object.entries<BatteryStrategy>({
    idle: {
      summary: "Batteries do nothing.",
      hindsight: false,
      run: onOwnBatteries((_, homes) => homes.map(({ netWh }) => netWh.map(() => 0))),
    },
    "self-consumption": {
      summary: "Each battery stores its own home's surplus and covers its own home's deficit.",
      hindsight: false,
      run: onOwnBatteries((_, homes) => homes.map(({ netWh }) => netWh.map((net) => -net))),
    },
    "shared-storage": {
      summary:
        "Clusters of five members pool their batteries. Each stores their own surplus there, and draws on their own share.",
      hindsight: false,
      run({ tariff, homes }) {
        const members = homes.map((home) => ({ ...aboveReserve(home), shareWh: home.storedWh }));
        const accounts = shareStorage(members, tariff.slotMinutes);
        return {
          schedules: accounts.map(({ changeWh }) => changeWh),
          storedWh: accounts.map(({ shareWh }) => shareWh),
        };
      },
    },
    "shapley-game": {
      summary: "Each owner makes their own Shapley bill as small as they can.",
      hindsight: true,
      run: onOwnBatteries((tariff, homes) => playBatteryGame(tariff, homes).schedules),
    },
    equilibrium: {
      summary: "Batteries follow the plan of the equilibrium market.",
      hindsight: true,
      run: onOwnBatteries(async (tariff, homes) => {
        const { scheduleByEquilibrium } = await import("../markets/equilibrium/battery-plan.ts");
        return scheduleByEquilibrium(tariff, homes.map(aboveReserve));
      }),
    },
    "central-optimum": {
      summary: "One planner runs all batteries for the lowest community cost. A yardstick.",
      hindsight: true,
      looksAhead: true,
      run: onOwnBatteries(centralOptimum),
    },
  }),
);

export function batteryStrategy(name: string): BatteryStrategy {
  const strategy = BATTERY_STRATEGIES.get(name);
  if (strategy) return strategy;
  const known = [...BATTERY_STRATEGIES.keys()].join(", ");
  throw new InputError(`no battery strategy is called "${name}"; choose from ${known}`);
}

export async function runDay(name: string, today: BatteryDay, next?: BatteryDay): Promise<Outcome> {
  return batteryStrategy(name).run(today, next);
}

/** The schedules of a day that stands alone. */
export async function scheduleBatteries(
  name: string,
  tariff: DayTariff,
  homes: readonly Home[],
): Promise<Schedule[]> {
  return (await runDay(name, { tariff, homes })).schedules;
}
