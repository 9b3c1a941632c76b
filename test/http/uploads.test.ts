import { expect } from "chai";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { UPLOAD_ROUTES } from "../../server/http/api/upload-routes.ts";
import { scratchFolder } from "../support/scratch.ts";
import { seconds, serviceFor, walletIn } from "../support/service.ts";
import { jointCost, meterOf, netWhOf, utilityFile } from "../support/utility-files.ts";

const PRICES = [0.3, 0.1];
const IDS = ["anna", "ben", "cleo"];
const total = (changes, side) => changes.reduce((sum, change) => sum + Number(change[side]), 0);

describe("what the operator changes in the app", () => {
  let service, operator;
  before(async () => {
    const folder = scratchFolder();
    IDS.forEach((id, home) => writeFileSync(join(folder, `${id}.csv`), utilityFile(home, [2])));
    const community = {
      ...{ name: "Uploads", timezone: "Europe/Vienna", currency: "EUR", slotMinutes: 15 },
      tariff: { import: PRICES[0], export: PRICES[1] },
      members: IDS.map((id) => ({ id, meter: `${id}.csv` })),
    };
    writeFileSync(join(folder, "community.yaml"), JSON.stringify(community));
    service = await serviceFor(folder, { wall: () => seconds("2025-06-04T08:00+02:00") });
    operator = await service.api.as(walletIn(service.state, "operator"));
  });
  after(() => service.close());

  const stage = async (name, body, more) => ({
    ...(await operator.ok("stageFile", { name, body })),
    settings: {},
    ...more,
  });
  const preview = (files) => operator.ok("uploadBatch", { body: { preview: true, files } });

  it("matches many files by meter number, whatever their names, and bills as previewed", async () => {
    const files = [];
    for (const home of [2, 0, 1]) files.push(await stage("anna.csv", utilityFile(home, [3])));
    const { rows, days, changes } = await preview(files);
    expect(rows.map(({ member, matchedBy }) => [member, matchedBy])).to.eql(
      [3, 1, 2].map((member) => [member, "number"]),
    );
    expect([days, total(changes, "before")]).to.eql([["2025-06-03"], 0]);
    expect(total(changes, "after")).to.be.closeTo(jointCost([0, 1, 2], [3], PRICES), 1e-4);
    expect(await operator.all("meterFiles", { member: 1 })).to.eql([]);

    await operator.ok("uploadBatch", { body: { preview: false, files } });
    await service.pass();
    const posted = await operator.all("dayBills", { day: "2025-06-03" });
    expect(posted.map(({ bill }) => bill)).to.eql(changes.map(({ after }) => after));
  });

  it("shows what a correction changes, for the neighbours too", async () => {
    const netWh = (home, day, slot) => netWhOf(home, day, slot) + (home === 1 ? 200 : 0);
    const body = utilityFile(1, [2], { netWh });
    const parts = { member: 2, name: "b.csv", preview: true, body };
    const { changes } = await operator.ok("uploadMeterFile", parts);
    const rise = jointCost([0, 1, 2], [2], PRICES, netWh) - jointCost([0, 1, 2], [2], PRICES);
    expect(total(changes, "after") - total(changes, "before")).to.be.closeTo(rise, 1e-4);
    expect(changes.length).to.be.above(1);
  });

  it("stops a file with another member's meter number, and then keeps none", async () => {
    const body = utilityFile(0, [2]);
    for (const isPreview of [true, false]) {
      const parts = { member: 2, name: "x.csv", preview: isPreview, body };
      expect(await operator.refusal("uploadMeterFile", parts)).to.equal(
        `409 conflict: x.csv: meter ${meterOf(0)} is anna's, and not ben's`,
      );
    }
    const files = [
      await stage("good.csv", utilityFile(2, [1])),
      await stage("x.csv", body, { member: 2 }),
    ];
    expect((await preview(files)).rows[1].problem).to.include({ kind: "other-meter", owner: 1 });
    const refusal = await operator.refusal("uploadBatch", { body: { preview: false, files } });
    expect(refusal).to.match(/^409/);
    expect(await operator.all("meterFiles", { member: 3 })).to.have.length(1);
  });

  it("does not give one new meter to two members, or to the one in its file's name", async () => {
    const [first, second] = [[2], [2, 3]].map((days) => utilityFile(7, days));
    const { rows } = await preview([
      await stage("ben.csv", first),
      await stage("a.csv", first, { member: 1 }),
      await stage("b.csv", second, { member: 2 }),
    ]);
    expect(rows.map(({ problem }) => problem?.kind)).to.eql([
      "unmatched",
      undefined,
      "other-meter",
    ]);
    expect(rows[1].reading.warnings.join()).to.include(`files so far have ${meterOf(0)}`);
  });

  it("goes by the name where there is no number, and notices a neighbour's readings", async () => {
    const [row] = (
      await preview([await stage("Ben 2025-06.csv", utilityFile(0, [2], { meter: "" }))])
    ).rows;
    expect(row).to.include({ member: 2, matchedBy: "name" });
    expect(row.reading.warnings.join()).to.include("also anna's");
  });

  it("gives a doubt as a choice, and names no flag", async () => {
    const body = Buffer.from(utilityFile(1, [2]).toString().replaceAll(" [kWh]", ""));
    const single = await operator.call("uploadMeterFile", {
      member: 2,
      name: "u.csv",
      preview: true,
      body,
    });
    const batch = await preview([
      await stage("u.csv", body),
      await stage("v.csv", Buffer.from("?")),
    ]);
    for (const text of [single.text, JSON.stringify(batch)]) {
      expect(text)
        .to.include('"setting":"unit"')
        .and.not.match(/ --\w|commonwatt meter/);
    }
    expect(batch.rows[1].problem.kind).to.equal("unreadable");
    const settled = await preview([await stage("u.csv", body, { settings: { unit: "kWh" } })]);
    expect(settled.rows[0]).to.include({ member: 2, problem: null });
  });

  it("changes prices from a day onward, and says which days were final", async () => {
    const change = (from, micros, sure) => ({ body: { from, micros, sure } });
    const priceOn = async (day) =>
      (await operator.ok("tariffDraft", { day })).tariff.importMicros[0];
    const onChain = async (day) => (await operator.ok("day", { day })).tariff.importMicros[0];
    const { published, kept } = await operator.ok(
      "changeTariff",
      change("2025-06-03", { import: 340_000 }),
    );
    expect([kept, published]).to.eql([["2025-06-03", "2025-06-04"], ["2025-06-05"]]);
    expect([await priceOn("2025-06-02"), await priceOn("2027-01-01")]).to.eql([300_000, 340_000]);
    expect([await onChain("2025-06-04"), await onChain("2025-06-05")]).to.eql([300_000, 340_000]);

    const body = utilityFile(0, [3], { netWh: () => 500 });
    const parts = { member: 1, name: "a.csv", preview: true, body };
    const { changes } = await operator.ok("uploadMeterFile", parts);
    expect(total(changes, "before")).to.be.closeTo(jointCost([0, 1, 2], [3], PRICES), 1e-4);

    const cents = { import: 34_000_000 };
    expect(await operator.refusal("changeTariff", change("2025-07-01", cents))).to.include("cents");
    expect(await operator.refusal("changeTariff", change("2025-07-01", cents, true))).to.include(
      "highest",
    );
    expect(await operator.refusal("changeTariff", change("2025-07-01", { buy: 1 }))).to.match(
      /^400/,
    );

    await operator.ok("undoTariffChange", { day: "2025-06-03" });
    expect([await onChain("2025-06-05"), await priceOn("2027-01-01")]).to.eql([300_000, 300_000]);
  });

  it("keeps all of that from members and strangers", async () => {
    const member = await service.api.as(walletIn(service.state, "wallet/anna"));
    for (const name of Object.keys(UPLOAD_ROUTES)) {
      expect(await member.refusal(name, { day: "2025-06-03" }), name).to.match(/^403/);
      expect(await service.api.refusal(name, { day: "2025-06-03" }), name).to.match(/^401/);
    }
  });
});
