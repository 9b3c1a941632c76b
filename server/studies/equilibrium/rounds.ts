import { meansOf, overSeeds } from "../study.ts";
import { stepPrices } from "./epsilon-step.ts";
import type { StudyPart } from "../study.ts";
import { play } from "./scenario.ts";
import type { Scenario } from "./scenario.ts";

/** @param epsilons At least three, each a tenth of the one before. */
export function roundsAgainstStep(scenarios: readonly Scenario[], epsilons: number[]): StudyPart {
  const trials = scenarios.map((scenario) => {
    const ours = play({ ...scenario, batteryKwh: 0 }, "exchange");
    const steps = epsilons.map((epsilon) => stepPrices(scenario, epsilon));
    const errors = steps.map(({ prices }) => {
      return Math.max(...prices.map((price, slot) => Math.abs(price - ours.prices[slot]!)));
    });
    return { ours: ours.rounds, rounds: steps.map(({ rounds }) => rounds), errors };
  });
  const finest = epsilons.at(-1)!.toExponential();
  const ours = overSeeds(
    trials.map((trial) => trial.ours),
    "rounds",
  );
  const rounds = meansOf(trials.map((trial) => trial.rounds));
  const errors = meansOf(trials.map((trial) => trial.errors));
  const misses = trials.map((trial) => trial.errors.at(-1)! / epsilons.at(-1)!);
  // Exponential convergence would pay for each further digit with about the same number of rounds.
  const [firstDigit, lastDigit] = [rounds[1]! - rounds[0]!, rounds.at(-1)! - rounds.at(-2)!];
  return {
    findings: [
      {
        claim: "The ε-step rule ends at the equilibrium's prices",
        measured: overSeeds(misses, `steps of ${finest} away, in the worst hour`),
        reproduces: Math.max(...misses) < 2,
      },
      {
        claim: "The ε-step rule converges exponentially",
        measured: overSeeds(
          trials.map((trial) => trial.rounds.at(-1)!),
          `rounds at ε = ${finest}`,
        ),
        reproduces: lastDigit < 2 * firstDigit,
        note: `The last digit of accuracy multiplies its rounds by ${(rounds.at(-1)! / rounds.at(-2)!).toFixed(1)}. Commonwatt's iteration takes ${ours.mean.toFixed(1)} ± ${ours.deviation.toFixed(1)} rounds on the same games.`,
      },
    ],
    tables: [
      {
        title: "Rounds to the equilibrium, without batteries",
        columns: ["Rule", "Rounds", "Largest distance from Commonwatt's prices"],
        rows: [
          ...epsilons.map((epsilon, at) => [
            `ε = ${epsilon.toExponential()}`,
            Math.round(rounds[at]!),
            errors[at]!.toExponential(1),
          ]),
          ["Commonwatt", Math.round(ours.mean), ""],
        ],
      },
    ],
    charts: [
      {
        title: "Rounds against the step",
        kind: "lines",
        xLabel: "ε",
        yLabel: "log₁₀ of the rounds",
        x: epsilons.map((epsilon) => epsilon.toExponential()),
        series: [
          { name: "ε-step rule", values: rounds.map(Math.log10) },
          { name: "Commonwatt", values: rounds.map(() => Math.log10(ours.mean)) },
        ],
      },
    ],
  };
}
