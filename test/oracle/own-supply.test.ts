import { expect } from "chai";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { checkBills } from "../../server/audit/check-bills.ts";
import { NODE_TOOLS } from "../../server/audit/node-tools.ts";
import { modelOf } from "../../server/client/day-model.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { readRoster } from "../../server/members/roster.ts";
import { correctTariff, voidCredit } from "../../server/oracle/decide.ts";
import { rulesOf } from "../../server/oracle/publish-tariff.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { previewBills } from "../../server/reports/bills/preview.ts";
import { readBillsBack } from "../../server/reports/bills/read-back.ts";
import { drawUpStatements } from "../../server/reports/statements/statements.ts";
import { parseReadingsEvidence } from "../../server/state/evidence/formats.ts";
import { auditOf, edit, oracleFor, workedExample } from "../support/communities.ts";
import { releasedOracleFor } from "../support/released.ts";

// The seller's 2 kWh cost 0.10 each. They are worth 0.35 to the small buyer and 0.25 to the large one.
// Under mid-market each side has half of the saving of 0.25 + 0.15.
const own = (settings = {}) =>
  workedExample({
    supply: "own",
    allocation: "merit-order",
    sharing: "mid-market",
    tariff: { import: 0.3, export: 0.1, network: 0.05 },
    members: { small: { tariff: { import: 0.412345, network: 0.062345 } } },
    ...settings,
  });

describe("a day on which members have their own suppliers", () => {
  let folder, oracle, days;
  const record = () => oracle.client.history.day(days[0]);
  before(async () => {
    folder = own();
    ({ oracle, days } = await oracleFor(folder));
    await runDays(oracle, days);
  });
  after(() => oracle.close());

  it("settles as previewed, and passes the audit", async () => {
    const { members, total } = await readBillsBack(oracle, days);
    expect(members.map(({ bill }) => bill)).to.eql(["-0.400000", "0.250000", "0.150000"]);
    expect(members.map(({ supplierBill }) => supplierBill)).to.eql([
      "0.000000",
      "0.062345",
      "0.650000",
    ]);
    expect(await previewBills(oracle.community, days)).to.deep.include({ members, total });
    expect((await auditOf(oracle)).faults).to.eql([]);
  });

  it("keeps a member's tariff in the evidence, and off the chain", () => {
    const { rules, tariff, posted } = record();
    expect(rules + JSON.stringify(tariff)).not.to.match(/412345|62345/);
    // The published 0.30 and a quarter of it, in place of their own 0.35.
    expect(posted.get(2).ceilingMicros).to.equal(375_000n);
    const { evidence } = oracle.state.paths;
    expect(readFileSync(join(evidence, readdirSync(evidence)[0]), "utf8")).to.include("412345");
  });

  it("has statements that show the supplier's bill apart", async () => {
    const source = {
      ...oracle,
      manifest: oracle.state.manifest,
      roster: readRoster(oracle.state.paths),
    };
    const { members } = await drawUpStatements(source, { from: days[0], to: days[0] });
    expect(members[2].period).to.include({
      bill: "0.150000",
      supplierBill: "0.650000",
      gridOnly: "0.900000",
      saving: "0.100000",
    });
    expect(members[2].period.items.fromNeighbours).to.eql({ wh: 1000, amount: "0.150000" });
    expect(members[0].period.items.toNeighbours).to.eql({ wh: 2000, amount: "-0.400000" });
  });

  it("fails the check of signers and audit, if a tariff, a reading or the key is altered", async () => {
    const { header, lines } = record().settlements[0];
    const text = await oracle.evidence.read("2025-06-02.json");
    const faultsOf = (evidence, day = record()) =>
      checkBills(day, { ...header, lines, readings: parseReadingsEvidence(evidence) }, NODE_TOOLS);
    expect(await faultsOf(text)).to.eql([]);
    expect((await faultsOf(text.replace("412345", "412344")))[0]).to.include("member 2's totals");
    expect((await faultsOf(text.replace(",3000,", ",2999,")))[0]).to.include(
      "does not hold one day",
    );
    const rules = record().rules.replace("merit-order", "pro-rata");
    expect(await faultsOf(text, { ...record(), rules })).not.to.eql([]);
  });

  it("takes no other tariff from a member's own device than the community file has", () => {
    const model = modelOf(record());
    const [, small] = oracle.community.members;
    const objectionTo = (member) => model.objection(model.state(member, days[0]), small, days[0]);
    expect(objectionTo(small)).to.equal(undefined);
    expect(objectionTo({ ...small, pricesOn: undefined })).to.include("`tariff`");
    expect(model.objection({ netWh: [] }, small, days[0])).to.include("needs an upgrade");
  });

  it("is corrected by the differences when a member's tariff changes", async () => {
    edit(join(folder, "community.yaml"), (text) => text.replace("0.412345", "0.452345"));
    oracle.community = await loadCommunity(folder);
    await runDays(oracle, days);
    const { lines } = record().settlements[1];
    expect(lines.map((line) => line.differenceMicros)).to.eql([-20_000n, 30_000n, -10_000n]);
    expect((await auditOf(oracle)).faults).to.eql([]);
  });
});

describe("fixed prices on the chain", () => {
  const fixed = () => own({ sharing: "fixed-price", price: { buy: 0.12, sell: 0.1 } });
  const billsOf = async (oracle, days) =>
    (await readBillsBack(oracle, days)).members.map(({ bill }) => Number(bill));

  it("settle on released contracts too", async () => {
    const { oracle, days } = await releasedOracleFor(fixed());
    await runDays(oracle, days);
    expect(await billsOf(oracle, days)).to.eql([-0.2, 0.12, 0.12]);
    expect((await auditOf(oracle)).faults).to.eql([]);
    await oracle.close();
  });

  it("can be corrected and voided by a quorum, and are not signed above the highest price", async () => {
    const folder = fixed();
    const { oracle, days } = await oracleFor(folder);
    const [day] = days;
    await runDays(oracle, days);
    edit(join(folder, "community.yaml"), (text) => text.replace("0.12", "0.15"));
    oracle.community = await loadCommunity(folder);
    await correctTariff(oracle, day);
    expect(await billsOf(oracle, days)).to.eql([-0.2, 0.15, 0.15]);
    await voidCredit(oracle, 2, day);
    expect(await billsOf(oracle, days)).to.eql([-0.2, 0, 0.3]);
    expect((await auditOf(oracle)).faults).to.eql([]);

    const rules = rulesOf(oracle.community, day + 1);
    rules.own.prices.buyMicros = 2_000_000_000;
    const { client, operator, network } = oracle;
    await operator.send(client.calls.publishTariff(oracle.community.tariffOn(day + 1), rules));
    await network.advanceTo(oracle.community.calendar.span(day + 3).start);
    const device = oracle.orchestrators(3, client.history.member(3).mandate.meterKey);
    const { message } = await device.attest({ day: day + 1, revision: 1 }).catch((error) => error);
    expect(message).to.include("a price of 2000.00 per kWh, above its highestPrice");
    await oracle.close();
  });
});

describe("a community file with `supply: own`", () => {
  const REFUSED = {
    "shares above 100%": [
      { members: { small: { share: 0.6 }, large: { share: 0.5 } } },
      /"share": 0.5/,
      "add up to 110%",
    ],
    "a market": [{ market: "auction" }, /"market"/, "there is no market under"],
    "a key that lacks shares": [{ allocation: "static" }, /"allocation"/, "with a `share`"],
    "a rule that lacks prices": [
      { sharing: "fixed-price" },
      /"sharing"/,
      "needs the community's prices",
    ],
    "a rule for one supplier": [{ sharing: "grid-only" }, /"sharing"/, "needs one supplier"],
    "its keys under one supplier": [{ supply: "shared" }, /"allocation"/, "Add `supply: own`"],
  };
  for (const [what, [settings, line, cause]] of Object.entries(REFUSED)) {
    it(`refuses ${what}, with the file, line and cause`, async () => {
      const file = join(own(settings), "community.yaml");
      const number =
        1 +
        readFileSync(file, "utf8")
          .split("\n")
          .findIndex((text) => line.test(text));
      const { message } = await loadCommunity(file).catch((error) => error);
      expect(message).to.include(`${file}:${number}: `).and.include(cause);
    });
  }

  it("lets one who leaves hand their share on", async () => {
    const members = {
      small: { share: 1, left: "2025-06-01" },
      large: { share: 1, joined: "2025-06-02" },
    };
    const community = await loadCommunity(own({ allocation: "static", members }));
    const summary = await previewBills(community, [community.period.first]);
    expect(summary.members.map(({ sharedInWh }) => sharedInWh)).to.eql([0, 0, 2000]);
  });

  it("keeps import and export in one slot apart, but nets load and generation", async () => {
    const folder = own({ allocation: "pro-rata" });
    const smallOf = async () => {
      const community = await loadCommunity(folder);
      return (await previewBills(community, [community.period.first])).members[1];
    };
    edit(join(folder, "small.csv"), (text) => text.replace("T12:00,1,0", "T12:00,1,0.4"));
    expect(await smallOf()).to.include({
      importWh: 1000,
      exportWh: 400,
      sharedInWh: 600,
      sharedOutWh: 400,
    });
    edit(join(folder, "small.csv"), (text) =>
      text.replace("import_kwh,export_kwh", "load_kwh,generation_kwh"),
    );
    expect(await smallOf()).to.include({ importWh: 600, exportWh: 0 });
  });
});
