import type { Micros, Wh } from "../../core/units.ts";
import { follow, limitsOf } from "../../mechanisms/batteries/battery.ts";
import { bestSchedule } from "../../mechanisms/batteries/best-schedule.ts";
import { playBatteryGame } from "../../mechanisms/batteries/game.ts";
import { scheduleBatteries } from "../../mechanisms/batteries/strategies.ts";
import { billDay } from "../../mechanisms/sharing/bill-day.ts";
import { SHARING_RULES } from "../../mechanisms/sharing/rules.ts";
import { internalPrices } from "./prices.ts";
import type { InternalPrices } from "./prices.ts";
import { costOf, readingsWith } from "./street.ts";
import type { Street } from "./street.ts";

export const ROUNDS = 25;
export const PRICED_RULES = ["shapley", "mid-market", "supply-demand-ratio"];

/** All that is measured on one street. Costs are in pounds. */
export interface Trial {
  /** The paper's peer-to-grid bills: each home alone, its battery on self-consumption. */
  alone: Micros[];
  /** By rule, with the batteries as the game leaves them. */
  bills: Map<string, Micros[]>;
  prices: Map<string, InternalPrices[]>;
  cost: { idle: number; selfConsumption: number; game: number; optimum: number };
  /** The cost after each round. The game's list ends where it converged. */
  byRound: { atOnce: number[]; averaged: number[]; game: number[] };
}

export async function runTrial(street: Street): Promise<Trial> {
  const { tariff, homes } = street;
  const readingsUnder = async (strategy: string): Promise<Wh[][]> =>
    readingsWith(street, await scheduleBatteries(strategy, tariff, homes));
  const selfConsuming = await readingsUnder("self-consumption");
  const game: number[] = [];
  const { schedules } = playBatteryGame(tariff, homes, (sofar) => {
    game.push(costOf(street, readingsWith(street, sofar)));
  });
  const played = readingsWith(street, schedules);
  return {
    alone: billDay("grid-only", tariff, selfConsuming).bills,
    bills: new Map(
      [...SHARING_RULES.keys()].map((rule) => [rule, billDay(rule, tariff, played).bills]),
    ),
    prices: new Map(PRICED_RULES.map((rule) => [rule, internalPrices(rule, tariff, played)])),
    cost: {
      idle: costOf(street, await readingsUnder("idle")),
      selfConsumption: costOf(street, selfConsuming),
      game: game.at(-1)!,
      optimum: costOf(street, await readingsUnder("central-optimum")),
    },
    byRound: {
      atOnce: priceTakingCosts(street, ROUNDS, () => 1),
      averaged: priceTakingCosts(street, ROUNDS, (round) => 1 / round),
      game,
    },
  };
}

// The game as the paper plays it: all owners answer the internal prices at once, as if their own
// answer did not move them. A step of one replaces each schedule by its answer; 1/round averages.

/** The community's cost after each round. */
function priceTakingCosts(
  street: Street,
  rounds: number,
  stepOf: (round: number) => number,
): number[] {
  const { tariff, homes } = street;
  let schedules = homes.map(({ netWh }) => netWh.map(() => 0));
  return Array.from({ length: rounds }, (_, done) => {
    const prices = internalPrices("shapley", tariff, readingsWith(street, schedules));
    const step = stepOf(done + 1);
    schedules = homes.map(({ netWh, battery }, home) => {
      const schedule = schedules[home]!;
      if (!battery) return schedule;
      const limits = limitsOf(battery, tariff);
      const tiers = prices.map(({ buy, sell }, slot) => [
        { toWh: -netWh[slot]!, price: sell },
        { toWh: Infinity, price: buy },
      ]);
      const answer = bestSchedule(limits, tiers);
      return follow(
        limits,
        schedule.map((wh, slot) => wh + step * (answer[slot]! - wh)),
      );
    });
    return costOf(street, readingsWith(street, schedules));
  });
}
