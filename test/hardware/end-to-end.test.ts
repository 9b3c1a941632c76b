import { expect } from "chai";
import { Wallet } from "ethers";
import { join } from "node:path";
import { tradesOf } from "../../server/client/trades.ts";
import { parseDay } from "../../server/core/calendar.ts";
import { openVerilatorEngine } from "../../server/orchestrator/hardware/verilator-transport.ts";
import { listenForDevices } from "../../server/service/devices/listen.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { auditOf, jsonOf, oracleFor, workedExample } from "../support/communities.ts";
import { neighbourhood } from "../support/devices.ts";
import { describeHardware } from "../support/hardware.ts";
import { deviceHome, startDevice } from "../support/hub.ts";

const DATE = "2025-06-04";

/** A day of the worked example, with the seller's device on the core and `alter` behind the core. */
async function sellOnCore(alter) {
  const wallet = Wallet.createRandom();
  const folder = workedExample({
    days: ["2025-06-02", "2025-06-03", DATE],
    market: "auction",
    members: { seller: { orchestrator: wallet.address } },
  });
  const core = await openVerilatorEngine();
  const outputs = [];
  const run = async (input) => {
    outputs.push(await core.run(input));
    return alter(outputs.at(-1));
  };
  const { oracle, warnings } = await oracleFor(folder);
  const hub = await listenForDevices(oracle, { port: 0 });
  const home = deviceHome({ meter: join(folder, "seller.csv") }, wallet);
  const device = await startDevice(home, hub.url, { engine: { run } });
  try {
    await hub.waitForDevices(100_000);
    await runDays(oracle, [parseDay(DATE)]);
    const trades = tradesOf(oracle.client.history.day(parseDay(DATE)).books["day-ahead"]);
    const sales = outputs.flatMap((output) => output.sales);
    return { sales, trades, warnings, report: await auditOf(oracle) };
  } finally {
    await device.stop();
    await Promise.all([hub.close(), core.close()]);
    await oracle.close();
  }
}

describeHardware("an auction on the simulated core", () => {
  const whOf = (deals) => deals.reduce((sum, { wh }) => sum + wh, 0);
  const costOf = (deals) => deals.reduce((sum, { wh, priceMicros }) => sum + wh * priceMicros, 0);

  it("is signed, relayed and audited, and the chain holds just what the core sold", async () => {
    const { sales, trades, warnings, report } = await sellOnCore((output) => output);
    expect(warnings).to.eql([]);
    expect([whOf(sales), whOf(trades)]).to.eql([2000, 2000]);
    expect(costOf(trades)).to.equal(costOf(sales));
    expect(report).to.deep.include({ ok: true, days: 1, faults: [] });
  });

  it("is not signed if the core is off by one micro", async () => {
    const { trades, warnings } = await sellOnCore((output) => ({
      ...output,
      sales: output.sales.map((sale) => ({ ...sale, priceMicros: sale.priceMicros - 1 })),
    }));
    expect(trades).to.eql([]);
    expect(warnings.join()).to.match(
      /seller is left out of the auctions: its engine does not agree/,
    );
  });

  it("runs hosted members' auctions in `commonwatt run --engine verilator`", async () => {
    const folder = workedExample({
      days: ["2025-06-02", "2025-06-03", DATE],
      market: "auction",
      markets: { auction: { strategy: "scored", lateEntry: true, fundsPercent: 90 } },
    });
    const state = join(folder, "state");
    const args = ["run", folder, "--from", DATE, "--state", state, "--engine", "verilator"];
    expect((await jsonOf(args)).trades.energyWh).to.equal(2000);
    expect(await jsonOf(["audit", "--state", state])).to.include({ ok: true, days: 1 });
  });

  it("gives hosted members the engine that the oracle opened, and closes it", async () => {
    const folder = workedExample({ days: ["2025-06-02", "2025-06-03", DATE], market: "auction" });
    const core = await openVerilatorEngine();
    const inputs = [];
    const run = (input) => {
      inputs.push(input);
      return core.run(input);
    };
    const { oracle } = await oracleFor(folder, { engine: async () => ({ ...core, run }) });
    await runDays(oracle, [parseDay(DATE)]).finally(oracle.close);
    expect(whOf(inputs.flatMap((input) => input.lots))).to.equal(2000);
    expect(await core.run(inputs[0]).catch((error) => error.message)).to.include("has stopped");
  });

  it("runs in `commonwatt orchestrator --engine verilator`, as a process of its own", async () => {
    const street = await neighbourhood({ members: 3, days: 3, flags: ["--engine", "verilator"] });
    try {
      const { status, stdout, stderr } = await street.run("--market", "auction", "--from", DATE);
      expect(status, stderr).to.equal(0);
      expect(stderr).not.to.include("warning");
      expect(JSON.parse(stdout).trades.count).to.be.above(0);
      const { output } = street.devices[0];
      expect(output.stdout).to.include("Its engine is verilator");
      expect(output.stdout).to.include(`${DATE}: signed the outcome of its auctions`);
      expect(await jsonOf(["audit", "--state", street.state])).to.include({ ok: true, days: 1 });
    } finally {
      await street.close();
    }
  });
});
