import { expect } from "chai";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "yaml";
import { parseDay } from "../../server/core/calendar.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { jsonOf, oracleFor, smallExample } from "../support/communities.ts";
import { historyIn, neighbourhood, PASSWORD } from "../support/devices.ts";

// Digits that turn up nowhere by chance.
const preferences = {
  auction: { minSaving: 0.0141421356, minPremium: 0.0173205081 },
  equilibrium: {
    elasticity: 0.3141592653,
    flexibility: 0.2718281828,
    deferrable: { energyKwh: 1.6180339887, powerKw: 2.2360679775 },
  },
};
const example = { members: 8, days: 5 };
const DATES = { auction: "2025-06-04", equilibrium: "2025-06-06" };

const leavesOf = (value, key = "") =>
  value !== null && typeof value === "object"
    ? Object.entries(value).flatMap(([name, inner]) =>
        leavesOf(inner, Array.isArray(value) ? key : name),
      )
    : [[key, value]];

const ordersOn = (history, date) =>
  history.day(parseDay(date)).books["day-ahead"].orders.map(({ member, legs }) => [member, legs]);

/** The orders of the same homes with all their orchestrators in one process. */
async function hostedOrders(market, preferences) {
  const folder = await smallExample({ ...example, market });
  const file = join(folder, "community.yaml");
  const community = parse(readFileSync(file, "utf8"));
  const members = community.members.map((member) => ({ ...member, preferences }));
  writeFileSync(file, stringify({ ...community, members }));
  const { oracle } = await oracleFor(folder);
  await runDays(oracle, [parseDay(DATES[market])]).finally(oracle.close);
  return ordersOn(oracle.client.history, DATES[market]);
}

describe("an oracle and eight orchestrators, each a process of its own", function () {
  this.timeout(300_000);
  const runs = {};
  let street;
  let history;

  before(async () => {
    street = await neighbourhood({ ...example, preferences });
    for (const [market, date] of Object.entries(DATES)) {
      const run = await street.run("--market", market, "--from", date, "--to", date);
      expect(run.status, run.stderr).to.equal(0);
      runs[market] = { ...run, frames: [...street.tap.frames] };
    }
    history = await historyIn(street.state);
  });
  after(() => street?.close());

  for (const [market, date] of Object.entries(DATES)) {
    it(`trade and settle a day by ${market}, with nobody left out`, () => {
      expect(runs[market].stderr).not.to.include("warning");
      expect(JSON.parse(runs[market].stdout).trades.count).to.be.above(0);
      const lines = [...history.day(parseDay(date)).posted.values()];
      expect(lines.map((line) => line.missingSlots)).to.eql(Array(8).fill(0));
    });

    it(`order by ${market} as their private preferences say`, async () => {
      expect(ordersOn(history, date)).to.eql(await hostedOrders(market, preferences));
      expect(ordersOn(history, date)).not.to.eql(await hostedOrders(market, undefined));
    });
  }

  it("pass the audit, under keys that the oracle never held", async () => {
    const report = await jsonOf(["audit", "--state", street.state]);
    expect(report).to.include({ ok: true, days: 2, withEvidence: true });
    const named = [...history.members.values()].map(({ mandate }) => mandate.orchestrator);
    expect(named).to.eql(street.devices.map(({ wallet }) => wallet.address));
  });

  it("send only readings, net energy, orders and signatures", () => {
    const frames = Object.values(runs).flatMap((run) => run.frames);
    const sent = frames.filter(({ from }) => from === "device").map(({ message }) => message);
    const fields = new Set(leavesOf(sent).map(([name]) => name));
    expect([...fields]).to.have.members([
      ...["type", "id", "member", "result", "signature"],
      ...["salt", "netWh", "net", "order", "slot", "side", "wh", "limitMicros"],
    ]);
  });

  it("let no private key, password or preference cross the wire or reach a log", () => {
    const wire = Object.values(runs).flatMap((run) => run.frames.map((frame) => frame.text));
    const logs = [...Object.values(runs), ...street.devices.map(({ output }) => output)];
    const seen = [...wire, ...street.tap.http, ...logs.flatMap((log) => [log.stdout, log.stderr])]
      .join("\n")
      .toLowerCase();
    for (const sign of ['"netwh"', '"net"', "eth_getlogs", "signed the bills"]) {
      expect(seen.includes(sign), `${sign} was recorded`).to.equal(true);
    }
    const keys = street.devices.map(({ wallet }) => Buffer.from(wallet.privateKey.slice(2), "hex"));
    const secrets = [
      PASSWORD,
      ...keys.flatMap((key) => [key.toString("hex"), key.toString("base64"), key.join(",")]),
      ...leavesOf(preferences).flatMap(([name, value]) => [name, String(value).split(".")[1]]),
    ];
    expect(secrets.filter((secret) => seen.includes(secret.toLowerCase()))).to.eql([]);
  });

  it("stop cleanly when told to", async () => {
    await Promise.all(street.devices.map((device) => device.stop()));
    for (const { ended } of street.devices) {
      expect(await ended).to.include({ status: 0, stderr: "" });
    }
  });
});
