import { expect } from "chai";
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { commonwatt } from "../support/cli.ts";
import { workedExample } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";
import { WORKED_BILLS } from "../support/service.ts";

const RULES = new URL("../support/windows-files.ts", import.meta.url);

describe("under Windows' rules for open files", () => {
  it("a run cuts a torn journal, and replaces the caches that it has open", async () => {
    const [folder, state] = [workedExample(), scratchFolder()];
    const env = { ...process.env, NODE_OPTIONS: `--no-warnings --import ${RULES}` };
    const expectQuietRun = async () => {
      const args = ["run", folder, "--state", state, "--json"];
      const { status, stdout, stderr } = await commonwatt(args, { env });
      expect({ status, stderr }).to.eql({ status: 0, stderr: "" });
      expect(JSON.parse(stdout).members.map(({ bill }) => bill)).to.eql(WORKED_BILLS);
    };
    await expectQuietRun();
    const names = readdirSync(join(state, "cache"));
    const caches = ["history", "chain.blocks"].map((name) => join(state, "cache", name));
    appendFileSync(join(state, "chain.journal"), "0123");
    for (const file of caches) writeFileSync(file, "?".repeat(200_000));
    await expectQuietRun();
    for (const file of caches) expect(readFileSync(file, "latin1")).not.to.include("?".repeat(300));
    expect(readdirSync(join(state, "cache"))).to.eql(names);
  });
});
