import { sum } from "../../core/units.ts";
import { settings } from "../../mechanisms/markets/nearest/settings.ts";
import { overSeeds } from "../study.ts";
import type { Finding, StudyPart } from "../study.ts";
import { trade } from "./scenario.ts";

/** The paper's choices, with the weight per kilometre that stands for each criterion. */
const CHOICES = [
  { by: "price", weightPerKm: 0, sellers: [1, 3] },
  { by: "distance", weightPerKm: 100, sellers: [1, 5] },
  { by: "price and distance", weightPerKm: 0.425, sellers: [1, 6], kwh: [15, 5] },
];

const CENTS = [3, 5, 1.5, 4, 5.3, 3.5, 3.5];
const METRES = [30, 800, 150, 200, 60, 100, 300];
const KWH = [66, 80, 20, 60, 88, 15, 60];
const GRID_NEED_KWH = 20;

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

/** The kWh that the grid takes from each of the seven sellers in the paper's Table 5. */
export function tableFive(distanceWeightPerKm: number): number[] {
  const sellers = CENTS.map((cents, index) => ({
    location: { x: METRES[index]!, y: 0 },
    wh: KWH[index]! * 1000,
    askMicros: Math.round(cents * 10_000),
  }));
  const buyers = [{ location: { x: 0, y: 0 }, wh: GRID_NEED_KWH * 1000, isGrid: true }];
  const terms = settings.parse({ distanceWeightPerKm, maxSharePercent: 75, gridPaysHighest: true });
  const { trades } = trade({ sellers, buyers, seed: `0x${"0".repeat(64)}` }, terms);
  return sellers.map((_, id) => (trades.find(({ offer }) => offer === id)?.wh ?? 0) / 1000);
}
