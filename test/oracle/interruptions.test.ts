import { expect } from "chai";
import { join } from "node:path";
import { runDays } from "../../server/oracle/run-days.ts";
import { readBillsBack } from "../../server/reports/bills/read-back.ts";
import {
  auditOf,
  balancesOf,
  edit,
  oracleFor,
  smallExample,
  workedExample,
} from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";

describe("a day that takes several transactions", () => {
  it("ends with the same bills if the oracle stops and restarts after every one", async () => {
    const folder = await smallExample({ members: 5, days: 4, market: "nearest" });
    const options = { pageSize: 2, state: scratchFolder() };
    const whole = await oracleFor(folder, { pageSize: 2 });
    const days = whole.days.slice(-1);
    await runDays(whole.oracle, days);
    const expected = await readBillsBack(whole.oracle, days).finally(whole.oracle.close);
    expect(expected.trades.count).to.be.above(0);

    const stopped = new Error("stopped");
    for (let restarts = 0; ; restarts++) {
      const { oracle } = await oracleFor(folder, options);
      const send = oracle.relayer.send.bind(oracle.relayer);
      oracle.relayer.send = (call) => send(call).then(() => Promise.reject(stopped));
      const outcome = await runDays(oracle, days).catch((error) => error);
      if (outcome === stopped) {
        await oracle.close();
        continue;
      }
      expect(outcome).to.eql(days);
      // Orders, the seal, the clearing, its delivery and three pages of bills.
      expect(restarts).to.be.at.least(7);
      const { total, trades, members } = await readBillsBack(oracle, days);
      expect([total, trades.energyWh]).to.eql([expected.total, expected.trades.energyWh]);
      expect(oracle.client.history.day(days[0]).settlements).to.have.length(1);
      const paid = (await balancesOf(oracle)).map((balance) => Number(10_000_000_000n - balance));
      expect(paid).to.eql(members.map(({ bill }) => Math.round(Number(bill) * 1e6)));
      expect((await auditOf(oracle).finally(oracle.close)).faults).to.eql([]);
      return;
    }
  });
});

describe("a settlement that is mined after its run was killed", () => {
  it("keeps its evidence, though a rerun with other readings took the same revision", async () => {
    const folder = workedExample();
    const state = scratchFolder();
    const stopped = new Error("stopped");
    const held = [];
    const runUntilSent = async () => {
      const { oracle, days } = await oracleFor(folder, { state });
      oracle.relayer.send = async (call) => {
        held.push(await call);
        throw stopped;
      };
      expect(await runDays(oracle, days).catch((error) => error)).to.equal(stopped);
      await oracle.close();
    };
    await runUntilSent();
    edit(join(folder, "large.csv"), (text) => text.replace(",3,0", ",4,0"));
    await runUntilSent();

    const { oracle, days } = await oracleFor(folder, { state });
    await oracle.relayer.send(held[0]);
    expect(await auditOf(oracle)).to.deep.include({ days: 1, faults: [] });
    await runDays(oracle, days);
    expect((await readBillsBack(oracle, days)).total.bill).to.equal("0.900000");
    expect((await auditOf(oracle).finally(oracle.close)).faults).to.eql([]);
  });
});
