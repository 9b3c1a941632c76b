import { expect } from "chai";
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { httpRpc, sleep, toQuantity } from "../../server/network/rpc.ts";
import { seededRandom } from "../../server/mechanisms/random.ts";
import { balancesOf, jsonOf, oracleFor, smallExample } from "../support/communities.ts";
import { startHardhatNode } from "../support/nodes.ts";
import { scratchFolder } from "../support/scratch.ts";

const SEND = "eth_sendRawTransaction";

describe("run over an unreliable network", () => {
  let node, community, expected;
  const control = (method, ...params) => httpRpc(node.url).request({ method, params });
  before(async () => {
    node = await startHardhatNode();
    community = await smallExample({ members: 5, days: 3 });
    expected = await jsonOf(["bills", community]);
  });
  after(() => node.stop());

  /** `meddle` gives the text of the reply, or undefined to cut the connection. */
  async function expectRightBillsThrough(meddle) {
    const proxy = createServer(async (request, response) => {
      const call = await json(request);
      const forward = async () => {
        const headers = { "content-type": "application/json" };
        return (
          await fetch(node.url, { method: "POST", headers, body: JSON.stringify(call) })
        ).text();
      };
      const reply = await meddle(call, forward);
      if (reply === undefined) response.destroy();
      else response.end(reply);
    }).listen(0, "127.0.0.1");
    await once(proxy, "listening");
    const state = scratchFolder();
    const rpc = `http://127.0.0.1:${proxy.address().port}`;
    const flags = ["--state", state, "--rpc", rpc, "--page-size", "2", "--patience", "1"];
    const result = await jsonOf(["run", community, ...flags]).finally(() => proxy.close());
    expect(result.members).to.eql(expected.members);

    const report = await jsonOf(["audit", "--state", state, "--rpc", node.url]);
    expect(report.checked.bills).to.equal(15);
    const { oracle } = await oracleFor(community, { state, rpc: node.url });
    const balances = await balancesOf(oracle).finally(oracle.close);
    expect(balances.map((balance) => Number(10_000_000_000n - balance) / 1e6)).to.eql(
      expected.members.map(({ bill }) => Number(bill)),
    );
  }

  it("ends in the right bills when replies are dropped, delayed and repeated", async () => {
    const random = seededRandom(3);
    const seen = new Set();
    let previous;
    await expectRightBillsThrough(async ({ method }, forward) => {
      const faults = ["request lost", "reply lost", "delayed", "sent twice", "old reply"];
      const fault = faults[Math.floor(random.uniform(0, method === SEND ? 7 : 25))];
      if (fault && method === SEND) seen.add(fault);
      if (fault === "request lost") return undefined;
      if (fault === "sent twice") await forward();
      const [old, reply] = [previous, (previous = await forward())];
      if (fault === "delayed") await sleep(random.uniform(0, 400));
      return fault === "reply lost" ? undefined : fault === "old reply" ? old : reply;
    });
    expect(seen.size).to.be.at.least(4);
  });

  it("raises the fee of a transaction that a rising base fee has left stuck", async () => {
    let sent = 0;
    let stuck;
    await expectRightBillsThrough(async ({ method }, forward) => {
      if (method !== SEND || ![19, 20].includes(++sent)) return forward();
      await control("evm_setAutomine", false);
      const reply = await forward();
      if (sent === 19) {
        stuck = JSON.parse(reply).result;
        await control("hardhat_setNextBlockBaseFeePerGas", toQuantity(50e9));
      } else await control("evm_setAutomine", true);
      await control("evm_mine");
      return reply;
    });
    expect(stuck).to.match(/^0x/);
    expect(await control("eth_getTransactionReceipt", stuck)).to.equal(null);
  });

  for (const [from, to] of [
    [17, 22],
    [9, 18],
    [23, 25],
  ]) {
    it(`settles again what a reorganisation undid, transactions ${from} to ${to - 1}`, async () => {
      let [sent, snapshot, reverted] = [0];
      await expectRightBillsThrough(async ({ method }, forward) => {
        if (method !== SEND) return forward();
        if (++sent === from) snapshot = await control("evm_snapshot");
        if (sent === to) {
          reverted = await control("evm_revert", snapshot);
          await control("hardhat_mine", toQuantity(to - from + 2));
        }
        return forward();
      });
      expect(reverted).to.equal(true);
    });
  }
});
