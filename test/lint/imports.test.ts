import { expect } from "chai";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathOf } from "../../scripts/tasks/tools.ts";
import { PACKAGE_ROOT } from "../../server/package-root.ts";

/** A file, its text, and the rule that it breaks, if any. */
const CASES: [file: string, text: string, rule?: string][] = [
  ["server/core/up.ts", `import "../cli/x.ts";`, "layers"],
  ["server/meters/a/b/up.ts", `await import("../../../http/x.ts");`, "layers"],
  ["server/cli/library.ts", `import "../index.ts";`, "layers"],
  ["server/cli/down.ts", `import "../core/x.ts";`],
  ["server/core/a/namesake.ts", `import "../cli/x.ts";`],
  ["server/cli/stray.ts", `import "../stray/x.ts";`, "unlisted-layer"],
  ["server/oracle/packs.ts", `import "../client/contracts/x.ts";`, "one-door"],
  ["server/cli/binds.ts", `import "../client/contracts/generated/x.ts";`, "one-door"],
  ["web/packs.ts", `import type { X } from "../server/client/contracts/x.ts";`, "one-door"],
  ["server/client/packs.ts", `import "./contracts/x.ts";`],
  ["server/index.ts", `export * from "./client/contracts/x.ts";`],
  ["web/static.tsx", `import type { X } from "../server/meters/x.ts";`, "app"],
  ["web/dynamic.ts", `await import("../server/http/x.ts");`, "app"],
  ["web/schema.ts", `import { x } from "../server/http/api/x.ts";`, "app"],
  ["web/types.ts", `import type { X } from "../server/http/api/x.ts";`],
  ["web/client.ts", `import { x } from "../server/client/x.ts";`],
  ["server/oracle/checks.ts", `import "../audit/x.ts";`, "independent-audit"],
  ["server/client/files.ts", `import "node:fs";`, "portable"],
  ["server/state/files.ts", `import "node:fs";`],
  ["server/state/hen.ts", `import type { X } from "./egg.ts";`, "no-cycles"],
];

const TARGETS = [
  ...["cli", "http", "http/api", "audit", "meters", "core", "core/cli", "stray"],
  ...["client", "client/contracts", "client/contracts/generated"],
];

describe("the rules on imports", () => {
  let root: string;
  let broken: { from: string; rule: { name: string } }[];

  before(() => {
    root = mkdtempSync(join(tmpdir(), "commonwatt-imports-"));
    const write = (file: string, text: string) => {
      mkdirSync(dirname(join(root, file)), { recursive: true });
      writeFileSync(join(root, file), text);
    };
    for (const folder of TARGETS) write(`server/${folder}/x.ts`, "export const x = 1;");
    for (const [file, text] of CASES) write(file, text);
    write("server/state/egg.ts", `import type { X } from "./hen.ts";`);
    const config = join(PACKAGE_ROOT, ".dependency-cruiser.js");
    const args = [pathOf("depcruise"), "-c", config, "-T", "json", "server", "web"];
    const { stdout } = spawnSync(process.execPath, args, { cwd: root, encoding: "utf8" });
    broken = JSON.parse(stdout).summary.violations;
    // A cycle is reported once, from either of its files.
    for (const each of broken) each.from = each.from.replace("egg.ts", "hen.ts");
  });

  after(() => rmSync(root, { recursive: true }));

  for (const [file, text, rule] of CASES) {
    it(`${rule ? "refuses" : "allows"} ${text} in ${file}`, () => {
      const rules = broken.filter(({ from }) => from === file).map((each) => each.rule.name);
      expect(rules).to.deep.equal(rule ? [rule] : []);
    });
  }

  it("keeps ethers' typed-data encoder in the client", async () => {
    const { Linter } = await import("eslint");
    const { typedDataInClient } = await import("../../scripts/lint/typed-data.js");
    const faults = (file: string, from: string) =>
      new Linter().verify(`import { TypedDataEncoder } from "${from}";`, [typedDataInClient], file);
    for (const file of ["server/oracle/x.ts", "web/x.tsx"]) {
      for (const from of ["ethers", "ethers/hash"]) {
        expect(faults(file, from).map(({ ruleId }) => ruleId)).to.eql(["no-restricted-imports"]);
      }
    }
    expect(faults("server/client/x.ts", "ethers").filter(({ ruleId }) => ruleId)).to.eql([]);
  });
});
