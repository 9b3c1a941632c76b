import { seededRandom } from "../mechanisms/random.ts";
import { convergence } from "./nearest/convergence.ts";
import { firstStage } from "./nearest/first-stage.ts";
import { drawScenario } from "./nearest/scenario.ts";
import type { Scenario } from "./nearest/scenario.ts";
import {
  costAgainstBuyers,
  gridEnergy,
  oneAgainstTwo,
  satisfaction,
} from "./nearest/second-seller.ts";
import { sellerChoices } from "./nearest/seller-choices.ts";
import { joinParts } from "./study.ts";
import type { Study } from "./study.ts";

export const study: Study = ({ quick, seed }) => {
  const random = seededRandom(seed);
  const seeds = quick ? 20 : 200;
  const draw = (sellers: number, buyers: number): Scenario[] =>
    Array.from({ length: seeds }, () => drawScenario(sellers, buyers, random));
  const small = draw(7, 7);
  const parts = [
    sellerChoices(),
    firstStage(small),
    oneAgainstTwo(small),
    costAgainstBuyers(draw(10, 40)),
    convergence(seeds, random),
    gridEnergy(draw(70, 10)),
    satisfaction(draw(10, 10)),
  ];
  return Promise.resolve({
    title: "Nearest sellers",
    paper:
      "The paper on prosumer-grid-prosumer energy trading (PGPET), which joins game theory and a genetic algorithm",
    setting:
      "One slot, with members placed at random on a square of 1,200 m and a limit of 800 m. " +
      "Sellers have 10 to 85 kWh at 1 to 48 cents, buyers need 18 to 61 kWh, and the grid sells " +
      "at 50 cents. The paper's rival, Game ST, is not rebuilt: the same market with one seller " +
      "a buyer stands in for it. Satisfaction is the share of the need that sellers meet.",
    seeds,
    ...joinParts(parts),
  });
};
