import { seededRandom } from "../../mechanisms/random.ts";
import { drawMicrogrids } from "./microgrids.ts";
import type { Microgrid, Population } from "./microgrids.ts";
import { playYear } from "./year.ts";
import type { Outcome, Scenario } from "./year.ts";

export const ROUNDS = [10, 30, 50, 70, 90];

/** In a cluster of one, each microgrid keeps its battery to itself. */
export const CLUSTER_SIZES = [1, 2, 5, 10];

const PAPER = { strategy: "scored", lateEntry: true } as const;
const PLAIN = { gates: ["day-ahead"], settings: PAPER } as const;
const STORING = { ...PLAIN, clusterSize: 5, buysAhead: true } as const;

export const SCENARIOS = {
  runTime: { label: "Run-time, with the grid alone", gates: [] },
  oneAuction: { ...PLAIN, label: "One auction", settings: { ...PAPER, lotsPerOffer: 1 } },
  manyAuctions: { ...PLAIN, label: "Many auctions" },
  risingBids: { ...PLAIN, label: "Many auctions, bids only rise", settings: {} },
  storage: { label: "Storage, no auction", gates: [], clusterSize: 5 },
  ownSurplus: { ...STORING, label: "Day-ahead, storing own surplus", buysAhead: false },
  dayAhead: { ...STORING, label: "Day-ahead, buying to store" },
  weekAhead: { ...STORING, label: "Week-ahead, buying to store", gates: ["week-ahead"] },
  foresight: { ...STORING, label: "Perfect forecast, buying to store", gates: ["actual"] },
} as const satisfies Record<string, Scenario & { label: string }>;

export type ScenarioName = keyof typeof SCENARIOS;
export type Outcomes = Record<ScenarioName, Outcome>;

/** Every experiment on one seed's microgrids and weather. */
export interface Trial extends Outcomes {
  byRounds: Outcome[];
  byClusterSize: Outcome[];
  /** With plants sized on their best day, the other reading of the paper's 70%. */
  smallerPlants: Outcomes;
}

export function runTrial(population: Omit<Population, "sizedOn">, seed: number): Trial {
  const usual = drawMicrogrids({ ...population, sizedOn: "mean day" }, seededRandom(seed));
  const smaller = drawMicrogrids({ ...population, sizedOn: "best day" }, seededRandom(seed));
  return {
    ...playScenarios(usual, seed),
    byRounds: ROUNDS.map((rounds) =>
      playYear(usual, { ...PLAIN, settings: { ...PAPER, rounds } }, seed),
    ),
    byClusterSize: CLUSTER_SIZES.map((clusterSize) =>
      playYear(usual, { ...STORING, clusterSize }, seed),
    ),
    smallerPlants: playScenarios(smaller, seed),
  };
}

function playScenarios(microgrids: readonly Microgrid[], seed: number): Outcomes {
  const entries = Object.entries(SCENARIOS).map(([name, scenario]) => {
    return [name, playYear(microgrids, scenario, seed)];
  });
  return Object.fromEntries(entries) as Outcomes;
}
