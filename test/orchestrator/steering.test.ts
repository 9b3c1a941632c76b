import { expect } from "chai";
import { loadDevice } from "../../server/community/load-device.ts";
import { Calendar, parseDay } from "../../server/core/calendar.ts";
import { Coordinator } from "../../server/mechanisms/control/coordinator.ts";
import { seededRandom } from "../../server/mechanisms/random.ts";
import { openControlRecords } from "../../server/orchestrator/control/records.ts";
import { momentOf } from "../../server/orchestrator/control/slot-tally.ts";
import { Steering } from "../../server/orchestrator/control/steering.ts";
import { brokerOf } from "../../server/orchestrator/mqtt/broker.ts";
import { numberIn, Sensors } from "../../server/orchestrator/mqtt/sensors.ts";
import { takeStep } from "../../server/service/control/take-step.ts";
import { deviceHome, failureOf } from "../support/hub.ts";
import { scratchFolder } from "../support/scratch.ts";

const calendar = new Calendar("Europe/Berlin", 60);
const DAY = parseDay("2025-06-02");
const battery = {
  capacityKwh: 4,
  powerKw: 3,
  chargeEfficiency: 0.9,
  dischargeEfficiency: 0.9,
  reserveKwh: 1,
};

function inMemory() {
  const days = new Map();
  return {
    isOn: true,
    days: { read: (day) => days.get(day), write: (day, kept) => days.set(day, kept) },
  };
}

/** A home that does as it is told, and whose load is `homeW`. */
function steered(equipment, { records = inMemory(), isSwitched = [] } = {}) {
  const loads = equipment.deferrable ?? [];
  const home = {
    time: calendar.span(DAY).start,
    ...{ homeW: 0, batteryW: 0, levelWh: 2000, records },
    ...{ loadsW: loads.map(() => 0), takenWh: loads.map(() => 0) },
    now: () => home.time,
    read: () => ({
      gridW: home.loadsW.reduce((total, watts) => total + watts, home.homeW + home.batteryW),
      ...{ batteryW: home.batteryW, levelWh: home.levelWh, loadsW: [...home.loadsW] },
      until: home.time + 3600,
    }),
    act({ setpoints }) {
      [home.batteryW, home.loadsW] = [setpoints.batteryW ?? 0, setpoints.loadsW];
    },
    run(seconds) {
      // The second tick measures what the first has set.
      home.steering.tick();
      home.steering.tick();
      home.levelWh += (home.batteryW * (home.batteryW > 0 ? 0.9 : 1 / 0.9) * seconds) / 3600;
      home.loadsW.forEach((watts, at) => (home.takenWh[at] += (watts * seconds) / 3600));
      home.time += seconds;
    },
  };
  const parts = { calendar, equipment, isSwitched, sharesCharge: false, records };
  home.steering = new Steering({ ...parts, plant: home, report: expect.fail });
  return home;
}

function community(importMicrosAt) {
  const tariffOn = (day) => ({
    ...calendar.span(day),
    ...{ slopeMicros: 0, sharingFeeMicros: 0, tradeFeeMicros: 0 },
    importMicros: Array.from({ length: 24 }, (_, hour) => importMicrosAt(hour)),
    exportMicros: new Array(24).fill(50_000),
  });
  const grid = { calendar, currency: "EUR", sharing: "shapley", tariffOn };
  const coordinator = new Coordinator(grid);
  return (time, ...homes) => {
    const participants = homes.map(([home, wh], at) => [
      `home-${at}`,
      { member: { capacityKw: 50 }, home, estimateWh: async () => wh },
    ]);
    return takeStep(coordinator, grid, new Map(participants), momentOf(calendar, time));
  };
}

describe("steering a home live", () => {
  it("keeps the battery's limits and each deadline while price and load change within slots", async () => {
    for (let seed = 1; seed <= 3; seed++) {
      const random = seededRandom(seed + Number(process.env.SEED ?? 0));
      const deferrable = [
        { energyKwh: 7, powerKw: 3.7, fromMinute: 60, toMinute: 360 },
        { energyKwh: 2.5, powerKw: 1, fromMinute: 120, toMinute: 360 },
      ];
      const home = steered({ battery, deferrable }, { isSwitched: [false, true] });
      const step = community((hour) => 400_000 - 30_000 * (hour % 6));
      for (let minute = 0; minute < 360; minute += 5) {
        home.homeW = random.int(-4000, 3000);
        home.steering.tick();
        const neighbourWh = random.int(-9000, 9000);
        if (random.uniform() < 0.8) {
          await step(home.time, [home.steering], [undefined, neighbourWh]);
        }
        for (let tick = 0; tick < 10; tick++) home.run(30);
        expect(Math.abs(home.batteryW)).to.be.at.most(3000);
        // A tick of 30 s at full power is 28 Wh.
        expect(home.levelWh).to.be.within(1000 - 28, 4000 + 28);
      }
      expect(home.takenWh[0]).to.be.within(7000 - 1, 7000 + 31);
      expect(home.takenWh[1]).to.be.at.least(2500 - 1);
    }
  });

  it("records what it gave a neighbour as a difference, at the price, and keeps that and the switch", async () => {
    const folder = scratchFolder();
    const home = steered({ battery }, { records: openControlRecords(folder) });
    const step = community((hour) => (hour === 0 ? 900_000 : 100_000));
    home.steering.turn(true);
    // The neighbour needs 5 kWh. The 1 kWh above the reserve gives 0.9, of which the home takes 0.2.
    home.homeW = 200;
    home.steering.tick();
    for (let minute = 0; minute < 60; minute++) {
      const record = await step(home.time, [home.steering], [undefined, 5000]);
      expect(record).to.include({ priceMicros: 900_000, estimatedHomes: 1, homes: 2 });
      home.run(60);
    }
    home.steering.tick();
    const { isOn, days } = openControlRecords(folder);
    const { batteryWh, differenceWh, priceMicros } = days.read(DAY).record;
    expect(isOn).to.equal(true);
    expect(batteryWh[0]).to.be.closeTo(-900, 1);
    expect(differenceWh[0]).to.be.closeTo(-700, 2);
    expect(priceMicros[0]).to.equal(900_000);
  });

  it("leaves out a home that claims more than its capacity, or whose clock is wrong", async () => {
    const [boasting, late] = [steered({}), steered({})];
    const { time } = late;
    boasting.homeW = -60_000;
    late.time -= 600;
    const record = await community(() => 300_000)(
      time,
      [boasting.steering, 400],
      [late.steering, 100],
    );
    expect(record).to.include({ priceMicros: 300_000, homesWh: 500, estimatedHomes: 2 });
  });
});

describe("a device's MQTT settings", () => {
  const mqtt = {
    url: "mqtt://127.0.0.1",
    grid: { topic: "grid", unit: "kW", positive: "export" },
    battery: {
      charge: { topic: "charge", staleSeconds: 600 },
      power: { topic: "power", field: "a.b", positive: "discharging" },
      setpoint: { topic: "set", positive: "charging" },
      release: { payload: "auto" },
    },
  };
  const load = (changes, more) =>
    loadDevice(deviceHome({ battery, mqtt: { ...mqtt, ...changes }, ...more }).file);

  it("reads only numbers", () => {
    const read = (text, field) => numberIn(Buffer.from(text), field);
    expect([read(" -1.5e3\n"), read('{"a":[0,"7"]}', "a.1")]).to.eql([-1500, 7]);
    for (const text of ["", "unavailable", "0x10", "1,5", "null", "true"]) {
      expect(read(text), text).to.be.NaN;
    }
    for (const text of ["null", "{", '{"a":null}', '{"a":{"b":[]}}']) {
      expect(read(text, "a.b"), text).to.be.NaN;
    }
  });

  it("converts units and signs, and drops what is stale or absurd", async () => {
    const { mqtt: settings, member } = await load();
    const sensors = new Sensors(settings, member);
    const say = (topic, text) => sensors.take(topic, Buffer.from(text), 1000);
    expect([
      say("grid", "1.5"),
      say("charge", "25"),
      say("power", '{"a":{"b":300}}'),
    ]).not.to.include(true);
    expect(sensors.read(1060)).to.include({
      gridW: -1500,
      levelWh: 1000,
      batteryW: -300,
      until: 1060,
    });
    expect(sensors.read(1061)).to.include({ gridW: null, levelWh: 1000, batteryW: null });
    expect(sensors.read(999).levelWh).to.equal(null);
    expect([
      say("grid", "1500"),
      say("charge", "-1"),
      say("power", '{"a":{"b":65535}}'),
    ]).not.to.include(false);
    expect(sensors.read(1000)).to.include({ gridW: null, levelWh: null, batteryW: null });
  });

  it("refuses what would be unsafe, and never quotes a password", async () => {
    const car = { name: "car", energyKwh: 5, powerKw: 3, from: "18:00", to: "07:00" };
    for (const [cause, changes, more] of [
      ["out of the URL", { url: "mqtts://me:hunter22@127.0.0.1" }],
      ['Did you mean "passwordFile"', { password: "hunter22" }],
      ["must start with", { url: "me:hunter22" }],
      ["grid.positive: this key is missing", { grid: { topic: "grid" } }],
      ["wildcards", { grid: { topic: "grid/#", positive: "import" } }],
      ["needs its topics", { battery: undefined }],
      ["topics under `loads`", {}, { deferrable: [car] }],
    ]) {
      const { message } = await failureOf(load(changes, more));
      expect(message).to.include(cause).and.include("home.yaml").and.not.include("hunter22");
    }
    const { mqtt: settings } = await load({ url: "mqtt://broker.invalid" });
    expect((await failureOf(brokerOf(settings, "id"))).message).to.include("Use mqtts://");
  });
});
