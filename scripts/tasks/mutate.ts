// Takes each check behind the promises out of the contracts in turn, and requires a test to fail.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { PACKAGE_ROOT } from "../../server/package-root.ts";
import { MUTANTS } from "./contracts/mutants.ts";
import type { Mutant } from "./contracts/mutants.ts";
import { compile } from "./contracts/solc.ts";
import { inCopy, testCopy } from "./contracts/workspace.ts";

/** Each deployed contract, with the other files whose mutants are compiled into it. */
const DEPLOYED: Record<string, string[]> = {
  Commonwatt: [],
  Registry: ["Members", "Tariffs", "Wallets"],
  Exchange: ["OrderBook", "Deliveries", "Fills", "Gates", "Records"],
  Ledger: ["Accounts", "Holdbacks", "Lines", "Postings"],
};

function contractOf({ file }: Mutant): string {
  const name = basename(file, ".sol");
  const owner = Object.keys(DEPLOYED).find((each) => [each, ...DEPLOYED[each]!].includes(name));
  if (!owner) throw new Error(`${file} is in no deployed contract`);
  return owner;
}

/** The mutant's file without its check. */
export function textOf({ file, check, without }: Mutant): string {
  const parts = readFileSync(join(PACKAGE_ROOT, file), "utf8").split(check);
  if (parts.length !== 2) {
    throw new Error(`${file} has "${check}" ${parts.length - 1} times, not once`);
  }
  return parts.join(without);
}

/** The tests deploy from the artifacts, so only the one contract is compiled again. */
export function isCaught(folder: string, mutant: Mutant): boolean {
  const name = contractOf(mutant);
  const path = join(folder, "artifacts/contracts", `${name}.sol`, `${name}.json`);
  const original = readFileSync(path, "utf8");
  const { bytecode } = compile(`contracts/${name}.sol`, name, { [mutant.file]: textOf(mutant) });
  writeFileSync(path, JSON.stringify({ ...JSON.parse(original), bytecode }));
  // The runner would first replay the sequence that caught the last mutant.
  rmSync(join(folder, "cache/invariant"), { recursive: true, force: true });
  const { passed, output } = testCopy(folder, ["--no-compile", "--grep", mutant.tests]);
  writeFileSync(path, original);
  // A run that broke down, or whose sequence merely got nowhere, has caught nothing.
  if (/Error: the sequence|#setUp/.test(output)) return false;
  return !passed && new RegExp(`^\\s*\\d+\\) \\w+#${mutant.tests}`, "m").test(output);
}

function describe({ tests, file, check }: Mutant): string {
  return `${tests}: ${file} without ${check.trim()}`;
}

/** @param filters With any, only the mutants whose test, file or check has one of these texts. */
export function mutate(filters: string[]): boolean {
  const mutants = MUTANTS.filter(
    (mutant) => filters.length === 0 || filters.some((text) => describe(mutant).includes(text)),
  );
  if (mutants.length === 0) {
    console.error(`No mutant matches ${filters.join(" or ")}.`);
    return false;
  }
  return inCopy((folder) => {
    const tests = [...new Set(mutants.map((mutant) => mutant.tests))];
    const control = testCopy(folder, ["--grep", tests.join("|")]);
    if (!control.passed) {
      console.error(`${control.output}\nThe tests fail with every check in place.`);
      return false;
    }
    const unchanged = Object.keys(DEPLOYED).map((name) => {
      const file = `contracts/${name}.sol`;
      return { file, check: "pragma", without: "pragma", tests: "test_deliversOnce" };
    });
    if (unchanged.some((mutant) => isCaught(folder, mutant))) {
      console.error("The tests fail on a contract that was compiled again without a change.");
      return false;
    }
    const missed = mutants.filter((mutant) => {
      const caught = isCaught(folder, mutant);
      console.log(`${caught ? "caught" : "MISSED"} by ${describe(mutant)}`);
      return !caught;
    });
    console.log(`\n  ${mutants.length - missed.length} passing`);
    if (missed.length > 0) console.log(`  ${missed.length} failing`);
    return missed.length === 0;
  });
}
