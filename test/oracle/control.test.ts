import { expect } from "chai";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checkBills } from "../../server/audit/check-bills.ts";
import { NODE_TOOLS } from "../../server/audit/node-tools.ts";
import { attestedFor, modelOf } from "../../server/client/day-model.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { simulateBatteries } from "../../server/community/simulate-batteries.ts";
import { Calendar, daysBetween, parseDay } from "../../server/core/calendar.ts";
import { runDays } from "../../server/oracle/run-days.ts";
import { householdOf } from "../../server/orchestrator/household.ts";
import { writeSchedule } from "../../server/reports/bills/schedule.ts";
import { amountsOf } from "../../server/reports/statements/figures.ts";
import { settledEnergy, standingsAt } from "../../server/reports/statements/itemise.ts";
import { postedReadings } from "../../server/state/evidence/lookup.ts";
import { auditOf, oracleFor, workedExample } from "../support/communities.ts";
import { communityFrom } from "../support/control.ts";
import { scratchFolder } from "../support/scratch.ts";

const DATES = ["2025-06-02", "2025-06-03", "2025-06-04", "2025-06-05"];
const days = daysBetween(parseDay(DATES[0]), parseDay(DATES[3]));
const battery = { capacityKwh: 2, powerKw: 2, chargeEfficiency: 1, dischargeEfficiency: 1 };

/**
 * The worked example, with cheap energy at 03:00, and a battery at the small buyer's. It fills for 0.24
 * and gives back at noon, which spares the community 0.60. Its twin has no surplus, and rests.
 * With 0.08 of wear it asks 0.20, which is then the price at noon.
 */
async function controlled(settings = {}) {
  const night = { from: "03:00", to: "04:00", price: 0.12 };
  const tariff = { import: { bands: [night], default: 0.3 }, export: 0.1 };
  const folder = workedExample({
    days: DATES,
    tariff,
    members: { small: { battery: { ...battery, wearPerKwh: 0.08 } } },
    ...settings,
  });
  const metered = await loadCommunity(folder);
  return { folder, metered, ...(await simulateBatteries(metered, "coordinated", days)) };
}

describe("days with coordinated control", () => {
  let oracle, record;
  before(async () => {
    const { folder, metered, community } = await controlled();
    const simulation = { strategy: "coordinated", metered };
    ({ oracle } = await oracleFor(folder, { community, simulation }));
    await runDays(oracle, days.slice(1, 3));
    record = (await oracle.client.sync()).day(days[2]);
  });
  after(() => oracle.close());

  it("settle at what the supplier charges, and pass the audit", async () => {
    expect(record.settlements.at(-1).header.supplierMicros).to.equal(240_000n);
    expect(await auditOf(oracle)).to.deep.include({ ok: true, days: 2, faults: [] });
  });

  it("show what the battery earned, and everyone's rebate", async () => {
    const standings = await standingsAt(record, Infinity, oracle.evidence);
    const [seller, small, large] = [1, 2, 3].map((member) =>
      amountsOf(standings.get(member).figures),
    );
    expect(small.items.controlBought).to.eql({ wh: 2000, amount: "0.240000" });
    expect(small.items.controlSold.wh).to.equal(2000);
    expect(Number(small.controlEarned)).to.be.closeTo(0.4 - 0.24, 0.002);
    expect(large).not.to.have.property("controlEarned");
    const rebates = [seller, small, large].map(({ items }) => -Number(items.rebate.amount));
    expect(rebates[0] + rebates[1] + rebates[2] + Number(small.controlEarned)).to.be.closeTo(
      0.36,
      3e-6,
    );
    expect(Number(large.bill) + rebates[2]).to.be.closeTo(23 / 30, 3e-6);
  });

  it("tell what neighbours really gave from what the baselines share", async () => {
    const large = (await settledEnergy(record, 1, oracle.evidence)).get(3);
    expect([large.neighbourWh[12], large.meteredSharedWh[12]]).to.eql([1500, 3000]);
  });

  for (const [key, change] of Object.entries({ priceMicros: -30_000, differenceWh: 500 })) {
    it(`are refused by signers and the audit with an altered ${key}`, async () => {
      const readings = [...(await postedReadings(record, oracle.evidence)).values()];
      const lines = [...record.posted.values()];
      const claim = { ...record.settlements.at(-1).header, lines, readings };
      expect(await checkBills(record, claim, NODE_TOOLS)).to.be.empty;
      readings[1].control[key][12] += change;
      expect(String(await checkBills(record, claim, NODE_TOOLS))).to.include("member 2's totals");
      // Even if the member signed that, the bills would have to follow from it.
      lines[1] = { ...lines[1], ...attestedFor(modelOf(record), readings[1]) };
      expect(String(await checkBills(record, claim, NODE_TOOLS))).to.include("member 2's bill");
    });
  }
});

describe("a controlled battery", () => {
  it("has its plan in its member's forecast for the day-ahead gate", async () => {
    const { community } = await controlled();
    const household = householdOf({ ...community, member: community.members[1] });
    const { netWh } = household.forecast({ day: days[3], gate: "day-ahead" });
    expect([netWh[3], netWh[12]]).to.eql([2000, -1000]);
  });

  it("has a row for each slot in the schedule, through a clock change", async () => {
    const [calendar, day] = [new Calendar("Europe/Berlin", 60), parseDay("2025-10-26")];
    const netWh = [[0, 0, -1500, 1200, ...new Array(21).fill(0)]];
    const community = communityFrom({
      calendar,
      days: [day],
      members: [{ netWh }, { id: "=a,b", battery, netWh }],
      prices: ({ slots }) => ({
        importMicros: Array(slots).fill(3),
        exportMicros: Array(slots).fill(1),
      }),
    });
    const file = join(scratchFolder(), "new/schedule.csv");
    writeSchedule(file, await simulateBatteries(community, "self-consumption", [day]), [day]);
    const rows = readFileSync(file, "utf8").trimEnd().split("\n");
    expect(rows).to.have.length(26);
    expect([rows[0], rows[3], rows[4]]).to.eql([
      "time,member,battery_kwh",
      `2025-10-26T02:00:00+02:00,"'=a,b",1.500`,
      `2025-10-26T02:00:00+01:00,"'=a,b",-1.200`,
    ]);
  });
});

describe("the keys for control", () => {
  const car = { energyKwh: 12, powerKw: 4, from: "22:30", to: "01:30" };
  const refused = {
    "12 kWh do not fit: at 4 kW, the whole slots from 22:30 to 01:30 hold 8 kWh": {
      members: { small: { deferrable: [car] } },
    },
    "must not be above capacityKwh": {
      members: { small: { battery: { ...battery, reserveKwh: 3 } } },
    },
    "under `supply: own` there is no such bill": { supply: "own", control: "coordinated" },
  };
  for (const [cause, settings] of Object.entries(refused)) {
    it(`are refused with "${cause}"`, async () => {
      const error = await loadCommunity(workedExample(settings)).catch((thrown) => thrown);
      expect(error.message)
        .to.include(cause)
        .and.match(/community\.yaml:\d+/);
    });
  }
});
