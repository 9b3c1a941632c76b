import { overSeeds } from "../study.ts";
import { CLUSTER_SIZES } from "./experiments.ts";
import type { Trial } from "./experiments.ts";
import { IMPORT_MICROS } from "./year.ts";
import type { Outcome } from "./year.ts";

export const GRID_PRICE = IMPORT_MICROS / 1e6;

export type Measure = (trial: Trial) => number;

export function meanOf(trials: readonly Trial[], measure: Measure): number {
  return overSeeds(trials.map(measure), "").mean;
}

export function percentBelow(value: number, reference: number): number {
  return 100 * (1 - value / reference);
}

/** Per kWh bought, whether at auction or from the grid. */
export function pricePaid(outcome: Outcome): number {
  return outcome.boughtCost / outcome.boughtKwh;
}

export function auctionPrice(outcome: Outcome): number {
  return outcome.tradedCost / outcome.tradedKwh;
}

export function priceSaving(outcome: Outcome): number {
  return percentBelow(pricePaid(outcome), GRID_PRICE);
}

export function auctionSaving(outcome: Outcome): number {
  return percentBelow(auctionPrice(outcome), GRID_PRICE);
}

export function costSaving(outcome: Outcome, reference: Outcome): number {
  return percentBelow(outcome.netCost, reference.netCost);
}

export function clusterOf(trial: Trial, size: number): Outcome {
  return trial.byClusterSize[CLUSTER_SIZES.indexOf(size)]!;
}

/** Against the same batteries, each kept to its owner. */
export function clusterGain(trial: Trial, size: number): number {
  return costSaving(clusterOf(trial, size), clusterOf(trial, 1));
}
