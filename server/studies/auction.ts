import { seededRandom } from "../mechanisms/random.ts";
import { CLUSTER_SIZES, ROUNDS, SCENARIOS, runTrial } from "./auction/experiments.ts";
import type { Outcomes, ScenarioName, Trial } from "./auction/experiments.ts";
import { findingsOf } from "./auction/findings.ts";
import { GRID_PRICE, auctionPrice, clusterGain, costSaving } from "./auction/measures.ts";
import { auctionSaving, meanOf, pricePaid, priceSaving } from "./auction/measures.ts";
import { EXPORT_MICROS, STORE_HOURS } from "./auction/year.ts";
import type { Outcome } from "./auction/year.ts";
import type { Chart, Study, Table } from "./study.ts";

/** Periods begin on days of the year: near the equinoxes and solstices. */
const FULL = { seeds: 3, microgrids: 100, starts: [77, 168, 259, 350], days: 7, historyDays: 56 };
const QUICK = { seeds: 2, microgrids: 15, starts: [77, 168], days: 2, historyDays: 14 };

export const study: Study = async ({ quick, seed, onProgress }) => {
  const { seeds, microgrids, starts, days, historyDays } = quick ? QUICK : FULL;
  const periods = starts.map((start) => Array.from({ length: days }, (_, day) => start + day));
  const random = seededRandom(seed);
  const trials = Array.from({ length: seeds }, (_, index) => {
    const trial = runTrial({ microgrids, periods, historyDays }, random.int(0, 2 ** 31 - 1));
    onProgress?.(index + 1, seeds);
    return trial;
  });
  return {
    title: "Sellers' auctions with shared storage",
    paper:
      "Siozios and Siskos, A Low-Complexity Framework for Distributed Energy Market Targeting Smart-Grid",
    setting: settingOf(quick ? QUICK : FULL),
    seeds,
    findings: findingsOf(trials),
    tables: [
      scenarioTable("Scenarios", trials, (trial) => trial),
      scenarioTable("Scenarios with the smaller plants", trials, (trial) => trial.smallerPlants),
    ],
    charts: [auctionChart(trials), roundChart(trials), clusterChart(trials), horizonChart(trials)],
  };
};

function settingOf({ microgrids, starts, days, historyDays }: typeof FULL): string {
  return [
    `${microgrids} microgrids from the paper's five building templates, hourly, in ${starts.length}`,
    `periods of ${days} days across a year of generated weather and demand.`,
    "On its mean day a microgrid's PV and wind yield 70% of its highest daily demand.",
    "The smaller plants, another reading of the paper, yield that only on their best day.",
    `The grid sells at ${GRID_PRICE.toFixed(2)} and buys at ${(EXPORT_MICROS / 1e6).toFixed(2)}.`,
    "Funds start at 60% of the cost of all demand, and a microgrid bids only while it has some.",
    `Orders follow the orchestrators' forecast, from ${historyDays} days of readings and no weather,`,
    "and the grid settles its errors.",
    "Auctions are day-ahead, with 90 rounds, scored bids, late entry and no storage, unless stated.",
    `Energy to store is bought from ${STORE_HOURS[0]}:00 to ${STORE_HOURS[1]}:00.`,
    "A claimed percentage reproduces if the mean reaches three quarters of it.",
  ].join(" ");
}

function scenarioTable(
  title: string,
  trials: readonly Trial[],
  outcomesOf: (trial: Trial) => Outcomes,
): Table {
  const rows = (Object.keys(SCENARIOS) as ScenarioName[]).map((name) => {
    const mean = (measure: (outcome: Outcome, all: Outcomes) => number): number => {
      const value = meanOf(trials, (trial) => measure(outcomesOf(trial)[name], outcomesOf(trial)));
      return Number(value.toFixed(2)) + 0; // Adding zero turns -0 into 0.
    };
    return [
      SCENARIOS[name].label,
      mean((outcome) => outcome.tradedKwh / 1000),
      mean((outcome) => (outcome.tradedKwh > 0 ? auctionSaving(outcome) : 0)),
      mean(priceSaving),
      mean((outcome, { runTime }) => costSaving(outcome, runTime)),
      mean(({ unfundedKwh, wantedKwh }) => (100 * unfundedKwh) / (wantedKwh || 1)),
      mean((outcome) => outcome.score / 1e3),
    ];
  });
  const columns = [
    "Scenario",
    "Traded (MWh)",
    "Saving per kWh auctioned (%)",
    "Saving per kWh bought (%)",
    "Saving on net cost (%)",
    "Bids beyond funds (%)",
    "Score V (thousands)",
  ];
  return { title, columns, rows };
}

/** One bar for each size of plant. */
function plantSeries(
  trials: readonly Trial[],
  names: readonly ScenarioName[],
  measure: (outcome: Outcome, runTime: Outcome) => number,
): Chart["series"] {
  const values = (outcomesOf: (trial: Trial) => Outcomes): number[] =>
    names.map((name) => {
      return meanOf(trials, (trial) => measure(outcomesOf(trial)[name], outcomesOf(trial).runTime));
    });
  return [
    { name: "Plants sized on their mean day", values: values((trial) => trial) },
    { name: "On their best day", values: values((trial) => trial.smallerPlants) },
  ];
}

function auctionChart(trials: readonly Trial[]): Chart {
  return {
    title: "One auction against many",
    kind: "bars",
    xLabel: "Auctions per seller and slot",
    yLabel: "Saving per kWh auctioned (%)",
    x: ["One", "Many"],
    series: plantSeries(trials, ["oneAuction", "manyAuctions"], auctionSaving),
  };
}

function roundChart(trials: readonly Trial[]): Chart {
  const values = (price: (outcome: Outcome) => number): number[] =>
    ROUNDS.map((_, index) => meanOf(trials, (trial) => price(trial.byRounds[index]!)));
  return {
    title: "Price against the number of rounds",
    kind: "lines",
    xLabel: "Rounds",
    yLabel: "Price per kWh",
    x: ROUNDS,
    series: [
      { name: "All purchases", values: values(pricePaid) },
      { name: "At auction", values: values(auctionPrice) },
    ],
  };
}

function clusterChart(trials: readonly Trial[]): Chart {
  const values = CLUSTER_SIZES.map((size) => meanOf(trials, (trial) => clusterGain(trial, size)));
  return {
    title: "Shared storage against separate batteries",
    kind: "lines",
    xLabel: "Microgrids per cluster",
    yLabel: "Saving on net cost (%)",
    x: CLUSTER_SIZES,
    series: [{ name: "Day-ahead with storage", values }],
  };
}

function horizonChart(trials: readonly Trial[]): Chart {
  return {
    title: "Trading ahead with storage, against the grid alone",
    kind: "bars",
    xLabel: "When energy is bought",
    yLabel: "Saving on net cost (%)",
    x: ["Run-time", "Day-ahead", "Week-ahead"],
    series: plantSeries(trials, ["storage", "dayAhead", "weekAhead"], costSaving),
  };
}
