// The service, three orchestrator processes and simulated homes, on a real broker. The days follow one
// another, each with its own fault. Time moves only when all have answered, and never by the wall.
import { expect } from "chai";
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "yaml";
import { loadCommunity } from "../../server/community/load-community.ts";
import { simulateBatteries } from "../../server/community/simulate-batteries.ts";
import { formatDay, parseDay } from "../../server/core/calendar.ts";
import { postedReadings } from "../../server/state/evidence/lookup.ts";
import { auditOf, smallExample } from "../support/communities.ts";
import { start, until, writeKeystore } from "../support/devices.ts";
import { describeWithBroker, startBroker } from "../support/mosquitto.ts";
import { Street } from "../support/mqtt-homes.ts";
import { freePort, stop } from "../support/nodes.ts";
import { scratchFolder } from "../support/scratch.ts";
import { seconds, serviceFor, walletIn } from "../support/service.ts";

const PAST = ["2025-06-02", "2025-06-03"].map(parseDay);
const FIRST = parseDay("2025-06-04");
const [SLOTS, NOON] = [48, 24];
const HEADER = "time,import_kwh,export_kwh\n";

const startOf = (day, slot = 0) => seconds(`${formatDay(day)}T00:00+02:00`) + slot * 1800;
const rowsOf = (day, netWh) =>
  netWh
    .map((wh, slot) => {
      const time = new Date(1000 * startOf(day, slot)).toISOString();
      return `${time},${Math.max(wh, 0) / 1000},${Math.max(-wh, 0) / 1000}\n`;
    })
    .join("");

/** What the supplier charges for these homes' meters, on a weekday of the example's tariff. */
function costOf(meters) {
  let cost = 0;
  for (let slot = 0; slot < SLOTS; slot++) {
    const [kwh, hour] = [meters.reduce((wh, each) => wh + each[slot], 0) / 1000, slot / 2];
    const price = hour < 6 || hour >= 22 ? 0.24 : hour >= 17 && hour < 20 ? 0.38 : 0.32;
    cost += kwh * (kwh > 0 ? price : 0.08);
  }
  return cost;
}

describeWithBroker("live control", function () {
  this.timeout(300_000);
  this.bail(true);
  const street = new Street();
  const { homes } = street;
  const [first, , third] = homes;
  let broker, service, metered, serve;
  let [day, time] = [FIRST, startOf(FIRST)];
  const output = [];

  before(async () => {
    broker = await startBroker();
    await street.join(broker);
    const [folder, state, port] = [
      await smallExample({ members: 3, days: 7, slotMinutes: 30 }),
      scratchFolder(),
      await freePort(),
    ];
    const file = join(folder, "community.yaml");
    const written = parse(readFileSync(file, "utf8"));
    const equipped = homes.map(({ id, battery, deferrable }) => ({ id, battery, deferrable }));
    const members = equipped.map((each) => ({ ...each, meter: `meters/${each.id}.csv` }));
    writeFileSync(file, stringify({ ...written, members }));
    metered = await loadCommunity(folder);

    // The service has only the past, and knows of no battery.
    written.members = homes.map((home, at) => {
      const { id } = home;
      const past = PAST.map((each) => rowsOf(each, metered.members[at].readingsOn(each).netWh));
      const own = scratchFolder();
      home.meterFile = join(own, "meter.csv");
      for (const each of [home.meterFile, join(folder, `${id}.csv`)]) {
        writeFileSync(each, HEADER + past.join(""));
      }
      writeFileSync(join(own, "password"), `${broker.password}\n`);
      const { url, caFile, username } = broker;
      const clock = { topic: "simulation/clock", field: "time" };
      const access = { url, caFile, username, passwordFile: "password" };
      const mqtt = { ...access, clock, staleSeconds: 1800, ...home.mqtt };
      const calendar = { timezone: written.timezone, slotMinutes: 30, meter: "meter.csv" };
      writeFileSync(join(own, "home.yaml"), stringify({ ...equipped[at], ...calendar, mqtt }));
      mkdirSync(join(own, "home.state"));
      const { address } = writeKeystore(join(own, "home.state", "key.json"));
      home.start = () => {
        const oracle = `http://127.0.0.1:${port}`;
        home.device = start(["orchestrator", join(own, "home.yaml"), "--oracle", oracle]);
        output.push(home.device.output);
      };
      return { id, meter: `${id}.csv`, orchestrator: address };
    });
    writeFileSync(file, stringify({ ...written, control: "coordinated" }));

    street.client.publish(`commonwatt/${first.id}/control/set`, "ON", { retain: true });
    for (const home of homes) home.start();
    serve = async () => {
      const options = { state, port, wall: () => time, controlPatienceMs: 120_000 };
      service = await serviceFor(folder, { ...options, catchUp: false });
      await allConnected();
      await service.pass();
    };
    await serve();
    await street.until(() => homes.every(street.isOnline));
  });

  after(async () => {
    await Promise.all(homes.map(({ device }) => device && stop(device.child, "SIGKILL")));
    await service?.close();
    await street.client?.endAsync(true);
    await broker?.kill();
  });

  function allConnected() {
    const { client, control } = service.live;
    return until(() => {
      for (const { device } of homes) {
        expect(device.child.exitCode, device.output.stderr).to.equal(null);
      }
      return [...client.history.members.values()].every(({ number, mandate }) =>
        control.homeOf(number, mandate.meterKey, 1),
      );
    });
  }

  async function measure() {
    await street.tick(time);
    street.measure();
    await street.tick(time);
  }

  /** A device drives nothing until the broker has its last wills. */
  const allDriving = () =>
    until(async () => {
      await measure();
      return [first, third].every((home) => /steering|fallback/.test(street.stateOf(home).mode));
    });

  /** Plays slots of the day. `look` sees the homes with their setpoints for each. */
  async function play(from, to, look = () => undefined) {
    for (let slot = from; slot < to; slot++) {
      homes.forEach(
        (home, at) => (home.homeW = 2 * metered.members[at].readingsOn(day).netWh[slot]),
      );
      await measure();
      await service?.live.control.step();
      await street.tick(time);
      for (const home of homes) home.respond(30 * slot);
      look(slot);
      street.measure();
      await street.tick(time);
      for (const home of homes) home.run(30 * slot);
      time = startOf(day, slot + 1);
    }
  }

  /** Hands each device its meter's readings, and has the day settled. Gives what each member signed. */
  async function endDay() {
    await street.tick(time);
    for (const home of homes) {
      appendFileSync(home.meterFile, rowsOf(day, home.meterWh.slice(-SLOTS)));
      expect(home.faults, home.id).to.eql([]);
    }
    expect(first.deadlinesMet).to.equal(2 * (day - FIRST + 1));
    await (service ? service.pass() : serve());
    expect(await service.api.ok("day", { day: formatDay(day) })).to.include({ state: "settled" });
    const { client, evidence } = service.live.oracle;
    return [...(await postedReadings(client.history.day(day++), evidence, [1, 2, 3])).values()];
  }

  const hasDifference = ({ control }, from, to) =>
    control.differenceWh.slice(from, to).some(Boolean);

  it("only advises until it is turned on, which a retained command does not do", async () => {
    await street.tick(time);
    expect(street.stateOf(first)).to.include({ control: "OFF", mode: "advising", batteryW: null });
    await measure();
    expect(street.stateOf(first)).to.include({ mode: "advising", batteryW: 0 });
    expect(street.stateOf(first).loadsW).to.eql([3700, 0]);
    expect(homes.map(({ setpoints }) => setpoints.size)).to.eql([0, 0, 0]);

    const switches = [...street.heard].filter(([topic]) => /^homeassistant\/switch\//.test(topic));
    expect(switches).to.have.length(2);
    for (const [, config] of switches) {
      street.client.publish(JSON.parse(config).command_topic, "ON");
    }
    await allDriving();
    const waiting = "Control is on, but cannot steer; it waits until the broker holds its release";
    await until(() => first.device.output.stdout.includes(waiting));
  });

  it("ends a day within 2% of the replay's cost, and settles it with prices and differences", async () => {
    await play(0, NOON + 1);
    time -= 1;
    const { api, state } = service;
    const owner = await api.as(walletIn(state, "wallet/home-01"));
    const { now } = await owner.ok("control");
    expect(now).to.include({ measuredHomes: 3, estimatedHomes: 0, batteriesW: null });
    expect(street.stateOf(first).price).to.equal(now.priceMicros / 1e6);
    const own = await owner.ok("memberControl", { member: 1 });
    expect(own.now).to.include({ mode: "steering", batteryW: Math.round(first.batteryW) + 0 });
    expect(own.now.chargePercent).to.be.within(12, 100);
    expect(await owner.refusal("memberControl", { member: 3 })).to.match(/^403/);
    expect(await api.refusal("control")).to.match(/^401/);
    const other = await api.as(walletIn(state, "wallet/home-03"));
    expect((await other.ok("memberControl", { member: 3 })).now.chargePercent).to.equal(null);
    time += 1;
    await play(NOON + 1, SLOTS);

    const replayed = async (strategy) => {
      const { community } = await simulateBatteries(metered, strategy, [FIRST]);
      return costOf(community.members.map((member) => member.readingsOn(FIRST).netWh));
    };
    const [live, replay] = [
      costOf(homes.map(({ meterWh }) => meterWh)),
      await replayed("coordinated"),
    ];
    const alone = await replayed("self-consumption");
    console.log(
      `      live ${live.toFixed(4)}, replay ${replay.toFixed(4)}, each alone ${alone.toFixed(4)}`,
    );
    expect(live).to.be.closeTo(replay, 0.02 * Math.abs(replay));
    expect(alone - live).to.be.above(0.05 * Math.abs(replay));

    const signed = await endDay();
    expect(signed[1].control).to.equal(undefined);
    const baselines = signed.map(({ netWh, control }) =>
      netWh.map((wh, slot) => wh - (control?.differenceWh[slot] ?? 0)),
    );
    expect(costOf(baselines)).to.be.closeTo(alone, 0.01);
    expect(signed[0].control.priceMicros[NOON]).to.equal(now.priceMicros);
    const prices = [...street.heard].filter(([topic]) => topic.endsWith("_price/config"));
    expect(prices.map(([, config]) => JSON.parse(config).unit_of_measurement)).to.eql(
      Array(3).fill("EUR/kWh"),
    );
    expect(JSON.parse(street.heard.get("commonwatt/home-01/plan")).hours).to.have.length(48);
  });

  it("falls back to self-consumption when the oracle stops", async () => {
    await play(0, NOON);
    await service.close();
    service = undefined;
    await play(NOON, SLOTS, () => {
      expect([first, third].map((home) => street.stateOf(home).mode)).to.eql([
        "fallback",
        "fallback",
      ]);
      const ownW = third.gridW - third.batteryW;
      expect(third.batteryW).to.be.within(Math.min(0, -ownW) - 2, Math.max(0, -ownW) + 2);
    });
    const [{ control }] = await endDay();
    expect(control.priceMicros.map((price) => price !== null).lastIndexOf(true)).to.equal(NOON - 1);
    expect(service.live.control.dayOf(day - 1).steps.filter(Boolean)).to.have.length(NOON);
  });

  it("releases a battery whose sensor stops or talks nonsense", async () => {
    await play(0, NOON);
    first.tamper = ({ grid, ...others }) => others;
    third.tamper = ({ inverter }) => ({
      inverter: { ...inverter, cells: { soc: 655.35, out: 0 } },
    });
    await play(NOON, SLOTS, (slot) => {
      expect(third.setpoints.get("battery")).to.equal("auto");
      if (slot > NOON) expect(first.setpoints.get("battery")).to.equal("auto");
    });
    first.tamper = third.tamper = (messages) => messages;
    const [signed] = await endDay();
    expect(hasDifference(signed, 0, NOON)).to.equal(true);
    expect(hasDifference(signed, NOON, SLOTS)).to.equal(false);
    expect(first.device.output.stdout).to.include("grid power (home-01/grid) is stale");
  });

  it("leaves the homes to themselves when the broker stops, and takes over when it is back", async () => {
    await play(0, NOON);
    await street.tick(time);
    await broker.kill();
    await street.client.endAsync(true);
    street.client = undefined;
    for (const { setpoints } of homes) setpoints.clear();
    await until(() => first.device.output.stdout.includes("there is no broker"));
    await play(NOON, SLOTS);

    // A device that comes back to retained measurements does not steer by them.
    first.device.child.kill("SIGSTOP");
    await broker.start();
    await street.join(broker);
    street.measure({ retain: true });
    await street.client.publishAsync("simulation/retained", "", { qos: 1 });
    first.device.child.kill("SIGCONT");
    await street.until(() => homes.every(street.isOnline));
    await street.tick(startOf(day, NOON));
    expect(street.stateOf(first)).to.include({ mode: "released", batteryW: null });
    await allDriving();
    const [signed] = await endDay();
    expect(hasDifference(signed, 0, NOON)).to.equal(true);
    expect(hasDifference(signed, NOON, SLOTS)).to.equal(false);
  });

  it("releases everything when a device is killed or stopped, and remembers the switch and the day", async () => {
    await play(0, NOON);
    await measure();
    expect([...first.setpoints.values(), ...third.setpoints.values()]).not.to.include("auto");
    await Promise.all([stop(first.device.child, "SIGKILL"), stop(third.device.child, "SIGTERM")]);
    expect(third.device.child.exitCode).to.equal(0);
    const isReleased = (home) =>
      !street.isOnline(home) && [...home.setpoints.values()].every((each) => each === "auto");
    await street.until(() => [first, third].every(isReleased));
    expect([first.setpoints.size, third.setpoints.size]).to.eql([3, 1]);
    await play(NOON, NOON + 4);

    for (const home of [first, third]) home.start();
    await street.until(() => homes.every(street.isOnline));
    await allConnected();
    await allDriving();
    await play(NOON + 4, SLOTS, () => expect(street.stateOf(first).mode).to.equal("steering"));
    const [signed] = await endDay();
    expect([hasDifference(signed, 0, NOON), hasDifference(signed, NOON + 4, SLOTS)]).to.eql([
      true,
      true,
    ]);
  });

  it("passes the audit, has retained no setpoint, and has printed no password", async () => {
    expect(await auditOf(service.live.oracle)).to.deep.include({ faults: [] });
    const [client, retained] = [await broker.connect(), []];
    client.on("message", (topic, _, { retain }) => retained.push(retain ? topic : ""));
    await client.subscribeAsync("#");
    client.publish("end", "");
    await until(() => retained.includes(""));
    await client.endAsync();
    expect(retained).to.include("commonwatt/home-01/availability");
    expect(retained.filter((topic) => topic.endsWith("/set"))).to.eql([]);
    expect(JSON.stringify(output)).not.to.include(broker.password);
  });
});
