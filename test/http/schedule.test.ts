import { expect } from "chai";
import { Wallet, ZeroAddress } from "ethers";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadCommunity } from "../../server/community/load-community.ts";
import { parseDay } from "../../server/core/calendar.ts";
import { sum } from "../../server/core/units.ts";
import { applyServiceRecords } from "../../server/members/apply-service-records.ts";
import { Sender } from "../../server/network/sender.ts";
import { auditOf, edit, noonFile, workedExample } from "../support/communities.ts";
import {
  seconds,
  serviceFor,
  signedApplication,
  signedOrder,
  walletIn,
  WORKED_BILLS,
} from "../support/service.ts";
import { contractsOf } from "../support/contracts.ts";

describe("the service on a clock", () => {
  let service, api, operator, now, folder;
  const start = async (time, state) => {
    now = seconds(time);
    service = await serviceFor(folder, { wall: () => now, ...(state && { state }) });
    api = service.api;
    operator = await api.as(walletIn(service.state, "operator"));
  };
  const moveTo = (time) => {
    now = seconds(time);
    return service.pass();
  };
  const states = async () =>
    Object.fromEntries((await api.all("days")).map(({ day, state }) => [day, state]));
  const billsOn = async (day) => (await api.all("dayBills", { day })).map(({ bill }) => bill);
  const upload = async (member, body, more = {}) => {
    const answer = await operator.ok("uploadMeterFile", { member, name: "new.csv", body, ...more });
    await service.pass();
    return answer;
  };
  afterEach(() => service.close());

  it("settles old readings, skips the empty years, and explains each bill", async () => {
    folder = workedExample({ days: ["2016-08-01", "2019-03-05"] });
    await start("2025-06-10T13:00+02:00");
    expect(await states()).to.eql({
      "2016-08-01": "settled",
      "2019-03-05": "settled",
      "2025-06-10": "under-way",
      "2025-06-11": "scheduled",
      "2025-06-12": "scheduled",
    });
    expect(await api.ok("health")).to.include({
      readingsOverdueSince: "2019-03-06",
      catchingUp: false,
      now,
    });
    expect(await billsOn("2019-03-05")).to.eql(WORKED_BILLS);

    // Of the 4 kWh drawn, 2 came from the seller, so each buyer had half of theirs from a neighbour.
    const { netWh, sharedWh, gridWh, bill } = await operator.ok("memberDay", {
      member: 3,
      day: "2016-08-01",
    });
    expect([netWh[12], sharedWh[12], gridWh[12]]).to.eql([3000, 1500, 1500]);
    expect(bill).to.include({ bill: "0.766667", gridOnly: "0.900000", saving: "0.133333" });
    const flows = await operator.ok("flows", { day: "2016-08-01" });
    expect([flows.localWh[12], flows.fromGridWh[12], flows.toGridWh[12]]).to.eql([2000, 2000, 0]);
  });

  it("waits for readings, settles what is uploaded, and corrects it", async () => {
    const day = "2025-06-03";
    folder = workedExample();
    await start("2025-06-03T08:00+02:00");
    await moveTo("2025-06-04T08:00+02:00");
    const missing = async () =>
      (await operator.ok("overview")).missingReadings.map(({ id, slots }) => `${id} ${slots}`);
    expect((await states())[day]).to.equal("awaiting-readings");
    expect(await missing()).to.eql(["seller 24", "small 24", "large 24"]);

    const preview = await upload(1, noonFile(day, "0,2"), { preview: true });
    expect(preview.warnings).to.eql([]);
    expect(preview).to.include({ upload: null, importWh: 0, exportWh: 2000, missing: 0 });
    expect((await states())[day]).to.equal("awaiting-readings");

    await upload(1, noonFile(day, "0,2"));
    await upload(2, noonFile(day, "1,0"));
    expect([(await states())[day], await missing()]).to.eql(["provisional", ["large 24"]]);
    await upload(3, noonFile(day, "1,0"));
    expect(await operator.ok("bills", { member: 3, from: day })).to.nested.include({
      "items[0].importWh": 1000,
    });

    const correction = await upload(3, noonFile(day, "3,0", [11, 12, 13]));
    expect(correction.days).to.eql([
      { day, importWh: 3000, exportWh: 0, missing: 0, corrects: true },
    ]);
    expect([(await states())[day], await billsOn(day), await missing()]).to.eql([
      "settled",
      WORKED_BILLS,
      [],
    ]);
    expect(await operator.ok("bills", { member: 3, from: day })).to.nested.include({
      "items[0].bill": WORKED_BILLS[2],
    });
    expect((await auditOf(service.live.oracle)).faults).to.eql([]);

    await operator.ok("removeMeterFile", { member: 3, upload: correction.upload });
    await service.pass();
    expect((await api.all("dayBills", { day }))[2].importWh).to.equal(1000);
    expect((await operator.ok("meterFiles", { member: 3 })).total).to.equal(1);
  });

  it("publishes no day past the end of a price series, says so, and goes on once it is longer", async () => {
    const prices = (day) =>
      noonFile(day, "0,0").replaceAll("0,0\n", "0.3\n").split("\n").slice(1).join("\n");
    folder = workedExample({ tariff: { import: "prices.csv", export: 0.1 } });
    writeFileSync(join(folder, "prices.csv"), `time,price\n${prices("2025-06-02")}`);
    await start("2025-06-05T08:00+02:00");
    expect([await states(), (await api.ok("health")).failing]).to.eql([
      { "2025-06-02": "settled" },
      [],
    ]);
    expect((await operator.ok("overview")).warnings[0].message).to.include(
      "2025-06-05 has no tariff",
    );

    edit(
      join(folder, "prices.csv"),
      (text) => text + ["03", "04", "05"].map((day) => prices(`2025-06-${day}`)).join(""),
    );
    await service.pass();
    expect(await states()).to.eql({ "2025-06-02": "settled", "2025-06-05": "under-way" });
  });

  it("keeps a member's import when only their feed-in is uploaded", async () => {
    const day = "2025-06-02";
    folder = workedExample();
    await start("2025-06-03T08:00+02:00");
    const feedIn = noonFile(day, "0,1").replace("import_kwh,", "").replaceAll(":00,0,", ":00,");
    expect(await upload(3, feedIn)).to.include({ importWh: 2000, exportWh: 0 });
    expect((await operator.ok("memberDay", { member: 3, day })).netWh[12]).to.equal(2000);

    edit(join(folder, "large.csv"), (text) => text.replace(",3,0", ",5.0,0"));
    await service.pass();
    expect((await operator.ok("memberDay", { member: 3, day })).netWh[12]).to.equal(4000);
  });

  it("refuses a file that it cannot read, and keeps nothing of it", async () => {
    folder = workedExample();
    await start("2025-06-03T08:00+02:00");
    const refusal = (body, more) =>
      operator.refusal("uploadMeterFile", { member: 1, name: "bad.csv", body, ...more });
    expect(await refusal(noonFile("2025-06-02", "zero,2"))).to.match(
      /^400 bad-request: bad\.csv:14: /,
    );
    expect(await refusal("")).to.match(/^400 bad-request: bad\.csv/);
    expect(await refusal(noonFile("2025-06-02", "0,2"), { settings: '{"unit":"ells"}' })).to.match(
      /^400.*unit/,
    );
    expect((await operator.ok("meterFiles", { member: 1 })).total).to.equal(0);
  });

  it("takes in a member who joins, and keeps them and their readings for other commands", async () => {
    const day = "2025-06-03";
    const [wallet, declined] = [Wallet.createRandom(), Wallet.createRandom()];
    folder = workedExample({ days: ["2025-06-02", day] });
    await start("2025-06-03T08:00+02:00");
    const community = await api.ok("community");
    const forged = signedApplication(declined, community, "Forged", wallet.address);
    expect(await api.refusal("apply", { body: forged })).to.match(/^403.*did not sign/);
    await api.ok("apply", { body: signedApplication(wallet, community, "=Flat 4") });
    await api.ok("apply", { body: signedApplication(declined, community, "Flat 5") });
    await service.close();

    await start("2025-06-03T09:00+02:00", service.state);
    await operator.ok("decline", { wallet: declined.address });
    const [application, ...others] = await operator.all("applications");
    expect([application.name, others]).to.eql(["=Flat 4", []]);
    // As the operator's own wallet would, without a word to the service.
    const { oracle, client } = service.live;
    await oracle.operator.send(
      contractsOf(client).registry.admit.populateTransaction([
        { ...application, creditLimitMicros: 0 },
      ]),
    );
    await service.pass();
    expect(await operator.ok("member", { member: 4 })).to.include({
      id: "member-4",
      name: "=Flat 4",
    });
    expect(
      await api.refusal("apply", { body: signedApplication(wallet, community, "Again") }),
    ).to.match(/^409/);

    const early = { member: 4, name: "early.csv", body: noonFile("2025-06-02", "1,0") };
    expect(await operator.refusal("uploadMeterFile", early)).to.match(/^400.*membership/);
    // In the evening, when nobody has anything to share: 2 kWh at the plain tariff.
    await upload(4, noonFile(day, "0,0").replace("T20:00,0,0", "T20:00,2,0"));
    await moveTo("2025-06-04T00:00+02:00");
    expect(await billsOn(day)).to.eql([...WORKED_BILLS, "0.600000"]);
    expect((await operator.ok("overview")).debts).to.eql([
      { member: 4, id: "member-4", name: "=Flat 4", debt: "0.600000", creditLimit: "0.000000" },
    ]);

    const file = join(folder, "community.yaml");
    const written = JSON.parse(readFileSync(file, "utf8"));
    const overlaid = async (member) => {
      writeFileSync(file, JSON.stringify({ ...written, members: written.members.concat(member) }));
      const { members } = await applyServiceRecords(await loadCommunity(folder), service.state);
      return members
        .slice(3)
        .map(({ id, readingsOn }) => [id, readingsOn(parseDay(day)).netWh[20]]);
    };
    expect(await overlaid([])).to.eql([["member-4", 2000]]);
    expect(await overlaid({ id: "flat-4", address: wallet.address })).to.eql([["flat-4", 2000]]);
    expect(await overlaid({ id: "member-4" }).catch(String)).to.include(
      "joined through the service",
    );
  });

  it("follows the community's files, and goes on with the old ones while they are broken", async () => {
    folder = workedExample();
    await start("2025-06-03T08:00+02:00");
    const repair = edit(join(folder, "large.csv"), (text) => text.replace(",3,0", ",three,0"));
    await service.pass();
    expect(await api.ok("health")).to.deep.include({
      status: "degraded",
      failing: ["read the community file"],
    });
    expect((await operator.ok("overview")).problems[0].message).to.include("large.csv:14");
    expect(await billsOn("2025-06-02")).to.eql(WORKED_BILLS);

    repair();
    edit(join(folder, "large.csv"), (text) => text.replace(",3,0", ",1.000,0"));
    await service.pass();
    expect((await api.ok("health")).status).to.equal("ok");
    // Two buyers of 1 kWh and a seller of 2: the seller's share of the 0.40 saved is one half.
    expect(await billsOn("2025-06-02")).to.eql(["-0.400000", "0.200000", "0.200000"]);
  });

  it("tells the operator where the files have come to differ from the chain", async () => {
    folder = workedExample();
    await start("2025-06-03T08:00+02:00");
    edit(join(folder, "large.csv"), (text) => text.replace(/.*,3,0\n/, ""));
    edit(join(folder, "community.yaml"), (text) => text.replace("0.3,", "0.35,"));
    await service.pass();
    const { warnings } = await operator.ok("overview");
    const told = warnings.map(({ message }) => message).join("\n");
    expect(told).to.match(/^2025-06-02: large's settled readings stand/m);
    expect(told).to.match(
      /from 2025-06-03 to 2025-06-04: the tariff and rules already on the chain/,
    );
    expect(await billsOn("2025-06-02")).to.eql(WORKED_BILLS);
  });

  it("does not bill a meter twice when a member's id is changed under it", async () => {
    folder = workedExample();
    await start("2025-06-03T08:00+02:00");
    edit(join(folder, "community.yaml"), (text) => text.replace('"id": "large"', '"id": "big"'));
    await service.pass();
    expect((await operator.ok("overview")).problems[0].message).to.include("big would be billed");
    expect((await operator.all("members")).map(({ id }) => id)).to.eql([
      "seller",
      "small",
      "large",
    ]);
    expect(await billsOn("2025-06-02")).to.eql(WORKED_BILLS);
  });

  it("publishes the file's tariffs where it still may, and lets the operator's wallet have its own", async () => {
    folder = workedExample();
    await start("2025-06-03T08:00+02:00");
    edit(join(folder, "community.yaml"), (text) => text.replace("0.3,", "0.35,"));
    const { published, skipped } = await operator.ok("publishTariffs", {
      body: { from: "2025-06-03", to: "2025-06-05" },
    });
    expect(published).to.eql(["2025-06-04", "2025-06-05"]);
    expect(skipped).to.eql([
      {
        day: "2025-06-03",
        reason: "the tariff of 2025-06-03 is final, since trading on it has closed",
      },
    ]);
    expect(await operator.ok("tariffDraft", { day: "2025-06-03" })).to.include({
      frozen: true,
      differs: true,
    });

    const { tariff, rules } = await operator.ok("tariffDraft", { day: "2025-06-06" });
    const own = [
      { ...tariff, day: parseDay("2025-06-06"), exportMicros: tariff.exportMicros.map(() => 7) },
      rules,
    ];
    await service.live.oracle.operator.send(service.live.client.calls.publishTariff(...own));
    await moveTo("2025-06-05T08:00+02:00");
    const { importMicros, exportMicros } = (await api.ok("day", { day: "2025-06-06" })).tariff;
    expect([importMicros[0], exportMicros[0]]).to.eql([350_000, 7]);
  });

  it("clears a book whose gate closed while it was down, and lets nobody trade with the past", async () => {
    const day = "2025-06-04";
    folder = workedExample({ market: "auction" });
    await start("2025-06-03T08:00+02:00");
    const { addresses } = await api.ok("community");
    const order = (id, member, side, nonce = 1) => ({
      body: signedOrder(walletIn(service.state, `wallet/${id}`), addresses, {
        ...{ member, nonce, day },
        legs: [{ slot: 20, side, wh: 700, limitMicros: side === "bid" ? 300_000 : 100_000 }],
      }),
    });
    await api.ok("placeOrder", order("seller", 1, "offer"));
    await api.ok("placeOrder", order("small", 2, "bid"));
    await service.close();

    const held = Promise.withResolvers();
    const { send } = Sender.prototype;
    Sender.prototype.send = function (call) {
      return held.promise.then(() => send.call(this, call));
    };
    try {
      now = seconds("2025-06-20T08:00+02:00");
      service = await serviceFor(folder, { wall: () => now, state: service.state, catchUp: false });
      api = service.api;
      expect(await api.ok("health")).to.include({ catchingUp: true });
      expect(await api.refusal("placeOrder", order("large", 3, "bid"))).to.match(
        /^503.*catching up/,
      );
    } finally {
      Sender.prototype.send = send;
      held.resolve();
    }
    await service.pass();
    expect(sum((await api.all("trades", { day })).map(({ wh }) => wh))).to.equal(700);
    const [sale, purchase] = await api.all("dayBills", { day });
    expect([sale.revision, sale.trades]).to.eql([0, `-${purchase.trades}`]);
    expect(await states())
      .to.include({ [day]: "awaiting-readings" })
      .and.not.have.property("2025-06-10");
  });

  it("reports a day without a quorum, goes on with the others, and settles it when it can", async () => {
    folder = workedExample({ days: ["2025-06-02", "2025-06-03"] });
    await start("2025-06-03T08:00+02:00");
    const { oracle, client } = service.live;
    const nameDevices = async (keyOf) => {
      for (const [index, id] of ["seller", "small"].entries()) {
        const mandate = { ...client.history.member(index + 1).mandate, orchestrator: keyOf(id) };
        await new Sender(oracle.network, oracle.keyring.wallet(id)).send(
          client.calls.setMandate(mandate),
        );
      }
    };
    await nameDevices(() => ZeroAddress);
    await moveTo("2025-06-04T13:00+02:00");
    expect(await api.ok("health")).to.deep.include({
      status: "degraded",
      failing: ["settle 2025-06-03"],
    });
    const { problems, orchestrators } = await operator.ok("overview");
    expect(problems[0].message).to.include("no quorum");
    expect(orchestrators.map(({ state }) => state)).to.eql(["none", "none", "hosted"]);
    expect(await states()).to.have.property("2025-06-06");

    await nameDevices((id) => oracle.keyring.orchestrator(id).address);
    await service.pass();
    expect([(await api.ok("health")).status, await billsOn("2025-06-03")]).to.eql([
      "ok",
      WORKED_BILLS,
    ]);
  });
});
