import { expect } from "chai";
import fc from "fast-check";
import { dealsOf, meanPrice } from "../../web/market/deals.ts";
import { spreadLegs } from "../../web/member/legs.ts";
import { farBeyond, roomFor, suggest } from "../../web/member/suggestion.ts";

describe("an order typed as one amount", () => {
  it("is spread evenly over its slots, with no Wh lost and no empty leg", () => {
    const whole = (min, max) => fc.integer({ min, max });
    const energy = fc.oneof(whole(1, 200), whole(1, 1e9));
    fc.assert(
      fc.property(whole(0, 150), whole(1, 150), energy, (from, slots, wh) => {
        const legs = spreadLegs("bid", { from, until: from + slots }, wh, 250_000);
        const sizes = legs.map((leg) => leg.wh);
        expect(sizes.reduce((a, b) => a + b)).to.equal(wh);
        expect(Math.min(...sizes)).to.be.at.least(Math.max(1, Math.max(...sizes) - 1));
        expect(legs.map((leg) => leg.slot - from)).to.deep.equal([
          ...Array(Math.min(slots, wh)).keys(),
        ]);
      }),
    );
  });
});

describe("an order suggested from a forecast", () => {
  it("is the largest that fits every slot, less what is on offer already", () => {
    const forecast = {
      netWh: [300, -1000, -3000, -2550, -200],
      sellingWh: [0, 0, 500, 0, 0],
      buyingWh: [0, 0, 0, 0, 0],
    };
    expect(suggest(roomFor("offer", forecast))).to.eql({ range: { from: 2, until: 4 }, wh: 5000 });
    expect(suggest(roomFor("bid", forecast))).to.eql({ range: { from: 0, until: 1 }, wh: 300 });
    expect(suggest([0, 90, 0])).to.equal(undefined);
  });

  it("never goes beyond the forecast in any slot", () => {
    const rooms = fc.array(fc.integer({ min: 100, max: 5000 }), { minLength: 1, maxLength: 40 });
    fc.assert(
      fc.property(rooms, (room) => {
        const { range, wh } = suggest(room);
        return spreadLegs("offer", range, wh, 0).every((leg) => leg.wh <= room[leg.slot]);
      }),
    );
  });

  it("draws a warning once more than a third has nothing behind it, slot by slot", () => {
    const beyond = (room, wh) => farBeyond(room, spreadLegs("offer", { from: 0, until: 2 }, wh, 0));
    expect([beyond([1000, 1000], 3000), beyond([1000, 1000], 3100)]).to.eql([undefined, 1100]);
    expect(beyond([0, 9000], 2000)).to.equal(1000);
  });
});

describe("trades listed by neighbour", () => {
  it("add up for each day and direction, the latest day first", () => {
    const trade = { day: "2025-06-02", seller: 1, buyer: 2 };
    const deals = dealsOf([
      { ...trade, slot: 14, wh: 1000, priceMicros: 100_000 },
      { ...trade, seller: 2, buyer: 1, slot: 20, wh: 500, priceMicros: 300_000 },
      { ...trade, slot: 9, wh: 3000, priceMicros: 200_000 },
      { ...trade, day: "2025-06-03", slot: 9, wh: 1, priceMicros: 200_000 },
    ]);
    expect(deals.map(({ wh }) => wh)).to.deep.equal([1, 4000, 500]);
    expect(deals[1]).to.include({ firstSlot: 9, lastSlot: 14, valueMicros: 700_000n });
    expect(meanPrice(deals[1])).to.equal(175_000);
  });
});
