import { sum } from "../../core/units.ts";
import type { Random } from "../../mechanisms/random.ts";
import { overSeeds } from "../study.ts";
import type { Chart, StudyPart } from "../study.ts";
import { runTrial } from "./exact.ts";

const PAPER_GENERATIONS = 20;

export function convergence(cases: number, random: Random): StudyPart {
  const trials = Array.from({ length: cases }, () => runTrial(random));
  const generations = overSeeds(
    trials.map((trial) => trial.generations),
    "generations",
  );
  const slowest = Math.max(...trials.map((trial) => trial.generations));
  const close = trials.filter((trial) => trial.gap <= 0.01 && trial.keepsConstraints).length;
  const x = Array.from({ length: PAPER_GENERATIONS + 1 }, (_, generation) => generation);
  const excess = x.map((generation) => {
    const ratios = trials.map(({ progress }) => progress[generation] ?? progress.at(-1)!);
    return 100 * (sum(ratios) / cases - 1);
  });
  const chart: Chart = {
    title: "Convergence of the genetic algorithm",
    kind: "lines",
    xLabel: "Generation",
    yLabel: "% above the exact optimum",
    x,
    series: [{ name: "Mean over cases", values: excess }],
  };
  const findings = [
    {
      claim: `The search converges within ${PAPER_GENERATIONS} generations`,
      measured: generations,
      reproduces: generations.mean <= PAPER_GENERATIONS,
      note: `With 7 to 120 sellers and k from 2 to 4; the slowest case took ${slowest}. Ruling out outdone sellers and solving shares exactly leave the search less to do than the paper's.`,
    },
    {
      claim: "The genetic algorithm is near optimal",
      measured: overSeeds(
        trials.map((trial) => 100 * trial.gap),
        "% above the exact optimum",
      ),
      reproduces: close >= 0.95 * cases,
      note: `${close} of ${cases} cases are within 1% and break no constraint.`,
    },
  ];
  return { findings, tables: [], charts: [chart] };
}
