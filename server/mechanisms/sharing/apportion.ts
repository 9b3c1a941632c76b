import { sumMoney } from "../../core/units.ts";

/**
 * Rounds each `numerators[i] / denominator` down or up so that the results add up to `total`, by
 * largest remainder. Of equal remainders the earlier is rounded up.
 */
export function roundToTotal(
  numerators: readonly bigint[],
  denominator: bigint,
  total: bigint,
): bigint[] {
  const remainders = numerators.map((value) => ((value % denominator) + denominator) % denominator);
  const rounded = numerators.map((value, index) => (value - remainders[index]!) / denominator);
  const largestFirst = [...rounded.keys()].sort((a, b) => Number(remainders[b]! - remainders[a]!));
  const missing = Number(total - sumMoney(rounded));
  for (const index of largestFirst.slice(0, missing)) rounded[index]! += 1n;
  return rounded;
}

/** Splits `total` into integers in proportion to the weights, none of which is negative. */
export function apportion(total: bigint, weights: readonly bigint[]): bigint[] {
  if (total === 0n) return weights.map(() => 0n);
  const numerators = weights.map((weight) => weight * total);
  return roundToTotal(numerators, sumMoney(weights), total);
}
