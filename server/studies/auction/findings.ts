import { overSeeds } from "../study.ts";
import type { Finding } from "../study.ts";
import type { ScenarioName, Trial } from "./experiments.ts";
import { auctionPrice, auctionSaving, clusterGain, clusterOf, costSaving } from "./measures.ts";
import { meanOf, percentBelow, pricePaid, priceSaving } from "./measures.ts";
import type { Measure } from "./measures.ts";

/** A claimed percentage reproduces if the mean reaches this much of it. */
const NEAR_ENOUGH = 0.75;

export function findingsOf(trials: readonly Trial[]): Finding[] {
  return [
    ...auctionFindings(trials),
    ...roundFindings(trials),
    ...storageFindings(trials),
    ...horizonFindings(trials),
  ];
}

function auctionFindings(trials: readonly Trial[]): Finding[] {
  const readingsOf = (name: "oneAuction" | "manyAuctions"): Readings => ({
    "Over all energy bought": (trial) => priceSaving(trial[name]),
    "With the smaller plants": (trial) => auctionSaving(trial.smallerPlants[name]),
  });
  return [
    {
      claim: "One auction at a time cuts the cost per kWh auctioned by 12%",
      ...reaches(12, trials, (trial) => auctionSaving(trial.oneAuction), readingsOf("oneAuction")),
    },
    {
      claim: "Many simultaneous auctions cut the cost per kWh auctioned by 36%",
      ...reaches(36, trials, (trial) => auctionSaving(trial.manyAuctions), {
        ...readingsOf("manyAuctions"),
        "With bids that only rise": (trial) => auctionSaving(trial.risingBids),
      }),
    },
    {
      claim: "Many auctions save more than one",
      ...isPositive(trials, "percentage points", (trial) => {
        return auctionSaving(trial.manyAuctions) - auctionSaving(trial.oneAuction);
      }),
      note: `Per kWh auctioned. Over all energy bought, the difference is ${meanOf(
        trials,
        (trial) => {
          return priceSaving(trial.manyAuctions) - priceSaving(trial.oneAuction);
        },
      ).toFixed(1)} points.`,
    },
  ];
}

function roundFindings(trials: readonly Trial[]): Finding[] {
  const fall = (price: typeof pricePaid): Measure => {
    return ({ byRounds }) => percentBelow(price(byRounds.at(-1)!), price(byRounds[0]!));
  };
  const rises = trials.map(({ byRounds }) => {
    const prices = byRounds.map(auctionPrice);
    return prices.slice(1).filter((price, before) => price > prices[before]!).length;
  });
  return [
    {
      claim: "The cost per kWh auctioned falls by 46% from 10 rounds to 90",
      ...reaches(46, trials, fall(auctionPrice), { "Over all energy bought": fall(pricePaid) }),
    },
    {
      claim: "It falls with every increase in rounds",
      measured: overSeeds(rises, "steps at which it rises"),
      reproduces: rises.every((count) => count === 0),
    },
  ];
}

function storageFindings(trials: readonly Trial[]): Finding[] {
  const toFive: Measure = (trial) => clusterGain(trial, 5);
  const pastFive: Measure = (trial) => clusterGain(trial, 10) - clusterGain(trial, 5);
  const gainToFive = meanOf(trials, toFive);
  return [
    {
      claim: "Shared storage leaves microgrids with more funds",
      ...isPositive(trials, "% less net cost", toFive),
      note: "In clusters of five, against the same batteries kept apart.",
    },
    {
      claim: "The gain from shared storage flattens past clusters of five",
      measured: overSeeds(trials.map(pastFive), "percentage points more at ten"),
      reproduces: gainToFive > 0 && meanOf(trials, pastFive) < gainToFive / 2,
      note: "Flat means that ten add less than half as much again.",
    },
    {
      claim: "Larger clusters raise the score V",
      ...isPositive(trials, "% change from one to five", (trial) => {
        return -percentBelow(clusterOf(trial, 5).score, clusterOf(trial, 1).score);
      }),
      note: "V adds up price × energy × the buyer's funds over trades. Stored energy is not traded.",
    },
  ];
}

function horizonFindings(trials: readonly Trial[]): Finding[] {
  const saving =
    (name: ScenarioName): Measure =>
    (trial) =>
      costSaving(trial[name], trial.runTime);
  const readingsOf = (name: ScenarioName): Readings => ({
    "With the smaller plants": ({ smallerPlants }) =>
      costSaving(smallerPlants[name], smallerPlants.runTime),
    "With a perfect forecast": saving("foresight"),
    "With storage and no auction": saving("storage"),
  });
  return [
    {
      claim: "The day-ahead market saves 32% against buying from the grid at run-time",
      ...reaches(32, trials, saving("dayAhead"), readingsOf("dayAhead")),
    },
    {
      claim: "The week-ahead market saves 87% against buying from the grid at run-time",
      ...reaches(87, trials, saving("weekAhead"), readingsOf("weekAhead")),
    },
    {
      claim: "Week-ahead saves more than day-ahead",
      ...isPositive(
        trials,
        "percentage points",
        (trial) => saving("weekAhead")(trial) - saving("dayAhead")(trial),
      ),
      note: "An earlier gate has the same rounds and an older forecast, and trades are firm.",
    },
    {
      claim: "Buying ahead to store adds to the saving",
      ...isPositive(
        trials,
        "percentage points",
        (trial) => saving("dayAhead")(trial) - saving("ownSurplus")(trial),
      ),
      note: "Day-ahead, against bidding only for what the building is forecast to use.",
    },
  ];
}

type Verdict = Pick<Finding, "measured" | "reproduces" | "note">;

/** Other ways to read or run a claim, by the words that introduce each. */
type Readings = Record<string, Measure>;

function reaches(
  claimed: number,
  trials: readonly Trial[],
  measure: Measure,
  others: Readings,
): Verdict {
  const isNear = (each: Measure): boolean => meanOf(trials, each) >= NEAR_ENOUGH * claimed;
  const reproduces = isNear(measure);
  const notes = Object.entries(others).map(([reading, other]) => {
    const turn = isNear(other) === reproduces ? "" : ", which turns the verdict";
    return `${reading}: ${meanOf(trials, other).toFixed(1)}%${turn}.`;
  });
  return { measured: overSeeds(trials.map(measure), "%"), reproduces, note: notes.join(" ") };
}

function isPositive(trials: readonly Trial[], unit: string, measure: Measure): Verdict {
  const values = trials.map(measure);
  return { measured: overSeeds(values, unit), reproduces: values.every((value) => value > 0) };
}
