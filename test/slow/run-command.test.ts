import { expect } from "chai";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { commonwatt } from "../support/cli.ts";
import { edit, jsonOf, workedExample } from "../support/communities.ts";
import { startHardhatNode } from "../support/nodes.ts";
import { scratchFolder } from "../support/scratch.ts";

const DAYS = ["2025-06-02", "2025-06-03", "2025-06-04"];
const NO_GAS = { setup: 0, orders: 0, clearing: 0, settlement: 0 };

function expectWorkedBills({ days, members, total }) {
  expect(days).to.equal(3);
  expect(members.map(({ gridOnly }) => gridOnly)).to.eql(["-0.600000", "0.900000", "2.700000"]);
  [-1.3, 0.8, 2.3].forEach((bill, index) => {
    expect(Number(members[index].bill)).to.be.closeTo(bill, 3e-6);
  });
  expect(total).to.eql({ gridOnly: "3.000000", bill: "1.800000" });
}

describe("run and audit, on the embedded chain", () => {
  const community = workedExample({ days: DAYS });
  const state = scratchFolder();
  const journal = () => readFileSync(join(state, "chain.journal"), "utf8");
  let first;
  before(async () => (first = await jsonOf(["run", community, "--state", state])));

  it("settles the bills of the worked example", () => {
    expectWorkedBills(first);
    expect(first.members[0]).to.include({ id: "seller", importWh: 0, exportWh: 6000 });
    expect(first.trades).to.eql({ count: 0, energyWh: 0 });
    expect(first.chain.gas.settlement).to.be.above(0);
  });

  it("sends nothing on a rerun", async () => {
    const before = journal();
    const again = await jsonOf(["run", community, "--state", state]);
    expect(again).to.eql({ ...first, chain: { ...first.chain, gas: NO_GAS } });
    expect(journal()).to.equal(before);
  });

  it("passes the audit", async () => {
    const report = await jsonOf(["audit", "--state", state]);
    expect(report).to.deep.include({ ok: true, days: 3, faults: [], withEvidence: true });
  });

  it("exits 1 and names each day whose evidence is altered, gone or unreadable", async () => {
    const copy = scratchFolder();
    cpSync(state, copy, { recursive: true });
    edit(join(copy, "evidence/2025-06-03.json"), (text) => text.replace(",3000,", ",2999,"));
    for (const day of [DAYS[0], DAYS[2]]) rmSync(join(copy, `evidence/${day}.json`));
    mkdirSync(join(copy, "evidence/2025-06-02.json"));
    const { status, stdout } = await commonwatt(["audit", "--state", copy, "--json"]);
    expect(status).to.equal(1);
    const { ok, faults } = JSON.parse(stdout);
    expect([ok, ...faults.map(({ day }) => day)]).to.eql([false, ...DAYS]);
    expect(faults[0].message).to.include("cannot be read");
    expect(faults[1].message).to.include("altered");
    expect(faults[2].message).to.include("missing");
    expect((await commonwatt(["statements", "--state", copy, "--json"])).status).to.equal(2);
  });

  it("refuses the state folder of another community, and sends nothing", async () => {
    const before = journal();
    const other = workedExample({ name: "Another street" });
    const { status, stderr } = await commonwatt(["run", other, "--state", state]);
    expect(status).to.equal(2);
    expect(stderr).to.match(/state\.json:\d+: this state folder belongs to another community/);
    expect(journal()).to.equal(before);
  });

  it("takes a state folder given as evidence for a slip, and not for a fault", async () => {
    const { status, stderr } = await commonwatt(["audit", "--state", state, "--evidence", state]);
    expect(status).to.equal(2);
    expect(stderr).to.include(`Its evidence is in ${join(state, "evidence")}`);
  });

  it("says when `deploy` made new contracts, as after a mistyped folder", async () => {
    const said = async (folder) =>
      (await commonwatt(["deploy", community, "--state", folder])).stdout;
    expect(await said(state)).to.match(/^Worked example is on chain/);
    expect(await said(scratchFolder())).to.match(/^Deployed new contracts/);
  });

  it("warns of no debts where members pay through a bank, and lists their balances", async () => {
    const banked = workedExample({ money: "bank" });
    const { stdout, stderr } = await commonwatt([
      "run",
      banked,
      "--state",
      scratchFolder(),
      "--json",
    ]);
    expect(JSON.parse(stdout).debts.map(({ id }) => id)).to.eql(["small", "large"]);
    expect(stderr).not.to.match(/owes|debt/);
  });

  it("refuses bad input before it makes a state folder", async () => {
    const bad = workedExample();
    edit(join(bad, "small.csv"), (text) => text.replace("T12:00,1,", "T12:00,l,"));
    const folder = join(scratchFolder(), "state");
    const { status, stdout, stderr } = await commonwatt(["run", bad, "--state", folder, "--json"]);
    expect([status, stdout, existsSync(folder)]).to.eql([2, "", false]);
    expect(stderr).to.include("small.csv:14: ").and.not.to.include("    at ");
  });

  it("says why readings from outside everyone's membership are not billed", async () => {
    const later = { joined: "2025-07-01" };
    const early = workedExample({ members: { seller: later, small: later, large: later } });
    const { stderr } = await commonwatt(["bills", early]);
    expect(stderr).to.include("no member has any readings on the days from their `joined`");
  });

  it("explains every command in its help", async () => {
    const { status, stdout } = await commonwatt(["--help"]);
    expect(status).to.equal(0);
    const commands =
      "init bills run audit serve orchestrator compare equilibrium meter statements study";
    for (const name of commands.split(" ")) expect(stdout).to.include(`\n  ${name} `);
    expect((await commonwatt(["run"])).status).to.equal(2);
  });
});

describe("deploy, run and audit, on a Hardhat node", () => {
  let node;
  before(async () => (node = await startHardhatNode()));
  after(() => node.stop());

  it("settles the same bills, which pass the audit from the URL and address alone", async () => {
    const community = workedExample({ days: DAYS });
    const chain = ["--state", scratchFolder(), "--rpc", node.url];
    const { address } = await jsonOf(["deploy", community, ...chain]);
    const result = await jsonOf(["run", community, ...chain]);
    expectWorkedBills(result);
    expect(result.chain.address).to.equal(address);
    const report = await jsonOf(["audit", "--rpc", node.url, "--address", address]);
    expect(report).to.deep.include({ ok: true, days: 3, withEvidence: false });
    const forgotten = await commonwatt(["run", community, ...chain.slice(0, 2)]);
    expect(forgotten.stderr).to.include("is for chain 31337. Pass its endpoint with --rpc");
  });
});
