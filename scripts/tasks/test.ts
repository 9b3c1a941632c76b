import { tool } from "./tools.ts";

const IN_PARALLEL = ["--parallel", "--jobs", "2"];

/** With arguments, runs mocha on those alone: `npm test -- test/audit/*.test.ts`. */
export function test(args: string[]): boolean {
  if (args.length > 0) return tool("mocha", args);
  const quick = ["--ignore", "test/{faults,package,slow}/**", "test/**/*.test.ts"];
  return [tool("hardhat", ["test", "solidity"]), tool("mocha", [...IN_PARALLEL, ...quick])].every(
    Boolean,
  );
}

/** Runs a suite that is too slow for `npm test`, or needs more than npm installs. */
export function testApart(
  suite: "faults" | "hardware" | "package" | "slow",
  args: string[],
): boolean {
  const env = { COMMONWATT_HARDWARE: suite === "hardware" ? "1" : "" };
  // A test that fails halfway can leave a server open, which must not hold up the run.
  return tool("mocha", ["--exit", "--timeout", "900000", `test/${suite}/**/*.test.ts`, ...args], {
    env,
  });
}
