// The setting of the paper's section V: twelve hours from 06:00, in kWh and dollars.
import { CommonwattError } from "../../core/errors.ts";
import { sum } from "../../core/units.ts";
import type { Game, SlotTerms } from "../../mechanisms/markets/equilibrium/game.ts";
import {
  exchangePrice,
  partsIn,
  solveGame,
  utilityOf,
} from "../../mechanisms/markets/equilibrium/solve.ts";
import type { Random } from "../../mechanisms/random.ts";

export const HOURS = Array.from({ length: 12 }, (_, slot) => 6 + slot);
export const ZETA = 0.1;
export const GRID_EFFICIENCY = 0.8;
export const PEER_EFFICIENCY = 0.9;

/** More than anyone drawn here wants. */
const MAX_LOAD = 20;
const MAX_ROUNDS = 10_000;

export interface Home {
  beta: number[];
  generation: number[];
}

export interface Scenario {
  homes: readonly Home[];
  /** The grid's price is gamma times the community's grid load. */
  gamma: number;
  batteryKwh: number;
}

export function drawScenario(members: number, random: Random): Scenario {
  const isPeak = (hour: number): boolean => (hour >= 9 && hour < 12) || hour >= 16;
  const homes = Array.from({ length: members }, () => ({
    beta: HOURS.map((hour) => Math.max(0, random.normal(isPeak(hour) ? 0.6 : 0.3, 0.3))),
    generation: HOURS.map(() => Math.abs(random.normal(2, 1))),
  }));
  return { homes, gamma: 0.15, batteryKwh: 10 };
}

export function withMembers(scenario: Scenario, members: number): Scenario {
  return { ...scenario, homes: scenario.homes.slice(0, members) };
}

export function withGeneration(scenario: Scenario, meanKwh: number): Scenario {
  const homes = scenario.homes.map(({ beta, generation }) => {
    return { beta, generation: generation.map((kwh) => (kwh * meanKwh) / 2) };
  });
  return { ...scenario, homes };
}

/** Who decides, and whether members can trade. */
type Regime = "exchange" | "no exchange" | "social optimum";

function gameOf({ homes, gamma, batteryKwh }: Scenario, regime: Regime): Game {
  const terms: SlotTerms = {
    gridBase: 0,
    gridSlope: gamma,
    ownSlope: gamma,
    feedIn: 0,
    // A fee above anyone's value of a kWh stops all trade.
    fee: regime === "no exchange" ? 1000 : 0,
    gridEfficiency: GRID_EFFICIENCY,
    peerEfficiency: PEER_EFFICIENCY,
    // Members reach the optimum if they pay the marginal cost 2·gamma·L and ignore their own effect
    // on it. The tiny own slope only decides how the grid load is divided among them.
    ...(regime === "social optimum" && { gridSlope: 2 * gamma, ownSlope: gamma / 1e4 }),
  };
  const battery = {
    capacity: batteryKwh,
    initial: batteryKwh / 2,
    maxPerSlot: batteryKwh,
    chargeEfficiency: 1,
    dischargeEfficiency: 1,
  };
  const hourly = (value: number): number[] => HOURS.map(() => value);
  const loads = { zeta: hourly(ZETA), minLoad: hourly(0), maxLoad: hourly(MAX_LOAD) };
  return {
    slots: HOURS.map(() => terms),
    members: homes.map((home) => ({ ...home, ...loads, battery })),
  };
}

/**
 * Section V measures welfare against the cost of generating a load L. Equation 17, which defines
 * the efficiency, takes what the grid charges for it. Neither changes what the members do.
 */
export type GridCost = "L² + 1" | "γ·L²";

/** Section V's cost of one hour's load, which doubles above 2 MW. */
export function generationCost(kwh: number): number {
  return (kwh <= 2000 ? 1 : 2) * (kwh ** 2 + 1);
}

export interface Outcome {
  /** The members' utility less the grid's cost, in each of the paper's two forms of that cost. */
  welfare: Record<GridCost, number>;
  gridLoad: number[];
  prices: number[];
  rounds: number;
}

export function play(scenario: Scenario, regime: Regime): Outcome {
  const game = gameOf(scenario, regime);
  const { converged, rounds, schedules, parts } = solveGame(game, MAX_ROUNDS);
  if (!converged) throw new CommonwattError(`a game did not converge in ${rounds} rounds`);
  const gridLoad = parts[0]!.map((part) => part.gridLoad);
  const utility = sum(game.members.map((member, at) => utilityOf(member, schedules[at]!.load)));
  const welfare = {
    "L² + 1": utility - sum(gridLoad.map(generationCost)),
    "γ·L²": utility - sum(gridLoad.map((kwh) => scenario.gamma * kwh ** 2)),
  };
  const prices = HOURS.map((_, slot) => exchangePrice(partsIn(parts, slot)));
  return { welfare, gridLoad, prices, rounds };
}
