import { tool } from "./tools.ts";

/** Runs every check, even after one has failed. */
export function lint(): boolean {
  return [
    tool("depcruise", ["--output-type", "err-long", "server", "web", "scripts"]),
    tool("eslint", ["--max-warnings", "0", "."]),
    tool("solhint", ["--max-warnings", "0", "--disc", "--noPoster", "{contracts,test}/**/*.sol"]),
    tool("prettier", ["--check", "."]),
    tool("tsc", ["-p", "."]),
    tool("tsc", ["-p", "web"]),
  ].every(Boolean);
}
