import { expect } from "chai";
import fc from "fast-check";
import { parseDay } from "../../../server/core/calendar.ts";
import { sum } from "../../../server/core/units.ts";
import { loadCommunity } from "../../../server/community/load-community.ts";
import { homeOn, simulateBatteries } from "../../../server/community/simulate-batteries.ts";
import { coalitionsOf } from "../../../server/mechanisms/batteries/coalitions.ts";
import { playBatteryGame } from "../../../server/mechanisms/batteries/game.ts";
import {
  BATTERY_STRATEGIES,
  scheduleBatteries,
} from "../../../server/mechanisms/batteries/strategies.ts";
import { seededRandom } from "../../../server/mechanisms/random.ts";
import { flatTariff } from "../../support/books.ts";
import { coalitionMicros, shapleyBills } from "../../support/enumeration.ts";
import { describeWithSharedData, sharedPath } from "../../support/shared-data.ts";

const SLOTS = 6;
const perSlot = (arbitrary) => fc.array(arbitrary, { minLength: SLOTS, maxLength: SLOTS });
const price = (min, max) => fc.integer({ min, max }).map((cents) => cents * 10_000);
const tariffs = (importMicros, exportMicros) =>
  fc
    .record({
      importMicros: perSlot(importMicros),
      exportMicros: perSlot(exportMicros),
      sharingFeeMicros: fc.constantFrom(0, 30_000),
      slotMinutes: fc.constantFrom(15, 60),
    })
    .map((terms) => flatTariff({ slots: SLOTS, ...terms }));
const ordinaryTariff = tariffs(price(12, 50), price(0, 12));
const anyTariff = tariffs(price(-10, 50), price(-20, 20));

const efficiency = fc.constantFrom(0.7, 0.93, 1);
const anyBattery = fc.record({
  capacityKwh: fc.constantFrom(0.3005, 2, 13.5),
  powerKw: fc.constantFrom(0.5, 3.333, 10),
  chargeEfficiency: efficiency,
  dischargeEfficiency: efficiency,
});
const anyHomes = (maxLength) =>
  fc.array(
    fc.record({
      netWh: perSlot(fc.integer({ min: -3000, max: 3000 })),
      battery: fc.option(anyBattery, { nil: undefined, freq: 3 }),
    }),
    { minLength: 1, maxLength, size: "max" },
  );
const forAll = (numRuns, ...args) => fc.assert(fc.asyncProperty(...args), { numRuns, seed: 5 });

const readingsWith = (homes, schedules) =>
  homes.map(({ netWh }, home) => netWh.map((net, slot) => net + schedules[home][slot]));

function costMicros(tariff, homes, schedules) {
  const readings = readingsWith(homes, schedules);
  return sum(
    tariff.importMicros.map((_, slot) =>
      coalitionMicros(
        tariff,
        slot,
        readings.map((own) => own[slot]),
      ),
    ),
  );
}

function keepsLimits(battery, { slotMinutes }, schedule) {
  if (!battery) return schedule.every((wh) => wh === 0);
  let level = 0;
  return schedule.every((wh) => {
    level += wh > 0 ? wh * battery.chargeEfficiency : wh / battery.dischargeEfficiency;
    const inPower = Math.abs(wh) <= (battery.powerKw * 1000 * slotMinutes) / 60;
    return (
      Number.isInteger(wh) && inPower && level > -1e-6 && level < battery.capacityKwh * 1000 + 1e-6
    );
  });
}

/** Every schedule of whole Wh that a tiny battery can follow. */
function everySchedule(battery, tariff) {
  const most = battery.powerKw * 1000;
  const actions = Array.from({ length: 2 * most + 1 }, (_, step) => step - most);
  let schedules = [[]];
  for (let slot = 0; slot < tariff.slots; slot++) {
    schedules = schedules
      .flatMap((sofar) => actions.map((wh) => [...sofar, wh]))
      .filter((own) => keepsLimits(battery, tariff, own));
  }
  return schedules;
}

describe("battery strategies", () => {
  it("store a home's own surplus under self-consumption, with both losses", async () => {
    const battery = {
      capacityKwh: 1.8,
      powerKw: 1.5,
      chargeEfficiency: 0.9,
      dischargeEfficiency: 0.8,
    };
    const homes = [{ netWh: [400, -2000, -2000, 1000, 1000], battery }];
    // 1,500 and 500 Wh fill the 1,800, which give back 1,440.
    expect(
      await scheduleBatteries("self-consumption", flatTariff({ slots: 5 }), homes),
    ).to.deep.equal([[0, 1500, 500, -1000, -440]]);
  });

  it("let a member with no battery use their cluster's, under shared storage", async () => {
    const battery = { capacityKwh: 1, powerKw: 1, chargeEfficiency: 1, dischargeEfficiency: 0.9 };
    const owner = { netWh: [0, 0, 500], battery };
    const guest = { netWh: [-3000, -3000, 5000] };
    const away = { netWh: [0, 0, 0] };
    const homes = [owner, owner, guest, away, away, guest];
    const schedules = await scheduleBatteries("shared-storage", flatTariff({ slots: 3 }), homes);
    // The guest fills both batteries at their joint power. The sixth home's cluster has none.
    expect(schedules).to.deep.equal(homes.map(() => [0, 0, 0]).with(2, [2000, 0, -1800]));
  });

  it("keep a cluster within its joint power and capacity, under shared storage", async () => {
    await forAll(50, anyTariff, anyHomes(5), async (tariff, homes) => {
      const lossless = { chargeEfficiency: 1, dischargeEfficiency: 1 };
      const cluster = homes.map(({ netWh, battery }) => ({
        netWh,
        battery: battery && { ...battery, ...lossless },
      }));
      const joint = (key) => sum(cluster.map(({ battery }) => battery?.[key] ?? 0)) + 0.0005;
      const pool = { ...lossless, capacityKwh: joint("capacityKwh"), powerKw: joint("powerKw") };
      const schedules = await scheduleBatteries("shared-storage", tariff, cluster);
      const together = schedules[0].map((_, slot) => sum(schedules.map((own) => own[slot])));
      expect(keepsLimits(pool, tariff, together)).to.be.true;
    });
  });

  for (const strategy of BATTERY_STRATEGIES.keys().filter((name) => name !== "shared-storage")) {
    it(`never break a battery's limits under ${strategy}, at any prices`, async () => {
      await forAll(25, anyTariff, anyHomes(13), async (tariff, homes) => {
        const schedules = await scheduleBatteries(strategy, tariff, homes);
        homes.forEach(({ battery }, home) => {
          expect(schedules[home]).to.have.length(SLOTS);
          expect(keepsLimits(battery, tariff, schedules[home])).to.be.true;
        });
      });
    });
  }

  it("cost least under the central optimum, to the rounding of each battery's Wh", async () => {
    await forAll(30, ordinaryTariff, anyHomes(6), async (tariff, homes) => {
      const costOf = async (strategy) =>
        costMicros(tariff, homes, await scheduleBatteries(strategy, tariff, homes));
      const optimum = await costOf("central-optimum");
      for (const strategy of ["idle", "self-consumption", "shapley-game"]) {
        expect(optimum, strategy).to.be.at.most(
          (await costOf(strategy)) + homes.length * SLOTS * 500,
        );
      }
    });
  });

  it("agree for a lone home between the linear program and the game's dynamic program", async () => {
    await forAll(40, ordinaryTariff, anyHomes(1), async (tariff, homes) => {
      const optimum = await scheduleBatteries("central-optimum", tariff, homes);
      const { schedules } = playBatteryGame(tariff, homes);
      expect(costMicros(tariff, homes, schedules)).to.be.closeTo(
        costMicros(tariff, homes, optimum),
        SLOTS * 500,
      );
    });
  });

  it("never cost more than idle under the central optimum, at negative prices too", async () => {
    await forAll(30, anyTariff, anyHomes(4), async (tariff, homes) => {
      const costOf = async (strategy) =>
        costMicros(tariff, homes, await scheduleBatteries(strategy, tariff, homes));
      expect(await costOf("central-optimum")).to.be.at.most(
        (await costOf("idle")) + homes.length * SLOTS * 500,
      );
    });
  });

  it("fill a battery that is paid to charge", async () => {
    const battery = {
      capacityKwh: 0.9,
      powerKw: 5,
      chargeEfficiency: 0.9,
      dischargeEfficiency: 0.9,
    };
    const tariff = flatTariff({
      slots: 2,
      importMicros: [-100_000, 300_000],
      exportMicros: [-150_000, 50_000],
    });
    for (const strategy of ["shapley-game", "central-optimum"]) {
      const schedules = await scheduleBatteries(strategy, tariff, [{ netWh: [0, 2000], battery }]);
      expect(schedules, strategy).to.deep.equal([[1000, -810]]);
    }
  });

  it("rest a battery on a day with a missing reading, and leave other days as metered", async () => {
    const battery = { capacityKwh: 1, powerKw: 1, chargeEfficiency: 1, dischargeEfficiency: 1 };
    const metered = [
      [-500, 300, 300],
      [-500, null, 300],
      [-500, 300, 300],
    ];
    const member = { battery, readingsOn: (day) => ({ netWh: metered[day], estimatedSlots: 0 }) };
    const community = { members: [member], tariffOn: () => flatTariff({ slots: 3 }) };
    const [simulated] = (await simulateBatteries(community, "self-consumption", [0, 1])).community
      .members;
    expect([0, 1, 2].map((day) => simulated.readingsOn(day).netWh)).to.deep.equal([
      [0, 0, 100],
      metered[1],
      metered[2],
    ]);
  });
});

describe("the battery game", () => {
  it("converges at any prices, whatever the members' order", async () => {
    await forAll(30, anyTariff, anyHomes(16), async (tariff, homes) => {
      const { converged, schedules } = playBatteryGame(tariff, homes);
      expect(converged).to.be.true;
      fc.pre(new Set(homes.map(({ netWh }) => String(netWh))).size === homes.length);
      expect(playBatteryGame(tariff, homes.toReversed()).schedules).to.deep.equal(
        schedules.toReversed(),
      );
    });
  });

  it("ends where no schedule would lower an owner's Shapley bill by more than a Wh's worth", () => {
    const battery = {
      capacityKwh: 0.009,
      powerKw: 0.006,
      chargeEfficiency: 1,
      dischargeEfficiency: 1,
    };
    const tariff = flatTariff({
      slots: 3,
      importMicros: [200_000, 300_000, 400_000],
      sharingFeeMicros: 20_000,
    });
    const alternatives = everySchedule(battery, tariff);
    const random = seededRandom(6);
    for (let trial = 0; trial < 10; trial++) {
      const netWh = () => [random.int(-15, 5), random.int(-10, 10), random.int(-5, 15)];
      const homes = [battery, battery, undefined, undefined].map((own) => ({
        netWh: netWh(),
        battery: own,
      }));
      const { schedules } = playBatteryGame(tariff, homes);
      for (const owner of [0, 1]) {
        const billWith = (own) =>
          shapleyBills(tariff, readingsWith(homes, schedules.with(owner, own)))[owner];
        expect(billWith(schedules[owner]) - Math.min(...alternatives.map(billWith))).to.be.at.most(
          400,
        );
      }
    }
  });

  it("weighs each member's coalitions to one, listed or sampled", () => {
    for (const count of [1, 4, 10, 11, 12, 50]) {
      const everyone = [...Array(count).keys()];
      const coalitions = coalitionsOf(everyone);
      for (const member of everyone) {
        const own = coalitions.filter(({ members }) => members.includes(member));
        expect(sum(own.map(({ weight }) => weight))).to.be.closeTo(1, 1e-12);
      }
    }
  });
});

describeWithSharedData("batteries on ten-homes", () => {
  const REFERENCE = {
    "2021-03-08": { idle: 6.0484, selfConsumption: 5.9273, averagedGame: 4.71, optimum: 4.4578 },
    "2021-03-24": { idle: 4.2986, selfConsumption: 3.9919, averagedGame: 2.8, optimum: 2.7098 },
    "2021-03-30": { idle: 3.094, selfConsumption: 3.3948, averagedGame: 1.77, optimum: 1.5052 },
  };
  let community;
  before(async () => (community = await loadCommunity(sharedPath("communities", "ten-homes"))));

  for (const [date, expected] of Object.entries(REFERENCE)) {
    it(`meet the reference costs on ${date}, and the game beats the averaged one`, async () => {
      const tariff = community.tariffOn(parseDay(date));
      const homes = community.members.map((member) => homeOn(member, tariff.day));
      const poundsOf = (schedules) => {
        expect(homes.every(({ battery }, at) => keepsLimits(battery, tariff, schedules[at]))).to.be
          .true;
        return costMicros(tariff, homes, schedules) / 1e6;
      };
      const costOf = async (strategy) => poundsOf(await scheduleBatteries(strategy, tariff, homes));
      expect(await costOf("idle")).to.be.closeTo(expected.idle, 0.0001);
      expect(await costOf("self-consumption")).to.be.closeTo(expected.selfConsumption, 0.001);
      expect(await costOf("central-optimum")).to.be.closeTo(expected.optimum, 0.001);
      expect(await costOf("equilibrium")).to.be.closeTo(expected.optimum, 0.01);
      const { converged, schedules } = playBatteryGame(tariff, homes);
      expect(converged).to.be.true;
      expect(poundsOf(schedules)).to.be.within(expected.optimum - 0.0001, expected.averagedGame);
    });
  }
});
