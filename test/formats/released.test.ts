// What users stored with a release must open in every later one. Never make a sample again: a new
// format gets a new folder. All readings are generated, and the keys guard only play money.
//
//   v1                The first release: a correction, and a day of each market.
//   v2/control        Version 2 of the contracts: control, a traded day and a correction.
//   v2/bank           Own suppliers and bank money: a closed month, a payment, the service's files.
//   v2/old-contracts  Version 1 of the contracts, with a book cleared without a suspended member.
//   v2/live           What live control stores: the service's steps, and a device's day and switch.
//
// These take a service or a device, so test/slow/formats.test.ts opens them:
//
//   v1-device         The first release: a device's key, journal and pin, and its community.
//   v2/device         The same, on version 2 of the contracts.
//   v2/setup          A set-up that is not finished, with two meter files.
//   v2/service        An applicant, a newcomer, an upload, and a book that waits for its gate.
//   v2/demo           A demo, with what its simulated battery did.
import { expect } from "chai";
import { join } from "node:path";
import { parseDay } from "../../server/core/calendar.ts";
import { openControlRecords } from "../../server/orchestrator/control/records.ts";
import { openSteps } from "../../server/service/control/steps.ts";
import { Links } from "../../server/state/links.ts";
import { readWalletNotes } from "../../server/state/wallet-notes.ts";
import { sample } from "../support/samples.ts";

const NO_GAS = { setup: 0, orders: 0, clearing: 0, settlement: 0 };
const sendingNothing = (json) => ({ ...json, chain: { ...json.chain, gas: NO_GAS } });

describe("a community and state folder of version 1", () => {
  const { readJson, run } = sample("v1");
  let released, roster;
  before(() => {
    released = readJson("run.json");
    roster = readJson("state/roster.json");
  });

  it("give the same JSON as then, and send nothing", async () => {
    expect(await run("run", "community", "--to", "2025-06-10")).to.containSubset(released);
  });

  it("get version 2 of the roster, with the same members", () => {
    expect(roster.version).to.equal(1);
    expect(readJson("state/roster.json")).to.containSubset({ ...roster, version: 2 });
  });

  it("give statements of the same bills", async () => {
    const bills = ({ members }) => members.map(({ id, bill }) => [id, bill]);
    expect(bills(await run("statements", "--to", "2025-06-10"))).to.eql(bills(released));
  });

  it("settle further days, and pass the audit, which replays the old markets", async () => {
    await run("run", "community");
    const report = await run("audit");
    expect(report).to.deep.include({ ok: true, days: 11, withEvidence: true });
    expect(report.checked.trades).to.equal(released.trades.count);
  });
});

describe("a community and state folder of version 2, under control", () => {
  const { readJson, run } = sample("v2/control");

  it("give the same JSON as then, and send nothing", async () => {
    const now = await run("run", "community", "--batteries", "coordinated", "--to", "2025-06-04");
    expect(now).to.containSubset(sendingNothing(readJson("run.json")));
  });

  it("pass the audit, which replays the market and the corrections", async () => {
    const report = await run("audit");
    expect(report).to.deep.include({ ok: true, version: 2, days: 3, withEvidence: true });
    expect(report.checked.trades).to.equal(readJson("run.json").trades.count);
  });
});

describe("a community and state folder of version 2, with own suppliers and bank money", () => {
  const { state, read, readJson, run } = sample("v2/bank");

  it("give the same JSON as then, and send nothing", async () => {
    const now = await run("run", "community", "--to", "2025-06-30");
    expect(now).to.containSubset(sendingNothing(readJson("run.json")));
  });

  it("know the closed month's invoices, and book its payment only once", async () => {
    const journal = read("state/invoices.journal");
    const { booked, known, open } = await run("payments", "community", "statement.xml");
    expect({ booked, known }).to.eql({ booked: [], known: 1 });
    expect(open.map((invoice) => [invoice.number, invoice.open])).to.eql([
      ["INV-000002", "5.890000"],
      ["INV-000003", "2.340000"],
    ]);
    expect(read("state/invoices.journal")).to.eql(journal);
  });

  it("settle further days with the stored price and departure, and pass the audit", async () => {
    const { members } = await run("run", "community", "--from", "2025-07-02");
    const buyer = members.find(({ id }) => id === "home-02");
    expect(buyer.sharedInWh).to.be.above(0);
    expect(Number(buyer.bill)).to.be.closeTo((buyer.sharedInWh / 1000) * 0.2, 1e-6);
    expect(members.find(({ id }) => id === "home-03")?.importWh ?? 0).to.equal(0);
    expect(await run("audit")).to.deep.include({ ok: true, days: 4, withEvidence: true });
  });

  it("keep an invitation, and who was declined", () => {
    const { grant } = new Links(state).peek("NxUbt7di6XuuB9siBDLz7ZZ3i_ahugi9", "invitation");
    expect(grant).to.eql({ role: "invitation", name: "home-02", member: 2 });
    expect(readWalletNotes(state).declined).to.eql(["0x000000000000000000000000000000000000dEaD"]);
  });
});

describe("a state folder with version 2 of a market's evidence, on version 1 of the contracts", () => {
  const { readJson, run } = sample("v2/old-contracts");

  it("passes the audit, which leaves the suspended member's bid out of its replay", async () => {
    expect(readJson("state/evidence/2025-06-02.day-ahead.json").version).to.equal(2);
    const report = await run("audit");
    expect(report).to.deep.include({ ok: true, version: 1, days: 1, withEvidence: true });
    expect(report.checked.trades).to.equal(1);
  });
});

describe("the files of live control", () => {
  const { state, readJson } = sample("v2/live");

  it("give the service its steps", () => {
    const { content } = readJson("state/control/steps/2025-06-09.json");
    expect(openSteps(state).read(parseDay("2025-06-09"))).to.containSubset(content);
  });

  it("give a device its day and its switch", () => {
    const { content } = readJson("device/control/2025-06-08.json");
    const { days, isOn } = openControlRecords(join(state, "../device"));
    expect(days.read(parseDay("2025-06-08"))).to.containSubset(content);
    expect(isOn).to.equal(true);
  });
});
