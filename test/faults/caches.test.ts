import { expect } from "chai";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { commonwatt } from "../support/cli.ts";
import { edit, smallExample } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";

const KILL_SWITCH = resolve(import.meta.dirname, "../support/kill-switch.ts");
const PARTS = ["readings", "days"];

describe("a run on cached readings and notes", function () {
  this.timeout(240_000);
  let folder, state, expected;
  const run = (within = state, options = {}) =>
    commonwatt(["run", folder, "--state", within, "--json"], options);
  const resultOf = async () => {
    const { status, stdout, stderr } = await run();
    expect(status, stderr).to.equal(0);
    return { stdout, warnings: stderr.split("\n").filter((line) => /^warning/i.test(line)) };
  };
  const entries = () =>
    PARTS.flatMap((part) =>
      readdirSync(join(state, "cache", part), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => join(entry.parentPath, entry.name)),
    );
  const clear = () => {
    for (const part of PARTS) rmSync(join(state, "cache", part), { recursive: true, force: true });
  };

  before(async () => {
    folder = await smallExample({ days: 5, market: "auction" });
    state = scratchFolder();
    await resultOf();
    edit(join(folder, "meters/home-02.csv"), (text) => text.replace(/.*06-03T05.*\n/, ""));
    clear();
    expected = await resultOf();
    expect(expected.warnings.join()).to.contain("home-02's settled readings stand");
    expect(JSON.parse(expected.stdout).trades.count).to.be.above(0);
  });

  it("says what a run without them says", async () => {
    expect(await resultOf()).to.eql(expected);
  });

  it("says the same when they are cut short or altered", async () => {
    for (const [index, file] of entries().entries()) {
      const bytes = readFileSync(file);
      const half = bytes.length >> 1;
      writeFileSync(file, index % 2 ? bytes.subarray(0, half) : bytes.with(half, bytes[half] ^ 1));
    }
    expect(await resultOf()).to.eql(expected);
  });

  it("says the same with those of another chain", async () => {
    const other = scratchFolder();
    expect((await run(other)).status).to.equal(0);
    cpSync(join(other, "cache"), join(state, "cache"), { recursive: true });
    expect(await resultOf()).to.eql(expected);
  });

  it("says the same after kills while they were written", async () => {
    for (const killAt of ["1.5", "12.5", "22.5"]) {
      clear();
      const env = { ...process.env, KILL_AT: killAt, NODE_OPTIONS: `--import ${KILL_SWITCH}` };
      expect((await run(state, { env })).status, `kill at ${killAt}`).not.to.equal(0);
      expect(readdirSync(join(state, "cache/readings"))).not.to.have.length(0);
      expect(await resultOf()).to.eql(expected);
    }
  });

  it("still notices altered evidence", async () => {
    const name = "2025-06-06.json";
    edit(join(state, "evidence", name), (text) => `${text} `);
    const { status, stderr } = await run();
    expect(status).not.to.equal(0);
    expect(stderr).to.contain(`${name} was altered`);
  });
});
