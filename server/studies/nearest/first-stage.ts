// The paper's reason for its first stage: sellers go to the grid first because it pays the most.
import { sum } from "../../core/units.ts";
import { settings } from "../../mechanisms/markets/nearest/settings.ts";
import type { StudyPart } from "../study.ts";
import { trade, withGrid } from "./scenario.ts";
import type { Scenario } from "./scenario.ts";
import { trend } from "./second-seller.ts";

export function firstStage(scenarios: readonly Scenario[]): StudyPart {
  const findings = [true, false].map((gridPaysHighest) => {
    const terms = settings.parse({ gridPaysHighest });
    const premiums = scenarios.flatMap((scenario) => {
      const { trades } = trade(withGrid(scenario), terms);
      const [toGrid, toMembers] = [true, false].map((isGrid) => {
        const sales = trades.filter(({ bid }) => (bid === scenario.sellers.length) === isGrid);
        return sum(sales.map((one) => one.wh * one.priceMicros)) / sum(sales.map((one) => one.wh));
      });
      // Where the grid or the members buy nothing, there is no price to compare.
      return [(toGrid! - toMembers!) / 10_000].filter(Number.isFinite);
    });
    const paid = gridPaysHighest ? "its own bid (gridPaysHighest)" : "their asks (the default)";
    const claim = `Sellers get more from the grid than from members, if it pays ${paid}`;
    return trend(claim, 1, premiums, "cents a kWh");
  });
  return { findings, tables: [], charts: [] };
}
