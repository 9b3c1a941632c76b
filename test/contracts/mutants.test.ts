import { expect } from "chai";
import { readdirSync, readFileSync } from "node:fs";
import { MUTANTS } from "../../scripts/tasks/contracts/mutants.ts";
import { textOf } from "../../scripts/tasks/mutate.ts";

describe("the list of mutants", () => {
  it("names only checks that the contracts have once, and tests that exist", () => {
    const tests = readdirSync(import.meta.dirname)
      .filter((name) => name.endsWith(".t.sol"))
      .map((name) => readFileSync(`${import.meta.dirname}/${name}`, "utf8"))
      .join("");
    for (const mutant of MUTANTS) {
      expect(() => textOf(mutant)).not.to.throw();
      expect(tests.includes(`function ${mutant.tests}`), mutant.tests).to.equal(true);
    }
  });
});
