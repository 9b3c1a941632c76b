// What the exchange changes: the same members with it and without.
import { joinParts, meansOf } from "../study.ts";
import type { Chart, StudyPart } from "../study.ts";
import { above, differences, placeOfHighest } from "./figures.ts";
import type { Rows } from "./figures.ts";
import { HOURS, play } from "./scenario.ts";
import type { GridCost, Scenario } from "./scenario.ts";

const BATTERY_KWH = [0, 1, 2, 4, 6, 8, 10];
const GAMMAS = [0.001, 0.003, 0.01, 0.03, 0.1, 0.15, 0.3, 1];
const GRID_COSTS: GridCost[] = ["L² + 1", "γ·L²"];

interface Pair {
  with: Rows;
  without: Rows;
}

function bothWays(rowsIn: (regime: "exchange" | "no exchange") => Rows): Pair {
  return { with: rowsIn("exchange"), without: rowsIn("no exchange") };
}

/** Plays each variant of each scenario both ways, and reports on it under each form of the cost. */
function underEachCost(
  scenarios: readonly Scenario[],
  variants: readonly Partial<Scenario>[],
  report: (welfare: Pair, cost: GridCost) => StudyPart,
): StudyPart {
  const playAll = (regime: "exchange" | "no exchange"): Record<GridCost, number>[][] =>
    scenarios.map((scenario) => {
      return variants.map((variant) => play({ ...scenario, ...variant }, regime).welfare);
    });
  const played = { exchange: playAll("exchange"), "no exchange": playAll("no exchange") };
  const parts = GRID_COSTS.map((cost) => {
    const welfare = bothWays((regime) => played[regime].map((row) => row.map((one) => one[cost])));
    const { findings, charts } = report(welfare, cost);
    const named = (text: string): string => `${text} (grid cost ${cost})`;
    return {
      findings: findings.map((finding) => ({ ...finding, claim: named(finding.claim) })),
      tables: [],
      charts: charts.map((chart) => ({ ...chart, title: named(chart.title) })),
    };
  });
  return joinParts(parts);
}

/** For each seed and x, what the exchange adds, in percent of the size of the figure without it. */
function gainsOf(pair: Pair): Rows {
  return pair.with.map((row, seed) =>
    row.map((own, at) => {
      const without = pair.without[seed]![at]!;
      return (100 * (own - without)) / Math.abs(without);
    }),
  );
}

function chartOf(pair: Pair, labels: Omit<Chart, "series">): Chart {
  const series = [
    { name: "With exchange", values: meansOf(pair.with) },
    { name: "Without", values: meansOf(pair.without) },
  ];
  return { ...labels, series };
}

export function peakLoad(scenarios: readonly Scenario[]): StudyPart {
  const cases = [10, 0].map((batteryKwh) => {
    const loads = bothWays((regime) => {
      return scenarios.map((scenario) => play({ ...scenario, batteryKwh }, regime).gridLoad);
    });
    const cuts = loads.with.map((row, seed) => {
      return 100 * (1 - Math.max(...row) / Math.max(...loads.without[seed]!));
    });
    return { loads, cuts, name: batteryKwh > 0 ? "with 10 kWh batteries" : "without batteries" };
  });
  return {
    findings: cases.map(({ name, cuts }) => {
      return above(30, `The exchange cuts the peak by at least 30%, ${name}`, cuts, "%");
    }),
    tables: [],
    charts: cases.map(({ name, loads }) => {
      const labels = { title: `Grid load ${name}`, xLabel: "Hour", yLabel: "kWh" };
      return chartOf(loads, { ...labels, kind: "bars", x: HOURS });
    }),
  };
}

export function welfareAgainstBatteries(scenarios: readonly Scenario[]): StudyPart {
  const variants = BATTERY_KWH.map((batteryKwh) => ({ batteryKwh }));
  return underEachCost(scenarios, variants, reportOnBatteries);
}

function reportOnBatteries(welfare: Pair): StudyPart {
  const gains = gainsOf(welfare);
  const [none, large] = [0, -1].map((at) => gains.map((row) => row.at(at)!));
  const dollars = (rows: Rows): string => meansOf(rows)[0]!.toFixed(0);
  const claim = "The exchange raises welfare by at least 25%";
  const labels = { title: "Welfare against battery size", xLabel: "kWh", yLabel: "Dollars" };
  return {
    findings: [
      {
        ...above(25, `${claim}, without batteries`, none!, "%"),
        note: `Welfare goes from ${dollars(welfare.without)} to ${dollars(welfare.with)} dollars.`,
      },
      {
        ...above(25, `${claim}, with 10 kWh batteries`, large!, "%"),
        note: "A lossless battery evens out a member's own hours, which leaves little to trade.",
      },
      {
        ...above(
          0,
          "A small battery adds to the exchange's gain",
          differences(gains, 1, 0),
          "points from 0 to 1 kWh",
        ),
        note: `The gain is highest at ${BATTERY_KWH[placeOfHighest(meansOf(gains))]} kWh.`,
      },
      above(
        0,
        "A large battery takes from that gain",
        differences(gains, 2, -1),
        "points from 2 to 10 kWh",
      ),
    ],
    tables: [],
    charts: [chartOf(welfare, { ...labels, kind: "lines", x: BATTERY_KWH })],
  };
}

export function welfareAgainstGamma(scenarios: readonly Scenario[]): StudyPart {
  const variants = GAMMAS.map((gamma) => ({ gamma }));
  return underEachCost(scenarios, variants, reportOnGamma);
}

function reportOnGamma(welfare: Pair): StudyPart {
  const leastGains = gainsOf(welfare).map((row) => Math.min(...row));
  const labels = { title: "Welfare against γ", xLabel: "γ", yLabel: "Dollars" };
  return {
    findings: [
      above(0, "Welfare is higher with the exchange at every γ", leastGains, "% at the least"),
      {
        ...above(
          0,
          "Welfare falls as γ grows large",
          differences(welfare.with, 2, -1),
          "dollars from γ = 0.01 to 1",
        ),
        note: `It is highest at γ = ${GAMMAS[placeOfHighest(meansOf(welfare.with))]}.`,
      },
    ],
    tables: [],
    charts: [chartOf(welfare, { ...labels, kind: "lines", x: GAMMAS.map(String) })],
  };
}
