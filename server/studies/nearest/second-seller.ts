// The paper's experiments on costs and supply, each with one seller a buyer and with two.
import { sum } from "../../core/units.ts";
import { settings } from "../../mechanisms/markets/nearest/settings.ts";
import { meansOf, overSeeds } from "../study.ts";
import type { Chart, Finding, StudyPart } from "../study.ts";
import type { Outcome, Scenario } from "./scenario.ts";
import { trade, withGrid } from "./scenario.ts";

const ONE_SELLER = settings.parse({ maxSellers: 1 });
const TWO_SELLERS = settings.parse({ maxSellers: 2 });

/** One figure at each x, for each seed, with one seller a buyer and with two. */
interface Sweep {
  x: readonly number[];
  one: number[][];
  two: number[][];
}

/** A claim that a figure goes one way. It reproduces if the mean does by two standard errors. */
export function trend(
  claim: string,
  sign: 1 | -1,
  values: readonly number[],
  unit: string,
): Finding {
  const measured = overSeeds(values, unit);
  const standardError = measured.deviation / Math.sqrt(values.length);
  return { claim, measured, reproduces: sign * measured.mean > 2 * standardError };
}

/** Seven sellers, six buyers and the grid, which needs 20 kWh. */
export function oneAgainstTwo(scenarios: readonly Scenario[]): StudyPart {
  const costs = sweep(
    scenarios,
    [1, 2, 3, 4, 5, 6],
    withGrid,
    (outcome, buyer) => outcome.costs[buyer]!,
  );
  const claim = "Buyers pay less with two sellers than with one";
  const labels = { title: "One seller against two", xLabel: "Buyer", yLabel: "Cost in euros" };
  return {
    findings: [trend(claim, -1, secondSellerEffects(costs), "euros a buyer")],
    tables: [],
    charts: [chartOf(costs, { ...labels, kind: "bars" })],
  };
}

export function costAgainstBuyers(scenarios: readonly Scenario[]): StudyPart {
  const costs = sweep(
    scenarios,
    [10, 20, 30, 40],
    (scenario, buyers) => ({ ...scenario, buyers: scenario.buyers.slice(0, buyers) }),
    (outcome) => sum(outcome.costs),
  );
  const labels = { title: "Total cost with ten sellers", xLabel: "Buyers", yLabel: "Euros" };
  return {
    findings: [
      trend("The total cost grows from 10 buyers to 40", 1, rises(costs), "euros"),
      {
        ...trend(
          "With 10 to 40 buyers, the total cost is lower with two sellers",
          -1,
          secondSellerEffects(costs),
          "euros",
        ),
        note: "Once the sellers sell out, the number of sellers a buyer changes who pays, but hardly the total.",
      },
    ],
    tables: [],
    charts: [chartOf(costs, { ...labels, kind: "bars" })],
  };
}

export function gridEnergy(scenarios: readonly Scenario[]): StudyPart {
  const kwh = sweep(
    scenarios,
    [10, 20, 30, 40, 50, 60, 70],
    (scenario, sellers) => ({ ...scenario, sellers: scenario.sellers.slice(0, sellers) }),
    (outcome) => outcome.gridKwh,
  );
  const labels = { title: "Energy from the grid for ten buyers", xLabel: "Sellers", yLabel: "kWh" };
  return {
    findings: [
      trend("Energy from the grid falls from 10 sellers to 70", -1, rises(kwh), "kWh"),
      trend(
        "Less comes from the grid with two sellers a buyer",
        -1,
        secondSellerEffects(kwh),
        "kWh",
      ),
    ],
    tables: [],
    charts: [chartOf(kwh, { ...labels, kind: "lines" })],
  };
}

export function satisfaction(scenarios: readonly Scenario[]): StudyPart {
  const withSupply = (scenario: Scenario, kwh: number): Scenario => {
    return { ...scenario, sellers: scenario.sellers.map((one) => ({ ...one, wh: kwh * 1000 })) };
  };
  const percent = sweep(
    scenarios,
    [20, 30, 40, 50, 60, 70, 80, 90],
    withSupply,
    (outcome) => 100 * outcome.satisfaction,
  );
  const labels = {
    title: "Satisfaction of ten buyers",
    xLabel: "kWh from each of ten sellers",
    yLabel: "% of need met",
  };
  return {
    findings: [
      trend(
        "Satisfaction rises as supply goes from 20 to 90 kWh a seller",
        1,
        rises(percent),
        "points",
      ),
      trend(
        "Satisfaction is higher with two sellers a buyer",
        1,
        secondSellerEffects(percent),
        "points",
      ),
    ],
    tables: [],
    charts: [chartOf(percent, { ...labels, kind: "lines" })],
  };
}

/** Each seed has one scenario, which `vary` cuts to size, so that only x changes along a row. */
function sweep(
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
function rises({ two }: Sweep): number[] {
  return two.map((row) => row.at(-1)! - row[0]!);
}

/** For each seed, the figure with two sellers less that with one, averaged over x. */
function secondSellerEffects({ x, one, two }: Sweep): number[] {
  return two.map((row, seed) => (sum(row) - sum(one[seed]!)) / x.length);
}

function chartOf({ x, one, two }: Sweep, labels: Omit<Chart, "x" | "series">): Chart {
  const series = [
    { name: "One seller", values: meansOf(one) },
    { name: "Two sellers", values: meansOf(two) },
  ];
  return { ...labels, x, series };
}
