import { sum, sumMoney } from "../core/units.ts";
import type { Micros } from "../core/units.ts";
import { seededRandom } from "../mechanisms/random.ts";
import { fairnessOver, findingsOf, pounds, RIVALS } from "./sharing/findings.ts";
import { drawStreet } from "./sharing/street.ts";
import { PRICED_RULES, ROUNDS, runTrial } from "./sharing/trial.ts";
import type { Trial } from "./sharing/trial.ts";
import type { Chart, Study, Table } from "./study.ts";

const SLOTS_PER_HOUR = 4;
const MICROS_PER_PENNY = 10_000;
const RULES = ["shapley", ...RIVALS];

export const study: Study = async ({ quick, seed, onProgress }) => {
  const random = seededRandom(seed);
  const seeds = quick ? 3 : 100;
  const trials: Trial[] = [];
  while (trials.length < seeds) {
    trials.push(await runTrial(drawStreet(random)));
    onProgress?.(trials.length, seeds);
  }
  return {
    title: "Sharing rules and the battery game",
    paper:
      "The paper that bills peer-to-peer trading in a community microgrid by the Shapley value",
    setting:
      "Ten homes, five with 4 kWp of PV and a battery of 4 kWh and 4 kW that is 90% efficient each " +
      "way and empty at midnight. Each seed is a day from April to September at 52° N, in 15-minute " +
      "slots, with generated loads and clouds. The supplier sells at 15 pence and buys at 5. Alone " +
      "with the supplier, batteries serve their own home; under the rules, they play the game.",
    seeds,
    findings: findingsOf(trials),
    tables: [rulesTable(trials), batteriesTable(trials)],
    charts: [
      billsChart(trials),
      pricesChart(trials[0]!, "buy"),
      pricesChart(trials[0]!, "sell"),
      roundsChart(trials),
    ],
  };
};

/** To the tenth of a penny, or the third decimal of an index. */
function mean(values: readonly number[]): number {
  return Number((sum(values) / values.length).toFixed(3));
}

function rulesTable(trials: readonly Trial[]): Table {
  const costOf = (billsOf: (trial: Trial) => Micros[]): number =>
    mean(trials.map((trial) => pounds(sumMoney(billsOf(trial)))));
  return {
    title: "Cost and fairness by rule",
    columns: ["Rule", "Pounds a day", "Fairness index"],
    rows: [
      ...RULES.map((rule) => [
        rule,
        costOf(({ bills }) => bills.get(rule)!),
        mean(fairnessOver(trials, rule)),
      ]),
      ["Alone with the supplier", costOf(({ alone }) => alone), "n/a"],
    ],
  };
}

function batteriesTable(trials: readonly Trial[]): Table {
  const ways: [string, (trial: Trial) => number][] = [
    ["Idle", ({ cost }) => cost.idle],
    ["Self-consumption", ({ cost }) => cost.selfConsumption],
    [`All answer the prices at once, ${ROUNDS} rounds`, ({ byRound }) => byRound.atOnce.at(-1)!],
    [`The same, averaged with step 1/k`, ({ byRound }) => byRound.averaged.at(-1)!],
    ["Owners take turns on their own bill", ({ cost }) => cost.game],
    ["Central optimum", ({ cost }) => cost.optimum],
  ];
  return {
    title: "The community's cost by how the batteries run",
    columns: ["Batteries", "Pounds a day"],
    rows: ways.map(([name, costOf]) => [name, mean(trials.map(costOf))]),
  };
}

function billsChart(trials: readonly Trial[]): Chart {
  const homes = [...trials[0]!.alone.keys()];
  const meansOf = (billsOf: (trial: Trial) => Micros[]): number[] =>
    homes.map((home) => mean(trials.map((trial) => pounds(billsOf(trial)[home]!))));
  return {
    title: "Each home's mean bill",
    kind: "bars",
    xLabel: "Home (1 to 5 have PV and a battery)",
    yLabel: "Pounds a day",
    x: homes.map((home) => home + 1),
    series: [
      ...RULES.map((name) => ({ name, values: meansOf(({ bills }) => bills.get(name)!) })),
      { name: "alone with the supplier", values: meansOf(({ alone }) => alone) },
    ],
  };
}

function pricesChart({ prices }: Trial, side: "buy" | "sell"): Chart {
  return {
    title: `The internal ${side} price on the first seed's day`,
    kind: "lines",
    xLabel: "Hour",
    yLabel: "Pence per kWh",
    x: prices.get("shapley")!.map((_, slot) => slot / SLOTS_PER_HOUR),
    series: PRICED_RULES.map((name) => ({
      name,
      values: prices.get(name)!.map((price) => price[side] / MICROS_PER_PENNY),
    })),
  };
}

function roundsChart(trials: readonly Trial[]): Chart {
  const x = Array.from({ length: ROUNDS + 1 }, (_, round) => round);
  const costs = (way: keyof Trial["byRound"]): number[] =>
    x.map((round) =>
      mean(trials.map(({ cost, byRound }) => [cost.idle, ...byRound[way]][round] ?? cost.game)),
    );
  return {
    title: "The community's mean cost, round by round",
    kind: "lines",
    xLabel: "Round",
    yLabel: "Pounds a day",
    x,
    series: [
      { name: "All at once", values: costs("atOnce") },
      { name: "Averaged", values: costs("averaged") },
      { name: "In turns, on the own bill", values: costs("game") },
    ],
  };
}
