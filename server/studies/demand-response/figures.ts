import { sum } from "../../core/units.ts";
import { onSide } from "../../mechanisms/markets/demand-response/outcome.ts";
import type { Chart, Table } from "../study.ts";
import { CLOCK_MINUTES } from "./day.ts";
import { gridUtilityOf, legsOf } from "./experiments.ts";
import { gainCents, PARTIES, REGIME_KEYS, REGIMES } from "./regimes.ts";
import type { Regime, Run } from "./regimes.ts";

function meanOver(runs: readonly Run[], figure: (run: Run) => number): number {
  return Number((sum(runs.map(figure)) / runs.length).toFixed(2));
}

export function gainTable(runs: readonly Run[]): Table {
  return {
    title: "Each party's gain over no trading, in cents a day",
    columns: ["Regime", ...Object.keys(PARTIES), "Traded kWh"],
    rows: REGIME_KEYS.slice(1).map((regime) => [
      REGIMES[regime],
      ...Object.keys(PARTIES).map((party) =>
        meanOver(runs, (run) => gainCents(run, party, regime)),
      ),
      meanOver(
        runs,
        (run) => sum(onSide(legsOf(run[regime]), "bid").map((leg) => leg.tradedWh)) / 1000,
      ),
    ]),
  };
}

export function utilityTable(runs: readonly Run[]): Table {
  const row = (regime: Regime): (string | number)[] => {
    const utility = (side: "bid" | "offer" | "cut"): number =>
      meanOver(
        runs,
        (run) => 100 * sum(onSide(legsOf(run[regime]), side).map((leg) => leg.utility)),
      );
    const willingness = (side: "offer" | "cut"): number =>
      meanOver(runs, (run) => {
        const legs = onSide(legsOf(run[regime]), side);
        return sum(legs.map((leg) => leg.willingness!)) / Math.max(1, legs.length);
      });
    const grid = meanOver(runs, (run) => 100 * gridUtilityOf(run[regime]));
    const utilities = [utility("bid"), utility("offer"), utility("cut"), grid];
    return [REGIMES[regime], ...utilities, willingness("offer"), willingness("cut")];
  };
  return {
    title: "Utility in cents a day, and mean willingness",
    columns: [
      "Regime",
      ...Object.keys(PARTIES),
      "Sellers' willingness",
      "Neutral members' willingness",
    ],
    rows: REGIME_KEYS.map(row),
  };
}

export function priceChart({ open, undercut }: Run): Chart {
  const cents = (price: number | null): number | null => (price === null ? null : 100 * price);
  return {
    title: "Effective prices over one day",
    kind: "lines",
    xLabel: "Hour of the day",
    yLabel: "Cents per kWh",
    x: CLOCK_MINUTES.map((minutes) => minutes / 60),
    series: [
      { name: "Buyers, open trading", values: open.map((slot) => cents(slot.buyersPay)) },
      { name: "Sellers, open trading", values: open.map((slot) => cents(slot.sellersGet)) },
      { name: "Buyers, the grid's terms", values: undercut.map((slot) => cents(slot.buyersPay)) },
      { name: "Sellers, the grid's terms", values: undercut.map((slot) => cents(slot.sellersGet)) },
    ],
  };
}

export function gainChart(runs: readonly Run[]): Chart {
  const parties = Object.keys(PARTIES);
  return {
    title: "Each party's gain over no trading",
    kind: "bars",
    xLabel: "Party",
    yLabel: "Cents a day",
    x: parties,
    series: REGIME_KEYS.slice(1).map((regime) => ({
      name: REGIMES[regime],
      values: parties.map((party) => meanOver(runs, (run) => gainCents(run, party, regime))),
    })),
  };
}
