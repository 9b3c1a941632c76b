import hardhatEthers from "@nomicfoundation/hardhat-ethers";
import hardhatTypechain from "@nomicfoundation/hardhat-typechain";
import { defineConfig } from "hardhat/config";
import type { SolidityHooks } from "hardhat/types/hooks";
import type { HardhatPlugin } from "hardhat/types/plugins";
import { fileURLToPath } from "node:url";

const TESTS = "test/contracts";

/** Compiles many times faster, into code that is too large and too dear for a real chain. */
const quick = {
  version: "0.8.39",
  // The compiler comes from npm, so a build downloads nothing.
  path: fileURLToPath(import.meta.resolve("solc/soljson.js")),
  settings: { evmVersion: "cancun", viaIR: false, optimizer: { enabled: false } },
};

const release = {
  ...quick,
  settings: {
    evmVersion: "cancun",
    viaIR: true,
    optimizer: { enabled: true, runs: 1000 },
    // Without a metadata hash, the code that the audit recognises does not change with a comment.
    metadata: { appendCBOR: false },
  },
};

/**
 * Compiles the tests, and nothing that they import, with the quick settings. They deploy the contracts
 * from the build's artifacts. Hardhat's own `overrides` would start the compiler once for each file.
 */
const quickTestHooks: Partial<SolidityHooks> = {
  preprocessSolcInputBeforeBuilding(context, input, next) {
    const tests = Object.keys(input.sources).filter((name) => name.includes(`/${TESTS}/`));
    if (tests.length === 0) return next(context, input);
    const wanted = input.settings.outputSelection["*"]!;
    const outputSelection = Object.fromEntries(tests.map((name) => [name, wanted]));
    const settings = { ...input.settings, ...quick.settings, outputSelection };
    return next(context, { ...input, settings });
  },
};

const quickTests: HardhatPlugin = {
  id: "quick-tests",
  hookHandlers: {
    solidity: () => Promise.resolve({ default: () => Promise.resolve(quickTestHooks) }),
  },
};

/** The fuzzer's dictionary comes in another order each time, and would undo the seed. */
const repeatable = { dictionaryWeight: 0, includeStorage: false, includePushBytes: false };

export default defineConfig({
  plugins: [hardhatEthers, hardhatTypechain, quickTests],
  solidity: {
    profiles: { default: release, production: release, quick },
    splitTestsCompilation: true,
  },
  paths: { tests: { solidity: TESTS } },
  test: {
    solidity: {
      fuzz: { ...repeatable, runs: 64, seed: "0x1" },
      invariant: { ...repeatable, runs: 6, depth: 160, failOnRevert: true, shrinkRunLimit: 0 },
    },
  },
  typechain: { outDir: "server/client/contracts/generated/typechain", tsNocheck: true },
});
