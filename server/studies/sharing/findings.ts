import { sum, sumMoney } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";
import { fairnessIndex } from "../../mechanisms/sharing/fairness.ts";
import { overSeeds } from "../study.ts";
import type { Finding } from "../study.ts";
import { PRICED_RULES, ROUNDS } from "./trial.ts";
import type { Trial } from "./trial.ts";

export const RIVALS = ["mid-market", "supply-demand-ratio", "bill-sharing"];

/** A claim about all bills or prices reproduces if it holds for this share of them. */
const NEARLY_ALL_PERCENT = 95;

/** A cost this close to another, in pounds, is the same to the penny. */
const PENNY = 0.01;

export const pounds = (micros: Micros): number => Number(micros) / 1e6;

/** One index for each day on which it is defined. */
export function fairnessOver(trials: readonly Trial[], rule: string): number[] {
  return trials.flatMap(
    ({ bills }) => fairnessIndex(bills.get(rule)!, bills.get("shapley")!) ?? [],
  );
}

function daysWith(values: readonly number[], holds: (value: number) => boolean): string {
  return `${values.filter(holds).length} of ${values.length} days`;
}

function smallestSaving(before: readonly Micros[], after: readonly Micros[]): number {
  return Math.min(...after.map((bill, home) => pounds(before[home]! - bill)));
}

/** Of triples [value, one end, other end], the percentage whose value lies between its ends. */
function percentBetween(triples: readonly number[][]): number {
  const within = triples.filter(([value, a, b]) => (value! - a!) * (value! - b!) <= 0);
  return (100 * within.length) / triples.length;
}

function everyHomeGains(trials: readonly Trial[]): Finding {
  const savings = trials.map(({ alone, bills }) => smallestSaving(alone, bills.get("shapley")!));
  return {
    claim: "With the Shapley value, every home does better than alone with the supplier",
    measured: overSeeds(savings, "pounds a day for the home that gains least"),
    reproduces: savings.every((saving) => saving > 0),
    note: `All ten gain on ${daysWith(savings, (saving) => saving > 0)}.`,
  };
}

function billSharingHarms(trials: readonly Trial[]): Finding {
  const savings = trials.map(({ bills }) =>
    smallestSaving(bills.get("grid-only")!, bills.get("bill-sharing")!),
  );
  return {
    claim: "Earlier rules cannot ensure that each home is better off",
    measured: overSeeds(savings, "pounds a day for the home that gains least under bill sharing"),
    reproduces: savings.some((saving) => saving < -PENNY),
    note: `Bill sharing costs some home more than the plain tariff on ${daysWith(savings, (saving) => saving < -PENNY)}. Mid-market and supply-demand ratio cannot.`,
  };
}

function between(trials: readonly Trial[]): Finding[] {
  const ofBills = trials.map(({ bills, alone }) => {
    return percentBetween(
      alone.map((_, home) => PRICED_RULES.map((rule) => pounds(bills.get(rule)![home]!))),
    );
  });
  const ofPrices = trials.map(({ prices }) => {
    const shared = prices.get("shapley")!.flatMap(({ isShared }, slot) => (isShared ? [slot] : []));
    return percentBetween(
      shared.map((slot) => PRICED_RULES.map((rule) => prices.get(rule)![slot]!.sell)),
    );
  });
  const finding = (subject: string, measured: Finding["measured"], note: string): Finding => ({
    claim: `Shapley ${subject} lie between those of mid-market and supply-demand ratio`,
    measured,
    reproduces: measured.mean >= NEARLY_ALL_PERCENT,
    note,
  });
  return [
    finding(
      "bills",
      overSeeds(ofBills, "% of homes"),
      "All three rules bill the same readings. A home's bill adds up slots in which the rules rank differently.",
    ),
    finding(
      "prices",
      overSeeds(ofPrices, "% of slots with sharing"),
      "The Shapley value gives the scarce side more than half of the saving. When sellers are scarce, that is more than mid-market gives them, and often more than supply-demand ratio does.",
    ),
  ];
}

function fairest(trials: readonly Trial[]): Finding {
  const [nearest] = RIVALS.map((rule) =>
    overSeeds(fairnessOver(trials, rule), `for ${rule}, the nearest rival`),
  ).sort((a, b) => a.mean - b.mean);
  return {
    claim: "The Shapley value has the lowest fairness index",
    measured: nearest!,
    reproduces: nearest!.mean > 0,
    note: "True by construction: the index is the distance from the Shapley bills.",
  };
}

function costs(trials: readonly Trial[]): Finding[] {
  const gains = trials.map(({ cost }) => cost.selfConsumption - cost.game);
  const missed = overSeeds(
    trials.map(
      ({ cost, alone }) =>
        (100 * (cost.game - cost.optimum)) / (pounds(sumMoney(alone)) - cost.optimum),
    ),
    "% of the possible saving missed",
  );
  const rounds = sum(trials.map(({ byRound }) => byRound.game.length)) / trials.length;
  return [
    {
      claim: "The battery game lowers the community's cost",
      measured: overSeeds(gains, "pounds a day below self-consumption with sharing"),
      reproduces: gains.every((gain) => gain > 0),
      note: `It is lower on ${daysWith(gains, (gain) => gain > 0)}. The game knows the day in advance, and self-consumption loses what it holds at midnight.`,
    },
    {
      claim: "The game controls the batteries optimally",
      measured: missed,
      reproduces: missed.mean <= 1,
      note: `Against the central optimum, counting 1% as optimal. An owner keeps only part of what their battery saves others, and so may do less than a planner would. This is our game, in which owners take turns on their own Shapley bill. It ends after ${rounds.toFixed(1)} rounds on average.`,
    },
  ];
}

function convergence(trials: readonly Trial[]): Finding {
  const swings = trials.map(
    ({ byRound: { atOnce } }) => Math.max(...atOnce.slice(-5)) - Math.min(...atOnce.slice(-5)),
  );
  const excess = trials.map(({ byRound, cost }) => byRound.atOnce.at(-1)! - cost.idle);
  return {
    claim: "Answering the internal prices again and again converges",
    measured: overSeeds(excess, `pounds a day above idle batteries after ${ROUNDS} rounds`),
    reproduces: swings.every((swing) => swing < PENNY),
    note: `With all owners answering at once, every battery chases the same slots. The cost still moves by a penny or more in the last five rounds on ${daysWith(swings, (swing) => swing >= PENNY)}.`,
  };
}

export function findingsOf(trials: readonly Trial[]): Finding[] {
  return [
    everyHomeGains(trials),
    billSharingHarms(trials),
    ...between(trials),
    fairest(trials),
    ...costs(trials),
    convergence(trials),
  ];
}
