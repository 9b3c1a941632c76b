// A coalition with deficit D and surplus S shares min(D, S) = (Σ|xᵢ| − |X|)/2, where X = Σ xᵢ.
// The first term is additive, so member m's Shapley share is (|xₘ| − uₘ)/2, where u is the
// Shapley value of the game |X|.
import { sum } from "../../../core/units.ts";
import type { Wh } from "../../../core/units.ts";
import { valuesByHalves } from "./halves.ts";
import { valuesByHarmonics } from "./harmonics.ts";

/** Up to this many active members, the exact method is also the faster. */
const MOST_BY_HALVES = 26;

/** The error allowed in one member's value for one slot. */
export function shapleyAccuracyWh(netWh: readonly Wh[]): number {
  return netWh.reduce((accuracy, net) => Math.max(accuracy, 1e-5 * Math.abs(net)), 0.01);
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : greatestCommonDivisor(b, a % b);
}

/** Each member's Shapley value of a slot's shared energy, in Wh. They add up to min(D, S). */
export function shapleyShares(netWh: readonly Wh[]): number[] {
  const deficit = sum(netWh.filter((net) => net > 0));
  const surplus = deficit - sum(netWh);
  if (deficit === 0 || surplus === 0) return netWh.map(() => 0);

  // Energy beyond the whole of the other side is shared in no coalition. Cutting it off changes
  // no value, and brings a power plant down to the size of the homes around it.
  const clipped = netWh.map((net) => Math.min(surplus, Math.max(-deficit, net)));
  const unit = clipped.reduce(greatestCommonDivisor);
  const active = clipped.filter((net) => net !== 0).map((net) => net / unit);
  active.sort((a, b) => a - b);
  const values =
    active.length <= MOST_BY_HALVES
      ? valuesByHalves(active)
      : valuesByHarmonics(active, shapleyAccuracyWh(netWh) / unit);

  // The values add up to |X|. Spreading the remainder evenly fixes the constant that the method
  // of halves leaves open, and removes the mean error of the harmonics.
  const shift = (Math.abs(sum(active)) - sum(values)) / active.length;
  const shares = new Map<Wh, number>();
  active.forEach((net, member) => {
    shares.set(net * unit, (unit * Math.max(0, Math.abs(net) - values[member]! - shift)) / 2);
  });
  return clipped.map((net) => shares.get(net) ?? 0);
}
