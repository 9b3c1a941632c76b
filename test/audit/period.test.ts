import { expect } from "chai";
import { toBeHex } from "ethers";
import { join } from "node:path";
import { History } from "../../server/client/history.ts";
import {
  cacheFilesOf,
  readCheckpoint,
  writeCheckpoint,
} from "../../server/network/embedded/checkpoint.ts";
import { Sender } from "../../server/network/sender.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { commonwatt } from "../support/cli.ts";
import {
  auditOf,
  balancesOf,
  edit,
  jsonOf,
  oracleFor,
  workedExample,
} from "../support/communities.ts";
import { contractsOf } from "../support/contracts.ts";
import { scratchFolder } from "../support/scratch.ts";

describe("the audit of a period", () => {
  const state = scratchFolder();
  let oracle, days, first, balances;

  // Three days are settled. Then a reading of the first changes, and its bills are corrected.
  before(async () => {
    const folder = workedExample({ days: ["2025-06-02", "2025-06-03", "2025-06-04"] });
    ({ oracle, days } = await oracleFor(folder, { state }));
    await runDays(oracle, days).finally(oracle.close);
    edit(join(folder, "large.csv"), (text) => text.replace("02T12:00,3,0", "02T12:00,4,0"));
    ({ oracle } = await oracleFor(folder, { state }));
    await runDays(oracle, days, { recompute: true });
    first = { from: days[0], to: days[0] };
    balances = await balancesOf(oracle);
  });
  after(() => oracle.close());

  const topicOf = (name) => contractsOf(oracle.client).ledger.interface.getEvent(name).topicHash;
  const withLogs = (change) => ({
    async request(call) {
      const result = await oracle.network.rpc.request(call);
      return call.method === "eth_getLogs" ? change(result) : result;
    },
  });

  it("gets the period's bills with their late correction, and no other day's", async () => {
    const fetched = [];
    const rpc = withLogs((logs) => (fetched.push(...logs), logs));
    const history = new History();
    const report = await auditOf(oracle, { period: first, rpc, history });
    expect(report).to.deep.include({
      ok: true,
      days: 1,
      period: { from: "2025-06-02", to: "2025-06-02" },
    });
    expect(report.checked.bills).to.equal(6);
    const pages = fetched.filter(({ topics }) => topics[0] === topicOf("PageSettled"));
    expect(pages.map(({ topics }) => Number(topics[1]))).to.eql([days[0], days[0]]);
    expect([...history.members.values()].map((each) => each.balanceMicros)).to.eql(balances);
  });

  it("takes an open or very distant end to mean all the days on that side", async () => {
    const later = await auditOf(oracle, { period: { from: days[1] } });
    expect(later.period).to.eql({ from: "2025-06-03", to: "2025-06-04" });
    const earlier = await auditOf(oracle, { period: { from: -5000, to: days[1] } });
    expect(earlier).to.deep.include({ ok: true, days: 2 });
  });

  it("finds a fault in the correction, and only when its day is in the period", async () => {
    const evidence = {
      read: async (name) => (name === "2025-06-02.r2.json" ? "{}" : oracle.evidence.read(name)),
    };
    const { faults } = await auditOf(oracle, { period: first, evidence });
    expect(faults.map(({ day }) => day)).to.eql(["2025-06-02"]);
    expect(faults).to.eql((await auditOf(oracle, { evidence })).faults);
    expect((await auditOf(oracle, { period: { from: days[1] }, evidence })).ok).to.equal(true);
  });

  it("notices an endpoint that leaves out the correction", async () => {
    const { block } = oracle.client.history.day(days[0]).settlements[1].pages[0];
    const rpc = withLogs((logs) => logs.filter(({ blockNumber }) => Number(blockNumber) !== block));
    const error = await auditOf(oracle, { period: first, rpc }).catch((error) => error);
    expect(error.message)
      .to.match(/^the endpoint leaves out/)
      .and.include(
        "for 2025-06-02 the ledger has revision 2 up to page 1, but the events give revision 1 up to page 1",
      );
  });

  it("notices an endpoint that leaves out a deposit", async () => {
    const rpc = withLogs((logs) =>
      logs.filter(
        ({ topics }) => topics[0] !== topicOf("Deposited") || topics[1] !== toBeHex(1, 32),
      ),
    );
    const error = await auditOf(oracle, { period: first, rpc }).catch((error) => error);
    // Three members and the reserve each start with 10,000.
    expect(error.message)
      .to.match(/^the endpoint leaves out/)
      .and.include("the money held is 40000.000000, but the events add up to 30000.000000");
  });

  it("judges signatures as of their time, and no withdrawal by the period's bills alone", async () => {
    const { client, network, keyring, operator } = oracle;
    const wallet = keyring.wallet("seller");
    const seller = new Sender(network, wallet, {});
    await seller.send(client.calls.requestWithdrawal(balances[0]));
    await network.advanceTo((await client.sync()).member(1).withdrawal.dueAt);
    await seller.send(client.calls.withdraw(wallet.address));
    for (const member of [2, 3]) {
      await operator.send(client.calls.setStanding(member, "suspended", 0n));
    }
    expect((await auditOf(oracle, { period: first })).faults).to.eql([]);
  });

  it("leaves `days` to replay every balance", async () => {
    const report = await auditOf(oracle, { days: [days[1]] });
    expect(report).to.deep.include({ ok: true, days: 1, period: null, takenAsGiven: [] });
  });

  it("refuses a period that is reversed or empty", async () => {
    const refusal = (period) => auditOf(oracle, { period }).catch(({ message }) => message);
    expect(await refusal({ from: days[1], to: days[0] })).to.equal(
      "the period starts on 2025-06-03, which is after its end on 2025-06-02",
    );
    expect(await refusal({ from: days[2] + 1, to: days[2] + 7 })).to.equal(
      "there is nothing to audit from 2025-06-05 up to 2025-06-11: the chain has tariffs for 3 days from 2025-06-02 to 2025-06-04",
    );
  });

  it("says that it trusts the checkpoint, which cannot sway a plain audit", async () => {
    await oracle.close();
    const ofDay = ["audit", "--state", state, "--from", "2025-06-03", "--to", "2025-06-03"];
    expect((await commonwatt(ofDay)).stdout)
      .to.include("Audit passed: 1 day")
      .and.include("each member's balance and the reserve")
      .and.include("the state folder's checkpoint");

    // Sealed anew, so it passes its own checks, and it hides every log.
    const file = cacheFilesOf(oracle.state.paths.journal).checkpoint;
    const checkpoint = readCheckpoint(file);
    for (const segment of checkpoint.segments) segment.bloom = "0x0";
    writeCheckpoint(file, checkpoint);
    expect((await commonwatt(ofDay)).stderr).to.include("does not have the logs of block");
    expect(await jsonOf(["audit", "--state", state])).to.deep.include({
      ok: true,
      days: 3,
      takenAsGiven: [],
    });
  });
});
