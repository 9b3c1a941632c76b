import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../server/package-root.ts";

/** Run by path, so that each runs under this Node and not the one on PATH. */
const TOOLS = {
  depcruise: "dependency-cruiser/bin/dependency-cruise.mjs",
  eslint: "eslint/bin/eslint.js",
  hardhat: "hardhat/dist/src/cli.js",
  mocha: "mocha/bin/mocha.js",
  prettier: "prettier/bin/prettier.cjs",
  solhint: "solhint/solhint.js",
  tsc: "typescript/bin/tsc",
  vite: "vite/bin/vite.js",
} as const;

export interface ToolOptions {
  env?: Record<string, string>;
  /** Keeps the tool's output back unless it fails. */
  quiet?: boolean;
}

export function pathOf(name: keyof typeof TOOLS): string {
  return join(PACKAGE_ROOT, "node_modules", TOOLS[name]);
}

/** Runs a development tool in the project's folder. Gives whether it succeeded. */
export function tool(name: keyof typeof TOOLS, args: string[], options: ToolOptions = {}): boolean {
  const { status, stdout, stderr } = spawnSync(process.execPath, [pathOf(name), ...args], {
    cwd: PACKAGE_ROOT,
    env: { ...process.env, HARDHAT_DISABLE_TELEMETRY: "true", ...options.env },
    stdio: options.quiet ? "pipe" : "inherit",
    encoding: "utf8",
  });
  if (options.quiet && status !== 0) console.error(stdout + stderr);
  return status === 0;
}
