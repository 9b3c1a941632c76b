// The genetic algorithm against an exact solver, for one buyer at a time. The solver shares no
// code with the market: it tries every set of k sellers in range, and finds each set's shares by
// bisection on their common marginal cost. It may split a Wh, so no clearing can beat it.
import { sum } from "../../core/units.ts";
import { findBreaches } from "../../mechanisms/markets/breaches.ts";
import type { Trade } from "../../mechanisms/markets/market.ts";
import { settings as nearestSettings } from "../../mechanisms/markets/nearest/settings.ts";
import type { Settings } from "../../mechanisms/markets/nearest/settings.ts";
import type { Random } from "../../mechanisms/random.ts";
import { bookOf, BUY_MICROS, drawScenario, trade } from "./scenario.ts";
import type { Scenario } from "./scenario.ts";

/** By k, the most sellers that the exact solver gets through quickly. */
const MOST_SELLERS = { 2: 120, 3: 40, 4: 24 };

export interface Trial {
  /** How far the algorithm's cost lies above the optimum, as a fraction of it. */
  gap: number;
  /** The last generation that lowered the cost. The first population is generation 0. */
  generations: number;
  /** The lowest cost in each generation, over the optimum. */
  progress: number[];
  keepsConstraints: boolean;
}

/** A seller in range, in kWh and millionths per kWh. */
interface Supply {
  weight: number;
  maxKwh: number;
}

/**
 * Draws a case and solves it both ways. In half of the cases the better a seller's price and place,
 * the less they have, so that few can be ruled out and the search has real work.
 */
export function runTrial(random: Random): Trial {
  const maxSellers = random.int(2, 4) as keyof typeof MOST_SELLERS;
  const settings = nearestSettings.parse({
    maxSellers,
    maxSharePercent: [100, 75, 50][random.int(0, 2)],
    priceRisePerKwh: [0, 0.002][random.int(0, 1)],
  });
  const scenario = drawScenario(random.int(7, MOST_SELLERS[maxSellers]), 1, random);
  if (random.int(0, 1) === 1) {
    scenario.sellers.forEach((seller, id) => {
      const scale = weightOf(scenario, settings, id) / gridWeightOf(settings);
      seller.wh = Math.ceil((2 * scale * random.uniform(0.9, 1.1) * needOf(scenario)) / maxSellers);
    });
  }

  const { trades, searches } = trade(scenario, settings);
  const optimum = exactCost(scenario, settings);
  const costs = searches[0]!;
  return {
    gap: costOfTrades(scenario, settings, trades) / optimum - 1,
    generations: costs.indexOf(costs.at(-1)!),
    progress: costs.map((nanos) => nanos / 1000 / optimum),
    keepsConstraints: keepsConstraints(scenario, settings, trades),
  };
}

function exactCost(scenario: Scenario, settings: Settings): number {
  const rise = settings.priceRisePerKwh * 1e6;
  const supplies = scenario.sellers.flatMap(({ wh, askMicros }, id): Supply[] => {
    if (metresTo(scenario, id) > settings.maxDistanceMetres) return [];
    const belowGridKwh = (BUY_MICROS - askMicros) / rise;
    const maxKwh = Math.min(wh / 1000, shareWhOf(scenario, settings) / 1000, belowGridKwh);
    return [{ weight: weightOf(scenario, settings, id), maxKwh }];
  });
  const size = Math.min(settings.maxSellers, supplies.length);
  const search = (chosen: Supply[], from: number): number => {
    if (chosen.length === size) {
      return costOfSet(chosen, needOf(scenario) / 1000, rise, gridWeightOf(settings));
    }
    let lowest = Infinity;
    for (let next = from; next < supplies.length; next++) {
      lowest = Math.min(lowest, search([...chosen, supplies[next]!], next + 1));
    }
    return lowest;
  };
  return search([], 0);
}

/**
 * By duality, the set's least cost is the greatest value over m ≤ g of
 *   m·need + Σⱼ min over x of (uⱼ + γ·x − m)·x,
 * whose slope is the need less the supply at m.
 */
function costOfSet(set: Supply[], needKwh: number, rise: number, gridWeight: number): number {
  const supplyAt = (level: number, { weight, maxKwh }: Supply): number =>
    level <= weight ? 0 : Math.min(maxKwh, (level - weight) / (2 * rise));
  let low = 0;
  let high = gridWeight;
  while (high - low > 0.01) {
    const level = (low + high) / 2;
    let suppliedKwh = 0;
    for (const supply of set) suppliedKwh += supplyAt(level, supply);
    if (suppliedKwh < needKwh) low = level;
    else high = level;
  }
  const terms = set.map((supply) => {
    const kwh = supplyAt(low, supply);
    return (supply.weight + rise * kwh - low) * kwh;
  });
  return low * needKwh + sum(terms);
}

function costOfTrades(scenario: Scenario, settings: Settings, trades: readonly Trade[]): number {
  const bought = trades.map(({ offer, wh, priceMicros }) => {
    return wh * (priceMicros + distanceWeight(settings, metresTo(scenario, offer)));
  });
  const unmetWh = needOf(scenario) - sum(trades.map(({ wh }) => wh));
  return (sum(bought) + unmetWh * gridWeightOf(settings)) / 1000;
}

function keepsConstraints(scenario: Scenario, settings: Settings, trades: Trade[]): boolean {
  const isAllowed = ({ offer, wh, priceMicros }: Trade): boolean =>
    metresTo(scenario, offer) <= settings.maxDistanceMetres &&
    wh <= shareWhOf(scenario, settings) &&
    priceMicros < BUY_MICROS;
  const breaches = findBreaches(bookOf(scenario), { trades, pricesMicros: [], gridLoadWh: [] });
  return breaches.length === 0 && trades.length <= settings.maxSellers && trades.every(isAllowed);
}

function needOf({ buyers }: Scenario): number {
  return buyers[0]!.wh;
}

function shareWhOf(scenario: Scenario, settings: Settings): number {
  return Math.ceil((needOf(scenario) * settings.maxSharePercent) / 100);
}

function metresTo({ sellers, buyers }: Scenario, seller: number): number {
  const from = buyers[0]!.location;
  const to = sellers[seller]!.location;
  return Math.hypot(to.x - from.x, to.y - from.y);
}

function distanceWeight(settings: Settings, metres: number): number {
  return settings.distanceWeightPerKm * 1000 * metres;
}

function weightOf(scenario: Scenario, settings: Settings, seller: number): number {
  const { askMicros } = scenario.sellers[seller]!;
  return askMicros + distanceWeight(settings, metresTo(scenario, seller));
}

function gridWeightOf(settings: Settings): number {
  return BUY_MICROS + distanceWeight(settings, settings.maxDistanceMetres);
}
