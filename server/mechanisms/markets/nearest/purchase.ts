// One buyer's problem. With xⱼ from seller j, at most k of them above zero:
//   minimise    Σ xⱼ·(uⱼ + γ·xⱼ) + (need − Σ xⱼ)·g
//   subject to  0 ≤ xⱼ ≤ maxⱼ,  Σ xⱼ ≤ need
// uⱼ is the ask plus κ·metres, and g is what a kWh weighs when it is left to the grid.
import { sum } from "../../../core/units.ts";
import type { Wh } from "../../../core/units.ts";

/** A seller as one buyer sees them. */
export interface Candidate {
  /** u, in millionths per kWh. */
  weight: number;
  maxWh: Wh;
}

export interface Need {
  wh: Wh;
  maxSellers: number;
  /** g, in millionths per kWh. Above every candidate's weight. */
  gridWeight: number;
  /** γ, in millionths per kWh for each Wh of a trade. */
  risePerWh: number;
}

/** The cost to minimise, in billionths. */
export function costOf(need: Need, sellers: readonly Candidate[], sharesWh: readonly Wh[]): number {
  let cost = need.wh * need.gridWeight;
  sharesWh.forEach((wh, index) => {
    cost += wh * (sellers[index]!.weight + need.risePerWh * wh - need.gridWeight);
  });
  return cost;
}

/** The best amount to take from each of these sellers, who come in order of weight. */
export function bestShares(need: Need, sellers: readonly Candidate[]): Wh[] {
  if (need.risePerWh > 0) return levelShares(need, sellers);
  let leftWh = need.wh;
  return sellers.map(({ maxWh }) => {
    const wh = Math.min(maxWh, leftWh);
    leftWh -= wh;
    return wh;
  });
}

/**
 * With rising prices, all sellers in use have one marginal weight m = uⱼ + 2γ·xⱼ, at most g.
 * Supply is linear in m between the points where a seller starts or runs out.
 */
function levelShares(need: Need, sellers: readonly Candidate[]): Wh[] {
  const slope = 2 * need.risePerWh;
  const sharesAt = (level: number): number[] =>
    sellers.map(({ weight, maxWh }) => Math.min(maxWh, Math.max(0, (level - weight) / slope)));

  let low = { level: sellers[0]!.weight, wh: 0 };
  let high = { level: need.gridWeight, wh: sum(sharesAt(need.gridWeight)) };
  if (high.wh <= need.wh) return sharesAt(high.level).map(Math.floor);
  for (const { weight, maxWh } of sellers) {
    for (const level of [weight, weight + slope * maxWh]) {
      if (level <= low.level || level >= high.level) continue;
      const wh = sum(sharesAt(level));
      if (wh <= need.wh) low = { level, wh };
      else high = { level, wh };
    }
  }
  const fraction = (need.wh - low.wh) / (high.wh - low.wh);
  const exact = sharesAt(low.level + fraction * (high.level - low.level));

  let spareWh = need.wh - sum(exact.map(Math.floor));
  let leftWh = need.wh;
  return exact.map((share) => {
    const roundsUp = spareWh > 0 && !Number.isInteger(share);
    if (roundsUp) spareWh -= 1;
    const wh = Math.min(leftWh, roundsUp ? Math.ceil(share) : Math.floor(share));
    leftWh -= wh;
    return wh;
  });
}
