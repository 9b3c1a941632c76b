import { sum } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";

/** A total below this part of the bills' absolute sum counts as near zero. */
const NEAR_ZERO = 0.01;

function proportions(bills: readonly Micros[]): number[] | undefined {
  const amounts = bills.map(Number);
  const total = sum(amounts);
  if (Math.abs(total) <= NEAR_ZERO * sum(amounts.map(Math.abs))) return undefined;
  return amounts.map((amount) => amount / total);
}

/** Σ |Bᵢ/ΣB − Sᵢ/ΣS| against the Shapley bills S. Zero is fairest; null for a total near zero. */
export function fairnessIndex(bills: readonly Micros[], shapley: readonly Micros[]): number | null {
  const actual = proportions(bills);
  const fair = proportions(shapley);
  if (!actual || !fair) return null;
  return sum(actual.map((part, member) => Math.abs(part - fair[member]!)));
}
