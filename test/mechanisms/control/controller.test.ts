import { expect } from "chai";
import fc from "fast-check";
import { simulateBatteries, SIMULATIONS } from "../../../server/community/simulate-batteries.ts";
import { Calendar, parseDay } from "../../../server/core/calendar.ts";
import { sum } from "../../../server/core/units.ts";
import { Controller } from "../../../server/mechanisms/control/controller.ts";
import { Coordinator } from "../../../server/mechanisms/control/coordinator.ts";
import * as messages from "../../../server/mechanisms/control/messages.ts";
import { communityFrom, randomSettings } from "../../support/control.ts";

const forSeeds = (numRuns, check) =>
  fc.assert(fc.asyncProperty(fc.nat(1e6), check), { numRuns, endOnFailure: true });

/** Each member's draws, over all the days. */
async function drawsUnder(settings, strategy = "coordinated") {
  const { draws } = await simulateBatteries(communityFrom(settings), strategy, settings.days);
  return settings.members.map((_, at) => {
    const all = (key) => settings.days.flatMap((day) => draws.get(day)[at][key] ?? []);
    return { batteryWh: all("batteryWh"), loadsWh: all("loadsWh"), prices: all("priceMicros") };
  });
}

function expectLimitsKept({ battery }, { slotMinutes }, batteryWh) {
  if (!battery) return expect(batteryWh.filter(Boolean)).to.be.empty;
  let level = battery.reserveKwh * 1000;
  const breaches = batteryWh.filter((wh) => {
    level += wh > 0 ? wh * battery.chargeEfficiency : wh / battery.dischargeEfficiency;
    const inPower = Number.isInteger(wh) && Math.abs(wh) <= (battery.powerKw * slotMinutes) / 0.06;
    const [least, most] = [battery.reserveKwh * 1000 - 1e-4, battery.capacityKwh * 1000 + 1e-4];
    return !(inPower && level > least && level < most);
  });
  expect(breaches).to.be.empty;
}

const calendar = new Calendar("UTC", 60);
const DAY = parseDay("2025-06-02");
const hours = (values, rest = 0) => Array.from({ length: 24 }, (_, hour) => values[hour] ?? rest);
const lossless = { capacityKwh: 4, powerKw: 4, chargeEfficiency: 1, dischargeEfficiency: 1 };
const priced = (importMicros) => () => ({ importMicros, exportMicros: hours({}, 50_000) });
const twoDays = (members, importMicros, rest) => ({
  calendar,
  days: [DAY, DAY + 1],
  members: members.map((member) => ({ ...member, netWh: [member.netWh, member.netWh] })),
  prices: priced(importMicros),
  ...rest,
});

describe("coordinated control, on any community", () => {
  it("changes no earlier action or price when later readings change", async () => {
    await forSeeds(15, async (seed) => {
      const settings = randomSettings(seed);
      const cut = 1 + (seed % 68);
      const members = settings.members.map((member) => {
        let slot = 0;
        const changed = (wh) => (slot++ < cut ? wh : slot % 7 === 0 ? null : 900 - 2 * (wh ?? 0));
        return { ...member, netWh: member.netWh.map((day) => day.map(changed)) };
      });
      const [before, after] = [
        await drawsUnder(settings),
        await drawsUnder({ ...settings, members }),
      ];
      const upToCut = (draws) => draws.flatMap(Object.values).map((each) => each.slice(0, cut));
      expect(upToCut(after)).to.eql(upToCut(before));
      expect(after).not.to.eql(before);
    });
  });

  it("breaks no battery's limit or reserve, and meets every deadline", async () => {
    await forSeeds(25, async (seed) => {
      const settings = randomSettings(seed);
      const { members, days } = settings;
      const clock = days.flatMap((day) =>
        settings.calendar.clockMinutes(day).map((minute) => (day - days[0]) * 24 + minute / 60),
      );
      (await drawsUnder(settings)).forEach(({ batteryWh, loadsWh }, at) => {
        expectLimitsKept(members[at], settings.calendar, batteryWh);
        if (!members[at].deferrable) return;
        const within = (from, to) =>
          sum(loadsWh.filter((_, slot) => clock[slot] >= from && clock[slot] < to));
        expect([within(24 + 9.5, 24 + 16), within(24 + 18, 48 + 7)]).to.eql([1500, 9000]);
        expect([within(24 + 7, 24 + 9.5), within(24 + 16, 24 + 18)]).to.eql([0, 0]);
      });
    });
  });

  it("never charges a battery while the community is above its import limit", async () => {
    await forSeeds(25, async (seed) => {
      const settings = { ...randomSettings(seed), importLimitKw: 2 };
      const draws = await drawsUnder(settings);
      const readings = settings.members.map(({ netWh }) => netWh.flat());
      const causing = [...readings[0].keys()].filter((slot) => {
        const netWh = sum(
          draws.map(
            (own, at) => (readings[at][slot] ?? 0) + own.batteryWh[slot] + own.loadsWh[slot],
          ),
        );
        const isAbove = netWh > (2000 * settings.calendar.slotMinutes) / 60;
        return isAbove && draws.some(({ batteryWh }) => batteryWh[slot] > 0);
      });
      expect(causing).to.be.empty;
    });
  });
});

describe("every strategy", () => {
  for (const strategy of SIMULATIONS.keys().filter((name) => name !== "shared-storage")) {
    it(`keeps a battery's limits and reserve across midnight under ${strategy}`, async () => {
      await forSeeds(3, async (seed) => {
        const settings = randomSettings(seed);
        (await drawsUnder(settings, strategy)).forEach(({ batteryWh }, at) => {
          expectLimitsKept(settings.members[at], settings.calendar, batteryWh);
        });
      });
    });
  }

  for (const strategy of ["self-consumption", "shared-storage", "central-optimum"]) {
    it(`spends yesterday's surplus today under ${strategy}`, async () => {
      const home = { battery: lossless, netWh: hours({ 2: 1000, 12: -1000 }) };
      const [{ batteryWh }] = await drawsUnder(twoDays([home], hours({}, 300_000)), strategy);
      expect([batteryWh[12], batteryWh[26]]).to.eql([1000, -1000]);
    });
  }
});

describe("coordinated control, on a second day like the first", () => {
  const secondDay = async (...settings) =>
    (await drawsUnder(twoDays(...settings))).map((own) =>
      Object.fromEntries(Object.entries(own).map(([key, values]) => [key, values.slice(24)])),
    );
  const neighbour = { netWh: hours({ 12: -3000, 19: 3000 }) };

  it("stores a neighbour's surplus, and gives it back in their evening", async () => {
    const owner = { battery: { ...lossless, capacityKwh: 2 }, netWh: hours({}) };
    const [, { batteryWh, prices }] = await secondDay([neighbour, owner], hours({}, 300_000));
    expect(batteryWh).to.eql(hours({ 12: 2000, 19: -2000 }));
    expect([prices[12], prices[19]]).to.eql([50_000, 300_000]);
  });

  it("rests a battery whose wear costs more than the spread", async () => {
    const owner = { battery: { ...lossless, wearPerKwh: 0.26 }, netWh: hours({}) };
    const [, { batteryWh }] = await secondDay([neighbour, owner], hours({}, 300_000));
    expect(batteryWh).to.eql(hours({}));
  });

  it("runs a load in the cheapest hours, and spreads it to keep the import limit", async () => {
    const car = { energyKwh: 6, powerKw: 6, fromMinute: 60, toMinute: 360 };
    const home = { deferrable: [car], netWh: hours({}, 1000) };
    const prices = hours({ 3: 100_000, 4: 200_000 }, 300_000);
    expect((await secondDay([home], prices))[0].loadsWh).to.eql(hours({ 3: 6000 }));
    const [limited] = await secondDay([home], prices, { importLimitKw: 5 });
    expect(limited.loadsWh).to.eql(hours({ 3: 4000, 4: 2000 }));
  });
});

describe("a device", () => {
  const equipment = {
    battery: { ...lossless, capacityKwh: 7.654, reserveKwh: 1.234, wearPerKwh: 0.0123 },
    deferrable: [{ energyKwh: 3, powerKw: 2, fromMinute: 0, toMinute: 15 * 60 }],
  };
  const measured = { homeWh: -2500, levelWh: 2345, loads: [null] };
  const grid = communityFrom(twoDays([], hours({ 19: 500_000 }, 300_000)));

  /** Every message crosses as JSON, and is checked on arrival. */
  function wiredFleet(device) {
    const sent = [];
    const cross = (name, message) => {
      sent.push(JSON.stringify(message));
      return messages[`${name}Schema`].parse(JSON.parse(sent.at(-1)));
    };
    const reply = (name, message) => new Map([["home", cross(name, message)]]);
    return {
      sent,
      ids: ["home"],
      plan: async (outlooks) =>
        reply("plan", device.controller.plan(cross("outlook", outlooks.get("home")), measured)),
      answer: async (question) =>
        reply("answer", device.controller.answer(cross("question", question), measured)),
    };
  }

  it("starts at noon, is sent the outlook again after a restart, and states no setting", async () => {
    const device = { controller: new Controller(equipment, calendar) };
    const [coordinator, fleet] = [new Coordinator(grid), wiredFleet(device)];
    const moment = { day: DAY, slot: 12 };
    const first = await coordinator.step(fleet, moment);
    expect(first.netWh).to.equal(0);
    device.controller = new Controller(equipment, calendar);
    await coordinator.step(fleet, moment);
    const again = await coordinator.step(fleet, moment);
    expect(again.instructions).to.eql(first.instructions);
    expect(device.controller.answer({ ...moment, pricesMicros: [1] }, measured).hasOutlook).to.be
      .true;
    expect(fleet.sent.join()).not.to.match(/\b(7654|6420|1234|2345|12300)\b/);
  });

  it("stores its own surplus, after its loads, when it has no price", () => {
    const action = new Controller(equipment, calendar).withoutPrice(
      { day: DAY, slot: 12 },
      measured,
    );
    expect(action).to.eql({ batteryWh: 500, loadsWh: [2000] });
  });

  it("keeps its reserve and its deadline whatever it is told", async () => {
    const device = { controller: new Controller(equipment, calendar) };
    const moment = { day: DAY, slot: 14 };
    await new Coordinator(grid).step(wiredFleet(device), moment);
    const told = { ...moment, lowMicros: 2e9, highMicros: 2e9, drawWh: -1e9, priceMicros: 0 };
    expect(device.controller.follow(told, measured)).to.eql({ batteryWh: -1111, loadsWh: [2000] });
    expect(device.controller.follow(told, { ...measured, levelWh: 900 }).batteryWh).to.equal(0);
  });
});
