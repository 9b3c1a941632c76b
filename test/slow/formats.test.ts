// The samples in test/formats that take a service or a device. released.test.ts there lists them.
import { expect } from "chai";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { parseDay } from "../../server/core/calendar.ts";
import { SETUP_ROUTES } from "../../server/http/api/setup-routes.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { listenForDevices } from "../../server/service/devices/listen.ts";
import { auditOf, edit, oracleFor } from "../support/communities.ts";
import { failureOf, startDevice } from "../support/hub.ts";
import { stop } from "../support/nodes.ts";
import { sample } from "../support/samples.ts";
import { Client, seconds, serveWithLink, serviceFor, until, walletIn } from "../support/service.ts";
import { jointCost } from "../support/utility-files.ts";

for (const name of ["v1-device", "v2/device"]) {
  describe(`the device's folder in ${name}`, () => {
    const { cwd, community, state, read } = sample(name);
    let oracle, hub, device, journal, pin;
    before(async () => {
      [journal, pin] = [read("home.state/signed.journal"), read("home.state/pin.json")];
      ({ oracle } = await oracleFor(community, { state }));
      hub = await listenForDevices(oracle, { port: 0 });
      const [file, folder, password] = ["home.yaml", "home.state", "password"].map((each) =>
        join(cwd, each),
      );
      device = await startDevice({ file, state: folder, password }, hub.url);
      await device.says(/^Connected/);
    });
    after(async () => {
      await device?.stop();
      await hub?.close();
      await oracle?.close();
    });

    it("signs a further day, for the same member", async () => {
      await runDays(oracle, [parseDay("2025-06-05")]);
      expect(device.lines).to.include("2025-06-05: signed readings");
      expect(read("home.state/pin.json")).to.eql(pin);
      expect(read("home.state/signed.journal").subarray(0, journal.length)).to.eql(journal);
      expect(await auditOf(oracle)).to.include({ ok: true, days: 4 });
    });

    it("signs no other readings under a revision that it signed then", async () => {
      const { meterKey } = oracle.client.history.member(1).mandate;
      const attest = (revision) =>
        oracle.orchestrators(1, meterKey).attest({ day: parseDay("2025-06-02"), revision });
      edit(join(community, "meters/home-01.csv"), (text) =>
        text.replace(/^(2025-06-02T12[^,]*),[^,]*/m, "$1,9"),
      );
      expect((await failureOf(attest(1))).name).to.equal("RevisionUsed");
      await attest(2);
    });
  });
}

describe("a set-up that was left unfinished", () => {
  const { cwd, community } = sample("v2/setup");
  let service;
  after(() => service && stop(service.child));

  it("comes back with its files and its form, and becomes a community", async () => {
    service = await serveWithLink(community, [], { cwd });
    const operator = new Client(service.url, SETUP_ROUTES);
    await operator.ok("enter", { body: { token: service.token } });
    const { revision, typed, timezone, files } = await operator.ok("draft");
    expect([typed, timezone]).to.eql([{ name: "Sonnweg" }, "Europe/Vienna"]);
    expect(files.map(({ name }) => name)).to.eql(["Huber.csv", "Gruber.csv"]);

    const body = {
      ...{ revision, name: typed.name, currency: "EUR", language: "en", vatPercent: 0 },
      ...{ micros: { import: 300_000, export: 80_000 }, sure: false },
      ...{ issuer: { name: typed.name }, members: [] },
    };
    await operator.ok("confirm", { body });
    const health = () => fetch(`${service.url}/api/health`).then((answer) => answer.json());
    await until(async () => (await health()).lastSettled === "2025-06-02");
    const { bill } = await new Client(service.url).ok("day", { day: "2025-06-02" });
    expect(Number(bill)).to.be.closeTo(jointCost([0, 1], [2], [0.3, 0.08]), 1e-4);
    expect(readdirSync(community).sort()).to.eql(["community.yaml", "meters"]);
  });
});

describe("a service that stopped just before a gate", () => {
  const { community, state, readJson } = sample("v2/service");
  let service, operator, pending;
  before(async () => {
    pending = readJson("state/pending/2025-06-06.day-ahead.json");
    service = await serviceFor(community, { state, wall: () => seconds("2025-06-05T13:00+02:00") });
    operator = await service.api.as(walletIn(state, "operator"));
  });
  after(() => service?.close());

  it("clears the book by the plan that it had stored", async () => {
    const { orders, trades } = await operator.ok("day", { day: "2025-06-06" });
    expect(orders).to.equal(pending.orders.length);
    expect(trades).to.be.above(0);
    expect(readJson("state/evidence/2025-06-06.day-ahead.json").plan).to.eql(pending.plan);
    expect(readdirSync(join(state, "pending"))).to.eql([]);
  });

  it("still bills by the uploaded file, which has 3 kWh at noon and nothing else", async () => {
    const bills = await operator.all("dayBills", { day: "2025-06-02" });
    expect(bills.find(({ member }) => member === 2)).to.include({ importWh: 3000 });
    expect(await operator.ok("day", { day: "2025-06-02" })).to.include({ revision: 2 });
  });

  it("knows its newcomer, admits its applicant, and passes the audit", async () => {
    const [{ wallet }] = await operator.all("applications");
    await operator.ok("admit", { wallet });
    await service.pass();
    const members = (await operator.all("members")).slice(3);
    expect(members.map(({ id, name }) => [id, name])).to.eql([
      ["member-4", "Newcomer"],
      ["member-5", "Applicant"],
    ]);
    expect(await auditOf(service.live.oracle)).to.include({ ok: true });
  });
});

describe("a demo with a simulated battery", () => {
  const { community, state, readJson } = sample("v2/demo");
  let service;
  after(() => service?.close());

  it("goes on from the slot at which it stopped, and corrects no day", async () => {
    const today = () => readJson("state/control/simulated/2025-06-04.json").content;
    const then = today();
    // So that playing the past again would give other figures.
    edit(join(community, "community.yaml"), (text) => text.replace(/powerKw: \d+/, "powerKw: 0.5"));
    service = await serviceFor(community, { state, demo: true });
    await service.api.ok("demoNextDay", { body: { days: 1 } });
    const played = ({ homes: [{ record }] }) => record.batteryWh.slice(0, then.slotsPlayed);
    expect(played(today())).to.eql(played(then));
    expect([then.slotsPlayed, today().slotsPlayed]).to.eql([9, 24]);
    const settled = (await service.api.all("days")).filter(({ revision }) => revision > 0);
    expect(settled.map(({ revision }) => revision)).to.eql([1, 1, 1]);
    expect(await auditOf(service.live.oracle)).to.include({ ok: true, days: 3 });
  });
});
