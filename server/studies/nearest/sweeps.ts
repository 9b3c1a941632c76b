import { sum } from "../../core/units.ts";
import { settings } from "../../mechanisms/markets/nearest/settings.ts";
import { meansOf } from "../study.ts";
import type { Chart } from "../study.ts";
import { trade } from "./scenario.ts";
import type { Outcome, Scenario } from "./scenario.ts";

const ONE_SELLER = settings.parse({ maxSellers: 1 });
const TWO_SELLERS = settings.parse({ maxSellers: 2 });

/** One figure at each x, for each seed, with one seller a buyer and with two. */
interface Sweep {
  x: readonly number[];
  one: number[][];
  two: number[][];
}

/** Each seed has one scenario, which `vary` cuts to size, so that only x changes along a row. */
export function sweep(
  scenarios: readonly Scenario[],
  x: readonly number[],
  vary: (scenario: Scenario, x: number) => Scenario,
  figure: (outcome: Outcome, x: number) => number,
): Sweep {
  const [one, two] = [ONE_SELLER, TWO_SELLERS].map((terms) =>
    scenarios.map((scenario) => x.map((at) => figure(trade(vary(scenario, at), terms), at))),
  );
  return { x, one: one!, two: two! };
}

/** For each seed, the figure at the last x less that at the first, with two sellers. */
export function rises({ two }: Sweep): number[] {
  return two.map((row) => row.at(-1)! - row[0]!);
}

/** For each seed, the figure with two sellers less that with one, averaged over x. */
export function secondSellerEffects({ x, one, two }: Sweep): number[] {
  return two.map((row, seed) => (sum(row) - sum(one[seed]!)) / x.length);
}

export function chartOf({ x, one, two }: Sweep, labels: Omit<Chart, "x" | "series">): Chart {
  const series = [
    { name: "One seller", values: meansOf(one) },
    { name: "Two sellers", values: meansOf(two) },
  ];
  return { ...labels, x, series };
}
