import { seededRandom } from "../mechanisms/random.ts";
import { efficiencyAgainstGeneration, efficiencyAgainstMembers } from "./equilibrium/efficiency.ts";
import { peakLoad, welfareAgainstBatteries, welfareAgainstGamma } from "./equilibrium/exchange.ts";
import { roundsAgainstStep } from "./equilibrium/rounds.ts";
import { drawScenario } from "./equilibrium/scenario.ts";
import { joinParts } from "./study.ts";
import type { Study, StudyPart } from "./study.ts";

const MEMBERS = 50;

/** The last is the paper's. */
const EPSILONS = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6];

export const study: Study = ({ quick, seed, onProgress }) => {
  const random = seededRandom(seed);
  const seeds = quick ? 3 : 30;
  const scenarios = Array.from({ length: seeds }, () => drawScenario(MEMBERS, random));
  const experiments = [
    efficiencyAgainstMembers,
    efficiencyAgainstGeneration,
    peakLoad,
    welfareAgainstBatteries,
    welfareAgainstGamma,
    (): StudyPart => roundsAgainstStep(scenarios, quick ? EPSILONS.slice(0, 3) : EPSILONS),
  ];
  const parts = experiments.map((experiment, index) => {
    const part = experiment(scenarios);
    onProgress?.(index + 1, experiments.length);
    return part;
  });
  return Promise.resolve({
    title: "Exchange at equilibrium prices",
    paper:
      "Ghosh, Aggarwal and Wan, Exchange of Renewable Energy among Prosumers using Blockchain with Dynamic Pricing",
    setting:
      "Fifty members over twelve hours, each with the utility β·d − 0.1·d² and a lossless 10 kWh " +
      "battery. β is normal around 0.3, or 0.6 at the peak, with a deviation of 0.3, and is cut at " +
      "zero. Generation is the size of a normal draw around 2 kW. The grid's price is γ·L with " +
      "γ = 0.15; 80% of its energy arrives, and 90% of a peer's. Welfare is utility less the " +
      "grid's cost. The paper's experiments take that cost as L² + 1 an hour, and its equation 17 " +
      "as γ·L², so both are shown. η is the equilibrium's welfare over the highest possible, with γ·L².",
    seeds,
    ...joinParts(parts),
  });
};
