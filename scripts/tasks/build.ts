import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { PACKAGE_ROOT } from "../../server/package-root.ts";
import { tool } from "./tools.ts";

interface Step {
  name: string;
  inputs: string[];
  output: string;
  run(): boolean;
}

const STEPS: Step[] = [
  {
    name: "contracts",
    inputs: ["contracts", "hardhat.config.ts", "package-lock.json"],
    output: "server/client/contracts/generated",
    run: () => tool("hardhat", ["build", "--no-tests"], { quiet: true }),
  },
  {
    name: "web app",
    inputs: ["web", "server", "package-lock.json"],
    output: "dist/web",
    run: () => tool("vite", ["build", "web"], { quiet: true }),
  },
];

function filesIn(path: string): string[] {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path).flatMap((entry) => filesIn(join(path, entry)));
}

function fingerprint(inputs: string[]): string {
  const hash = createHash("sha256");
  for (const file of inputs.flatMap((input) => filesIn(join(PACKAGE_ROOT, input)))) {
    hash.update(file).update(readFileSync(file));
  }
  return hash.digest("hex");
}

/** Builds what a checkout needs to run, unless it was built from these very sources. */
export function build(): boolean {
  for (const step of STEPS) {
    const stamp = join(PACKAGE_ROOT, "cache", `${step.name}.stamp`);
    const current = fingerprint(step.inputs);
    const built = existsSync(stamp) && existsSync(join(PACKAGE_ROOT, step.output));
    if (built && readFileSync(stamp, "utf8") === current) continue;
    console.error(`Building the ${step.name}…`);
    if (!step.run()) return false;
    mkdirSync(dirname(stamp), { recursive: true });
    writeFileSync(stamp, current);
  }
  return true;
}

/** Also compiles the source to JavaScript, since Node strips no types in an installed package. */
export function buildPackage(): boolean {
  rmSync(join(PACKAGE_ROOT, "dist/server"), { recursive: true, force: true });
  return build() && tool("tsc", ["-p", "tsconfig.build.json"], { quiet: true });
}
