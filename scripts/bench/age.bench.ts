// What everyday commands cost after 70 days, against the same after 7.
//
// Trading and settling the samples takes minutes. `AGE_SAMPLES=DIR` keeps them in
// DIR/{7,70}/{community,state}, and uses those that are there.
import { cpSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { AuditReport } from "../../server/audit/audit.ts";
import { EXAMPLE_DEFAULTS, writeExample } from "../../server/community/example.ts";
import { formatDay } from "../../server/core/calendar.ts";
import { sum } from "../../server/core/units.ts";
import type { RunSummary } from "../../server/reports/bills/read-back.ts";
import type { Benchmark, Figure } from "./benchmark.ts";
import { commonwatt, showCost, startAndStop } from "./command.ts";
import type { Cost } from "./command.ts";

interface Sample {
  community: string;
  state: string;
  /** The options that name its last seven days. */
  week: string[];
  /** For a copy of the state folder. */
  scratch: string;
}

const [YOUNG, OLD] = [7, 70];
const REPEATS = 3;
const MAX_RATIO = 1.5;

const COMMANDS: Record<string, (sample: Sample) => Cost | Promise<Cost>> = {
  "A run with nothing to do"({ community, state }) {
    const run = commonwatt<RunSummary>("run", community, "--state", state);
    if (sum(Object.values(run.result.chain.gas)) > 0) throw new Error("the run had work to do");
    return run;
  },
  "The last week's statements": ({ state, week }) =>
    commonwatt("statements", "--state", state, ...week),
  "The last week's audit"({ state, week }) {
    const audit = commonwatt<AuditReport>("audit", "--state", state, ...week);
    if (!audit.result.ok) throw new Error("the audit found a fault");
    return audit;
  },
  // The service moves the chain on to today, so each start gets a copy.
  "The service's start"({ community, state, scratch }) {
    cpSync(state, scratch, { recursive: true });
    return startAndStop(community, "--state", scratch);
  },
};

/** Ends with a run by today's code, which leaves the caches as an operator has them. */
async function prepare(samples: string, days: number, scratch: string): Promise<Sample> {
  const community = join(samples, String(days), "community");
  const state = join(samples, String(days), "state");
  if (!existsSync(community)) {
    await writeExample(community, { members: 60, days, slotMinutes: 15, market: "equilibrium" });
  }
  commonwatt("run", community, "--state", state);
  const last = EXAMPLE_DEFAULTS.firstDay + days - 1;
  const week = ["--from", formatDay(last - 6), "--to", formatDay(last)];
  return { community, state, week, scratch };
}

function medianOf(costs: readonly Cost[]): Cost {
  const median = (key: keyof Cost): number =>
    costs.map((cost) => cost[key]).sort((a, b) => a - b)[costs.length >> 1]!;
  return {
    seconds: median("seconds"),
    cpuSeconds: median("cpuSeconds"),
    megabytes: median("megabytes"),
  };
}

async function compare(name: string, samples: readonly Sample[]): Promise<Figure> {
  const costs = samples.map((): Cost[] => []);
  // The ages take turns, so that a busy spell of the machine slows both.
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    for (const [index, sample] of samples.entries()) {
      rmSync(sample.scratch, { recursive: true, force: true });
      costs[index]!.push(await COMMANDS[name]!(sample));
    }
  }
  const [young, old] = costs.map(medianOf) as [Cost, Cost];
  const ratio = (key: keyof Cost): string => (old[key] / young[key]).toFixed(2);
  return {
    name: `${name}, after ${OLD} days`,
    measured: `${showCost(old)}: time ×${ratio("seconds")}, CPU ×${ratio("cpuSeconds")}, memory ×${ratio("megabytes")}`,
    baseline: `${YOUNG} days: ${showCost(young)}`,
    target: {
      text: `at most ${MAX_RATIO} times the time`,
      met: old.seconds <= MAX_RATIO * young.seconds,
    },
  };
}

export const benchmark: Benchmark = async () => {
  const folder = mkdtempSync(join(tmpdir(), "commonwatt-bench-"));
  try {
    const samples: Sample[] = [];
    for (const days of [YOUNG, OLD]) {
      samples.push(await prepare(process.env.AGE_SAMPLES ?? folder, days, join(folder, "scratch")));
    }
    const figures: Figure[] = [];
    for (const name of Object.keys(COMMANDS)) figures.push(await compare(name, samples));
    return figures;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
};
