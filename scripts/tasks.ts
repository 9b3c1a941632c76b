// What each npm script does. `launcher/task.js` has already installed the dependencies.
import { handOver, followParent } from "./launcher/modern-node.js";
import { build, buildPackage } from "./tasks/build.ts";
import { lint } from "./tasks/lint.ts";
import { test, testApart } from "./tasks/test.ts";
import { pathOf, tool } from "./tasks/tools.ts";

type Task = (args: string[]) => boolean | Promise<boolean>;

/** Runs a script in this process, as if it had been started with these arguments. */
async function become(script: string, args: string[]): Promise<boolean> {
  process.argv.splice(1, Infinity, script, ...args);
  await import(new URL(script, import.meta.url).href);
  return true;
}

const commonwatt: Task = (args) => build() && become("launcher/commonwatt.js", args);

const TASKS: Record<string, Task> = {
  start: (args) => commonwatt(["serve", ...args]),
  deploy: (args) => commonwatt(["deploy", ...args]),
  commonwatt,
  node: (args) => {
    process.env.HARDHAT_DISABLE_TELEMETRY = "true";
    handOver(pathOf("hardhat"), ["node", "--hostname", "127.0.0.1", ...args]);
    return true;
  },
  build,
  prepare: buildPackage,
  lint: () => build() && lint(),
  format: () => tool("prettier", ["--write", "--log-level", "warn", "."]),
  test: (args) => build() && test(args),
  "test:faults": (args) => build() && testApart("faults", args),
  "test:slow": (args) => build() && testApart("slow", args),
  "test:hardware": (args) => build() && testApart("hardware", args),
  "test:package": (args) => build() && testApart("package", args),
  "test:mutations": async (args) => build() && (await import("./tasks/mutate.ts")).mutate(args),
  "test:proofs": async () => (await import("./tasks/prove.ts")).prove(),
  coverage: async () => build() && (await import("./tasks/coverage.ts")).coverage(),
  bench: (args) => build() && become("bench/main.ts", args),
};

followParent();
const [name = "", ...args] = process.argv.slice(2);
if (!(await TASKS[name]!(args))) process.exitCode = 1;
