import { expect } from "chai";
import { digestOf, orderMessage } from "../../server/client/contracts/typed-data.ts";
import { agendaFor, takeStep } from "../../server/oracle/agenda.ts";
import { relayOrders } from "../../server/oracle/relay-orders.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { readBillsBack } from "../../server/reports/bills/read-back.ts";
import { auditOf, jsonOf, oracleFor, workedExample } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";
import { describeWithSharedData, sharedPath } from "../support/shared-data.ts";

const DAYS = ["2025-06-02", "2025-06-03", "2025-06-04"];
const example = (settings) => workedExample({ days: DAYS, market: "equilibrium", ...settings });

/** Runs one day, by default the last, which has a forecast. It must settle and pass the audit. */
async function runDay(folder, { index = -1, beforehand } = {}) {
  const { oracle, warnings, days } = await oracleFor(folder);
  try {
    const day = days.at(index);
    await beforehand?.(oracle, day);
    expect(await runDays(oracle, [day])).to.eql([day]);
    expect((await auditOf(oracle)).faults).to.eql([]);
    const { members, total, trades } = await readBillsBack(oracle, [day]);
    return { bills: members.map(({ bill }) => Number(bill)), total: total.bill, trades, warnings };
  } finally {
    await oracle.close();
  }
}

describe("the equilibrium market on chain", () => {
  it("trades a forecast surplus at the import price, since more is wanted", async () => {
    expect(await runDay(example())).to.eql({
      bills: [-0.6, 0.3, 0.9],
      total: "0.600000",
      trades: { count: 2, energyWh: 2000 },
      warnings: [],
    });
  });

  it("says that it did not converge, trades nothing, and still settles the day", async () => {
    const { total, trades, warnings } = await runDay(
      example({ markets: { equilibrium: { maxRounds: 1 } } }),
    );
    expect([total, trades.count]).to.eql(["0.600000", 0]);
    expect(warnings.join()).to.match(/2025-06-04: nothing is traded.*did not converge/);
  });

  it("trades two wallets' orders on a day for which no orchestrator has a forecast", async () => {
    async function beforehand(oracle, day) {
      const publish = agendaFor(oracle.community, [day]).find(({ kind }) => kind === "publish");
      await oracle.network.advanceTo(publish.at);
      await takeStep(oracle, publish);
      const book = { day, gate: "day-ahead" };
      const signed = (id, member, side, limitMicros) => {
        const order = { member, nonce: 1, legs: [{ slot: 12, side, wh: 2000, limitMicros }] };
        const digest = digestOf(orderMessage(oracle.client.deployment, { ...book, ...order }));
        return { ...order, signature: oracle.keyring.wallet(id).sign(digest) };
      };
      const results = await relayOrders(oracle, book, [
        signed("seller", 1, "offer", 140_000),
        signed("large", 3, "bid", 220_000),
      ]);
      expect(results.filter((result) => result instanceof Error).join()).to.equal("");
    }
    const { bills, trades } = await runDay(example(), { index: 0, beforehand });
    expect(trades).to.eql({ count: 1, energyWh: 2000 });
    expect(bills).to.eql([-0.36, 0.3, 0.66]);
  });

  it("takes loads, losses, the slope and the fee from the community file", async () => {
    const deferrable = { energyKwh: 1, powerKw: 1, from: "03:00", to: "05:00" };
    const { trades, warnings } = await runDay(
      example({
        tariff: { import: 0.3, export: 0.1, slope: 0.01 },
        tradeFee: 0.01,
        markets: { equilibrium: { gridEfficiency: 0.95, peerEfficiency: 0.98, lossPerKm: 0.05 } },
        members: {
          seller: { location: { x: 0, y: 0 } },
          small: { location: { x: 50, y: 0 }, preferences: { equilibrium: { deferrable } } },
          large: { location: { x: 400, y: 0 }, preferences: { equilibrium: { elasticity: 0.3 } } },
        },
      }),
    );
    expect([trades.energyWh, warnings]).to.eql([2000, []]);
  });
});

describeWithSharedData("the equilibrium market on a hundred homes", () => {
  it("trades, passes the audit, and leaves the total as it is without a market", async () => {
    const args = [
      sharedPath("communities", "hundred-homes"),
      "--from",
      "2016-08-03",
      "--to",
      "2016-08-04",
    ];
    const state = scratchFolder();
    const run = await jsonOf(["run", ...args, "--market", "equilibrium", "--state", state]);
    expect(run.trades.energyWh).to.be.above(100_000);
    expect(run.total).to.eql((await jsonOf(["bills", ...args])).total);
    expect(await jsonOf(["audit", "--state", state])).to.deep.include({ ok: true, days: 2 });
  });
});
