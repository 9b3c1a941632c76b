import { expect } from "chai";
import { Calendar } from "../../server/core/calendar.ts";
import { householdOf } from "../../server/orchestrator/household.ts";
import { Prospect } from "../../server/orchestrator/prospect.ts";
import { flatTariff, times } from "../support/auction-inputs.ts";

const DAY = 20_000;
const none = times(24, () => 0);

/** A home that uses 1 kWh at 19:00 each day, and has a battery that loses a tenth. */
function orderAt(gate, control) {
  const member = {
    battery: { capacityKwh: 5, powerKw: 3, chargeEfficiency: 0.9, dischargeEfficiency: 1 },
    preferences: { auction: { storeHours: [12, 13] } },
    readingsOn: () => ({ netWh: none.with(19, 1000), control }),
  };
  const household = householdOf({
    calendar: new Calendar("UTC", 60),
    member,
    weatherOn: () => undefined,
  });
  return new Prospect(household, {
    rules: { market: "auction", settings: {} },
    tariff: { ...flatTariff(24), day: DAY },
    forecast: household.forecast({ day: DAY, gate }),
    limits: { maxSlotWh: 10_000, maxBidMicros: 1_000_000, minOfferMicros: 0 },
  }).legs();
}

describe("an orchestrator that buys ahead to store", () => {
  const evening = { slot: 19, side: "bid", wh: 1000, limitMicros: 300_000 };
  const control = { batteryWh: none, loadsWh: none, nextPlanWh: none };

  it("bids at noon for the evening, once its controller has made a plan", () => {
    const noon = { slot: 12, side: "bid", wh: 1111, limitMicros: 270_000 };
    expect(orderAt("day-ahead", control)).to.eql([noon, evening]);
  });

  it("bids for the home alone without a plan, as at the week-ahead gate", () => {
    expect(orderAt("day-ahead", undefined)).to.eql([evening]);
    expect(orderAt("week-ahead", control)).to.eql([evening]);
  });
});
