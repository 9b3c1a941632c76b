// A key says how much of a slot's generation each consumer receives, and each producer gives. Below, cᵢ
// is a consumer's import and kᵢ their share, and C and G are all import and all export.
import type { Allocation } from "../../core/own-supply.ts";
import { sum } from "../../core/units.ts";
import { energyOf, inProportion } from "./pool.ts";
import type { BySide, Party, Pool } from "./pool.ts";

export interface Key {
  summary: string;
  usesShares: boolean;
  /** In Wh, unrounded. */
  allocate(pool: Pool): BySide;
}

const energies = (parties: readonly Party[]): number[] => parties.map(({ wh }) => wh);

/** Producers give what consumers receive, in proportion to their export. */
function suppliedProRata(
  receive: (consumers: Party[], generation: number) => number[],
): Key["allocate"] {
  return ({ consumers, producers }) => {
    const received = receive(consumers, energyOf(producers));
    return { consumers: received, producers: inProportion(sum(received), energies(producers)) };
  };
}

/** cᵢ·min(1, G/C) */
function proRata(consumers: Party[], generation: number): number[] {
  return inProportion(Math.min(generation, energyOf(consumers)), energies(consumers));
}

/** min(cᵢ, kᵢ·G). Shares that add up to more than the whole are scaled down to it. */
function byStaticShares(consumers: Party[], generation: number): number[] {
  const whole = Math.max(1, sum(consumers.map(({ share }) => share)));
  return consumers.map(({ wh, share }) => Math.min(wh, (share * generation) / whole));
}

/** min(cᵢ, x·kᵢ), with x as large as G allows. Consumers are filled in order of cᵢ/kᵢ. */
function inRounds(consumers: Party[], generation: number): number[] {
  const waiting = consumers.filter(({ share }) => share > 0);
  waiting.sort((a, b) => b.wh * a.share - a.wh * b.share);
  const sharesUpTo: number[] = [];
  for (const { share } of waiting) sharesUpTo.push((sharesUpTo.at(-1) ?? 0) + share);

  let left = generation;
  for (let next = waiting.length - 1; next >= 0; next--) {
    const x = left / sharesUpTo[next]!;
    const { wh, share } = waiting[next]!;
    if (x * share < wh) return consumers.map((each) => Math.min(each.wh, x * each.share));
    left -= wh;
  }
  return consumers.map(({ wh, share }) => (share > 0 ? wh : 0));
}

/** All the parties of one side that have one price. */
interface Step {
  priceMicros: number;
  wh: number;
  servedWh: number;
}

function stepsOf(parties: readonly Party[]): Map<number, Step> {
  const steps = new Map<number, Step>();
  for (const { priceMicros, wh } of parties.filter((party) => party.wh > 0)) {
    steps.set(priceMicros, {
      priceMicros,
      wh: wh + (steps.get(priceMicros)?.wh ?? 0),
      servedWh: 0,
    });
  }
  return steps;
}

/** The dearest import first, from the cheapest export first, while a kWh still saves something. */
function inMeritOrder({ consumers, producers, feeMicros }: Pool): BySide {
  const [demand, supply] = [stepsOf(consumers), stepsOf(producers)];
  const bids = [...demand.values()].sort((a, b) => a.priceMicros - b.priceMicros);
  const offers = [...supply.values()].sort((a, b) => b.priceMicros - a.priceMicros);
  for (let bid = bids.pop(), offer = offers.pop(); bid && offer;) {
    if (bid.priceMicros - feeMicros <= offer.priceMicros) break;
    const wh = Math.min(bid.wh - bid.servedWh, offer.wh - offer.servedWh);
    bid.servedWh += wh;
    offer.servedWh += wh;
    if (bid.servedWh === bid.wh) bid = bids.pop();
    if (offer.servedWh === offer.wh) offer = offers.pop();
  }
  const served = (parties: Party[], steps: Map<number, Step>): number[] =>
    parties.map(({ wh, priceMicros }) => {
      const step = steps.get(priceMicros);
      return step ? (wh * step.servedWh) / step.wh : 0;
    });
  return { consumers: served(consumers, demand), producers: served(producers, supply) };
}

function asReported({ consumers, producers }: Pool): BySide {
  const reported = (parties: Party[]): number[] => parties.map(({ reportedWh }) => reportedWh);
  return { consumers: reported(consumers), producers: reported(producers) };
}

export const KEYS: Readonly<Record<Allocation, Key>> = {
  reported: {
    summary: "What the grid operator's report says.",
    usesShares: false,
    allocate: asReported,
  },
  "pro-rata": {
    summary: "Every consumer receives the same part of their import.",
    usesShares: false,
    allocate: suppliedProRata(proRata),
  },
  static: {
    summary: "Each consumer has a fixed share. What they leave goes to the grid.",
    usesShares: true,
    allocate: suppliedProRata(byStaticShares),
  },
  rounds: {
    summary: "Each consumer has a fixed share. What they leave is offered to the others.",
    usesShares: true,
    allocate: suppliedProRata(inRounds),
  },
  "merit-order": {
    summary: "The dearest import is served first, from the cheapest export.",
    usesShares: false,
    allocate: inMeritOrder,
  },
};
