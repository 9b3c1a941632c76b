import { expect } from "chai";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadCommunity } from "../../server/community/load-community.ts";
import { Calendar, parseDay } from "../../server/core/calendar.ts";
import { capacityKwOf, kwFor, slotWhAt, withinCapacity } from "../../server/core/capacity.ts";
import { highestPriceFor, highestPriceOf } from "../../server/core/highest-price.ts";
import { oracleFor, workedExample } from "../support/communities.ts";

const day = parseDay("2025-06-02");
const load = (settings) => loadCommunity(workedExample(settings));
const failureOf = (settings) =>
  load(settings).then(
    () => "",
    ({ message }) => message,
  );

describe("a member's default capacity", () => {
  const calendar = new Calendar("UTC", 60);
  const capacityOf = (kwh, more = {}) => {
    const netWh = Array.from({ length: 24 }, (_, slot) => 1000 * (kwh[slot] ?? 0));
    const member = { readingsOn: () => ({ netWh }), ...more };
    return capacityKwOf({ calendar, period: { first: day, last: day } }, member);
  };

  it("is 100 kW for a quiet home, and for one without readings", () => {
    expect(capacityOf([0.1, 0.2, 0.1])).to.equal(100);
    expect(capacityKwOf({ calendar, period: undefined }, {})).to.equal(100);
  });

  it("is five times a large plant's usual peak, or what its file vouches for", () => {
    expect(capacityOf([-900, -1000, -1000, -1000, -400])).to.equal(5000);
    expect(capacityOf([1], { meterSettings: [{ maxKw: 750 }] })).to.equal(750);
  });

  it("is not raised by a spike and its reversal", () => {
    expect(capacityOf([1, 24_000, -24_000, 2])).to.equal(100);
  });

  it("allows exactly the reading that the operator is told to accept", () => {
    for (const minutes of [5, 15, 30, 60]) {
      for (let wh = 1; wh < 1e9; wh = wh * 3 + 1) {
        expect(slotWhAt(kwFor(wh, minutes), minutes)).to.be.at.least(wh);
        expect(slotWhAt(kwFor(wh, minutes) - 1, minutes)).to.be.below(wh);
      }
    }
  });

  it("holds back a slot in which import and export are both too high, though they cancel", () => {
    const flow = { meteredWh: [500, 900], reportedWh: [1, 2] };
    const readings = { netWh: [0, 0], flows: { import: flow, export: flow } };
    const held = withinCapacity({ readingsOn: () => readings }, () => 500).readingsOn(day);
    expect(held.netWh).to.eql([0, null]);
    expect(held.flows.export).to.deep.include({ meteredWh: [500, null], reportedWh: [1, 0] });
  });
});

describe("the default highest price", () => {
  it("is twenty times the usual top price, with the slope's rise at the peak load", async () => {
    expect(highestPriceOf(await load(), day)).to.equal(6e6);
    const tariff = { import: 0.3, export: 0.1, slope: 0.05 };
    expect(highestPriceOf(await load({ tariff }), day)).to.equal(20 * (300_000 + 4 * 50_000));
  });

  it("reaches the spot market's cap in euros, and follows a currency with large numbers", async () => {
    expect(highestPriceFor([40_000], "EUR")).to.equal(5e6);
    const yen = await load({ currency: "JPY", tariff: { import: 31, export: 8 } });
    expect([highestPriceOf(yen, day), yen.warnings]).to.eql([620e6, []]);
    expect(highestPriceFor([1500e6], "IDR")).to.equal(2 ** 31 - 1);
  });

  it("is not raised by one wrong day, and needs no readings", async () => {
    expect(highestPriceFor([310_000, 31e6], "EUR")).to.equal(6.2e6);
    const folder = workedExample({
      members: { seller: { meter: [] }, small: { meter: [] }, large: { meter: [] } },
    });
    expect(highestPriceOf(await loadCommunity(folder), day)).to.equal(6e6);
  });
});

describe("a price typed in cents", () => {
  it("stops the deployment if it is in one row of a price series", async () => {
    const days = ["2025-06-02", "2025-06-03"];
    const folder = workedExample({ days, tariff: { import: "prices.csv", export: 0.1 } });
    const rows = Array.from({ length: 48 }, (_, hour) => {
      return `${days[Math.floor(hour / 24)]}T${String(hour % 24).padStart(2, "0")}:00,${hour === 30 ? 31 : 0.31}\n`;
    });
    writeFileSync(join(folder, "prices.csv"), `time,price\n${rows.join("")}`);
    const { message } = await oracleFor(folder).catch((error) => error);
    expect(message).to.include(
      "2025-06-03 has a price of 31.00 EUR per kWh, above the highest price of 6.20",
    );
  });

  it("is refused with its line, as a number or in one band", async () => {
    expect(await failureOf({ tariff: { import: 31, export: 0.08 } })).to.match(
      /community.yaml:7: tariff.import: 31 EUR per kWh looks like a slip. Did you mean 0.31\?/,
    );
    const bands = [{ price: 0.24 }, { from: "06:00", to: "22:00", price: 31 }];
    expect(await failureOf({ tariff: { import: bands, export: 0 } })).to.include("slip");
    expect(await failureOf({ tariff: { import: 0.31, export: 8 } })).to.include("0.08?");
  });

  it("is taken if highestPrice allows it, and gets a warning if all prices are that high", async () => {
    expect(await failureOf({ tariff: { import: 31, export: 0.08 }, highestPrice: 40 })).to.equal(
      "",
    );
    expect(await failureOf({ highestPrice: 0.2 })).to.include("above the highestPrice of 0.2");
    expect((await load({ tariff: { import: 31, export: 8 } })).warnings[0]).to.include("very high");
  });
});
