import { CommonwattError } from "../../server/core/errors.ts";
import { openCore } from "../../server/orchestrator/hardware/driver.ts";
import { REGISTER } from "../../server/orchestrator/hardware/registers.ts";
import { runTool } from "../../server/orchestrator/hardware/tools.ts";
import { openVerilatorTransport } from "../../server/orchestrator/hardware/verilator-transport.ts";
import { Skipped } from "./benchmark.ts";
import type { Benchmark, Figure } from "./benchmark.ts";
import { XC7Z020, longestAuction, synthesize } from "./hardware-cases.ts";
import type { Resource } from "./hardware-cases.ts";

const CYCLES_PER_MS = 50_000;

export const benchmark: Benchmark = async () => {
  try {
    for (const tool of ["verilator", "yosys"]) await runTool(tool, ["-V"]);
  } catch (error) {
    throw error instanceof CommonwattError ? new Skipped("needs Verilator and Yosys") : error;
  }
  const cycles = await cyclesOfLongestAuction();
  const ms = (cycles / CYCLES_PER_MS).toFixed(2);
  const used = await synthesize();
  return [
    {
      name: "50 lots × 100 bidders × 90 rounds",
      measured: `${cycles} cycles, ${ms} ms at an assumed 50 MHz`,
      baseline: "the paper's 1,000 ms",
      target: { text: "at most 500,000 cycles", met: cycles <= 500_000 },
    },
    ...(Object.keys(XC7Z020) as Resource[]).map((name): Figure => {
      const share = used[name] / XC7Z020[name];
      return {
        name,
        measured: `${used[name]} (${(100 * share).toFixed(1)}%)`,
        baseline: `${XC7Z020[name]} on the XC7Z020`,
        target: { text: "at most half", met: share <= 0.5 },
      };
    }),
  ];
};

async function cyclesOfLongestAuction(): Promise<number> {
  const transport = await openVerilatorTransport();
  try {
    const core = await openCore(transport);
    await core.run(longestAuction(100, 1));
    const [cycles] = await transport.read([REGISTER.cycles]);
    return cycles!;
  } finally {
    await transport.close();
  }
}
