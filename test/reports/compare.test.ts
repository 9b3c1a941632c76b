import { expect } from "chai";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { daysBetween } from "../../server/core/calendar.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { readBillsBack } from "../../server/reports/bills/read-back.ts";
import { compareMechanisms } from "../../server/reports/compare/compare.ts";
import { renderComparison } from "../../server/reports/compare/page.ts";
import { recommend } from "../../server/reports/compare/recommend.ts";
import { commonwatt } from "../support/cli.ts";
import { edit, oracleFor, smallExample, workedExample } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";

const DAYS = ["2025-06-02", "2025-06-03", "2025-06-04"];

async function compare(folder) {
  const community = await loadCommunity(folder);
  const comparison = await compareMechanisms(
    community,
    daysBetween(community.period.first, community.period.last),
  );
  const row = (kind, name) => comparison.rows.find((own) => own.kind === kind && own.name === name);
  return { comparison, row };
}

const billsOf = ({ members }) => members.map(({ bill }) => bill);

describe("the comparison", () => {
  it("gives the worked example's figures under each sharing rule", async () => {
    const { row } = await compare(workedExample());
    const mid = row("sharing", "mid-market");
    expect(mid.total).to.deep.equal({ gridOnly: "1.000000", bill: "0.600000", saving: "0.400000" });
    expect(mid.members.map(({ saving }) => saving)).to.deep.equal([
      "0.200000",
      "0.050000",
      "0.150000",
    ]);
    expect(mid).to.deep.include({
      simulated: false,
      worseOff: [],
      peakImportW: 2000,
      selfSufficiency: 0.5,
    });
    // The bills are 1/30, 1/60 and 1/60 away from Shapley's, of a total of 0.60.
    expect(mid.fairnessIndex).to.be.closeTo(1 / 9, 1e-5);
    expect(row("sharing", "grid-only").selfSufficiency).to.equal(0);
    expect(row("sharing", "bill-sharing").worseOff).to.deep.equal([
      { id: "seller", by: "0.200000" },
    ]);
  });

  it("says why a row does not apply", async () => {
    const { row } = await compare(workedExample());
    expect(row("market", "auction"))
      .to.include({ applies: false })
      .and.not.to.have.property("total");
    expect(row("market", "auction").reason).to.match(/no readings precede/);
    expect(row("market", "nearest").reason).to.match(/location/);
    expect(row("batteries", "shapley-game").reason).to.match(/No member has a battery/);
  });

  it("orders from the readings before the gate, and shares what the forecast missed", async () => {
    const folder = workedExample({ days: DAYS, sharing: "grid-only" });
    edit(join(folder, "seller.csv"), (text) => text.replace("06-04T12:00,0,2", "06-04T12:00,0,0"));
    const traded = (await compare(folder)).row("market", "demand-response");
    // Only the third day has a forecast. The seller sells 2 kWh at 0.20, and must buy them at 0.30.
    expect(traded).to.include({ simulated: true, tradedWh: 2000 });
    expect(traded.worseOff).to.deep.equal([{ id: "seller", by: "0.200000" }]);
    expect(traded.notes.join(" ")).to.include("On 2 of 3 days nothing was traded");
  });

  it("gives a market the bills that settling it on the chain gives", async () => {
    const folder = await smallExample({ days: 3, market: "equilibrium" });
    const { oracle, days } = await oracleFor(folder);
    try {
      const settled = await readBillsBack(oracle, await runDays(oracle, days));
      const traded = (await compare(folder)).row("market", "equilibrium");
      expect(traded.tradedWh).to.equal(settled.trades.energyWh).and.be.above(0);
      expect(billsOf(traded)).to.deep.equal(billsOf(settled));
    } finally {
      await oracle.close();
    }
  });

  it("measures a battery's saving against the plain tariff on the metered readings", async () => {
    const battery = { capacityKwh: 5, powerKw: 5, chargeEfficiency: 1, dischargeEfficiency: 1 };
    const { row } = await compare(workedExample({ members: { seller: { battery } } }));
    // The seller stores all 2 kWh for an evening that never comes, and the others buy 4 kWh.
    expect(row("batteries", "self-consumption")).to.deep.include({
      simulated: true,
      total: { gridOnly: "1.000000", bill: "1.200000", saving: "-0.200000" },
      peakImportW: 4000,
    });
    expect(row("batteries", "central-optimum").total.bill).to.equal("0.600000");
  });

  it("lets a member without a battery store in a neighbour's, as `bills` does", async () => {
    const battery = { capacityKwh: 1, powerKw: 5, chargeEfficiency: 1, dischargeEfficiency: 1 };
    const folder = workedExample({ members: { small: { battery } } });
    const pooled = (await compare(folder)).row("batteries", "shared-storage");
    // The seller stores 1 of their 2 kWh, so the others buy 3 kWh at 0.30.
    expect(pooled.total.bill).to.equal("0.900000");
    const bills = await commonwatt(["bills", folder, "--batteries", "shared-storage", "--json"]);
    expect(billsOf(JSON.parse(bills.stdout))).to.deep.equal(billsOf(pooled));
  });

  it("marks hindsight, bills control as `bills` does, and recommends it first", async () => {
    const battery = { capacityKwh: 1, powerKw: 5, chargeEfficiency: 1, dischargeEfficiency: 1 };
    const night = { from: "03:00", to: "04:00", price: 0.12 };
    const tariff = { import: { bands: [night], default: 0.3 }, export: 0.1 };
    const folder = workedExample({ days: DAYS, tariff, members: { small: { battery } } });
    const { comparison, row } = await compare(folder);
    const marked = comparison.rows.filter(({ hindsight }) => hindsight).map(({ name }) => name);
    expect(marked).to.eql(["shapley-game", "equilibrium", "central-optimum"]);
    expect(comparison.recommendation).to.match(
      /^Share by the shapley .* turn on coordinated control/,
    );
    expect(recommend(comparison, "self-consumption")).to.match(/store its own surplus\.$/);
    const bills = await commonwatt(["bills", folder, "--batteries", "coordinated", "--json"]);
    expect(billsOf(JSON.parse(bills.stdout))).to.eql(billsOf(row("batteries", "coordinated")));
  });

  it("makes a page that labels simulations and gaps, and keeps users' text as text", async () => {
    const folder = workedExample({ days: DAYS, name: "<script>alert(1)</script>" });
    edit(join(folder, "small.csv"), (text) => text.replace("2025-06-03T05:00,0,0\n", ""));
    const page = renderComparison((await compare(folder)).comparison);
    expect(page)
      .to.include("auction (simulated)")
      .and.include("1 reading is missing")
      .and.include("<svg");
    expect(page).not.to.match(/<script|NaN|undefined|(src|href)=/);
  });
});

describe("commonwatt compare", () => {
  it("prints the tables and writes the report", async () => {
    const cwd = scratchFolder();
    const { status, stdout } = await commonwatt(["compare", workedExample(), "--members"], { cwd });
    expect(status).to.equal(0);
    expect(stdout)
      .to.match(/mid-market .* 0\.60 .* 0\.40/)
      .and.match(/seller .* 0\.23/)
      .and.include("Does not apply");
    expect(readFileSync(join(cwd, "compare.html"), "utf8")).to.include("Worked example");
  });

  it("prints one JSON value, and then writes no report unless asked", async () => {
    const cwd = scratchFolder();
    const { stdout } = await commonwatt(["compare", workedExample(), "--json"], { cwd });
    expect(JSON.parse(stdout).rows).to.have.length(16);
    expect(existsSync(join(cwd, "compare.html"))).to.be.false;
  });

  it("refuses a report that it cannot write", async () => {
    const file = join(scratchFolder(), "taken");
    writeFileSync(file, "");
    const { status, stderr } = await commonwatt(["compare", workedExample(), "--out", file]);
    expect(status).to.equal(2);
    expect(stderr).to.include("cannot write the report");
  });
});
