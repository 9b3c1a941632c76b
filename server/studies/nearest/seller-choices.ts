import { sum } from "../../core/units.ts";
import { overSeeds } from "../study.ts";
import type { Finding, StudyPart } from "../study.ts";
import { tableFive } from "./table-five.ts";

/** The paper's choices, with the weight per kilometre that stands for each criterion. */
const CHOICES = [
  { by: "price", weightPerKm: 0, sellers: [1, 3] },
  { by: "distance", weightPerKm: 100, sellers: [1, 5] },
  { by: "price and distance", weightPerKm: 0.425, sellers: [1, 6], kwh: [15, 5] },
];

export function sellerChoices(): StudyPart {
  const results = CHOICES.map((choice) => ({ ...choice, bought: tableFive(choice.weightPerKm) }));
  const findings = results.map(({ by, sellers, kwh, bought }): Finding => {
    const fromThose = sellers.map((seller) => bought[seller - 1]!);
    const asClaimed = fromThose.every((own, index) => (kwh ? own === kwh[index] : own > 0));
    return {
      claim: `By ${by}, the grid of Table 5 buys its 20 kWh from sellers ${sellers.join(" and ")}`,
      measured: overSeeds([sum(fromThose)], "kWh from those two"),
      reproduces: asClaimed && sum(fromThose) === sum(bought),
      note: kwh
        ? "The paper gives no fitness function. The weight of 0.0425 cents a metre and the 75% cap on a seller's share are fitted to this result."
        : "With the fitted 75% cap on a seller's share. Without it, one seller covers the need.",
    };
  });
  const table = {
    title: "Table 5: kWh that the grid buys from each seller",
    columns: ["Chosen by", ...results[0]!.bought.map((_, index) => `Seller ${index + 1}`)],
    rows: results.map(({ by, bought }) => [by, ...bought]),
  };
  return { findings, tables: [table], charts: [] };
}
