import { expect } from "chai";
import { commonwatt } from "../support/cli.ts";
import { jsonOf, workedExample } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";

// The first two days give the forecast. On the third, 2 kWh are offered and 1 and 3 are bid for.
const days = ["2025-06-02", "2025-06-03", "2025-06-04"];

async function runLastDay(folder, market) {
  const state = scratchFolder();
  const args = ["run", folder, "--from", days[2], "--market", market, "--state", state, "--json"];
  const { status, stdout, stderr } = await commonwatt(args);
  expect(status, stderr).to.equal(0);
  const { trades, members } = JSON.parse(stdout);
  const report = await jsonOf(["audit", "--state", state]);
  expect(report.ok).to.be.true;
  expect(report.checked.trades).to.equal(trades.count);
  return { trades, bills: members.map(({ bill }) => bill), stderr };
}

describe("run, with the nearest and demand-response markets", () => {
  it("sells to the buyer in range, and says who has no location", async () => {
    const members = { seller: { location: { x: 0, y: 0 } }, large: { location: { x: 900, y: 0 } } };
    const { trades, bills, stderr } = await runLastDay(workedExample({ days, members }), "nearest");
    expect(trades).to.eql({ count: 1, energyWh: 1000 });
    // The small buyer pays the ask of 0.20. The other two share a kWh, and split its saving.
    expect(bills).to.eql(["-0.400000", "0.200000", "0.800000"]);
    expect(stderr).to.include("no location is given for 1 of 3 members");
  });

  it("sells pro rata up to the grid's cap, and says that nobody offers a cut", async () => {
    const terms = { gridCapacityKw: 3, tradedCapKwh: 1, peak: { from: "11:00", to: "14:00" } };
    const folder = workedExample({
      days,
      sharing: "grid-only",
      markets: { "demand-response": terms },
    });
    const { trades, bills, stderr } = await runLastDay(folder, "demand-response");
    expect(trades).to.eql({ count: 2, energyWh: 1000 });
    // 0.25 and 0.75 kWh at 0.20, and the rest at the plain tariff.
    expect(bills).to.eql(["-0.300000", "0.275000", "0.825000"]);
    expect(stderr).to.include("Set cutKw").and.not.to.include("Set gridCapacityKw");
  });
});
