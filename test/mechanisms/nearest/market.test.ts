import { expect } from "chai";
import fc from "fast-check";
import { sum } from "../../../server/core/units.ts";
import { findBreaches } from "../../../server/mechanisms/markets/breaches.ts";
import { nearest } from "../../../server/mechanisms/markets/nearest/market.ts";
import { Neighbourhood } from "../../../server/mechanisms/markets/nearest/neighbourhood.ts";
import { seededRandom } from "../../../server/mechanisms/random.ts";
import { runTrial } from "../../../server/studies/nearest/exact.ts";
import { tableFive } from "../../../server/studies/nearest/seller-choices.ts";
import { anyBook, bookOf, flatTariff, memberOf } from "../../support/books.ts";

const bid = (wh, x?, rest?) => ({ side: "bid", wh, x, ...rest });
const offer = (wh, x?, rest?) => ({ side: "offer", wh, x, ...rest });

/** Members stand on a line, `x` metres along it. */
function trades(entries, settings = {}, overrides = {}) {
  const book = { ...bookOf(entries), ...overrides };
  const participants = entries.map(({ x, isGrid }, id) => ({
    member: book.orders[id].member,
    isGrid,
    location: x === undefined ? undefined : { x, y: 0 },
  }));
  return nearest.clear(book, nearest.settings.parse(settings), { participants, absent: [] }).trades;
}
const flows = (...args) =>
  trades(...args)
    .map(({ offer, bid, wh }) => `${offer}>${bid} ${wh}`)
    .sort();

describe("nearest market", () => {
  describe("Table 5", () => {
    it("picks sellers 1 and 3 by price", () => {
      expect(tableFive(0)).to.deep.equal([5, 0, 15, 0, 0, 0, 0]);
    });

    it("picks sellers 1 and 5 by distance", () => {
      expect(tableFive(100)).to.deep.equal([15, 0, 0, 0, 5, 0, 0]);
    });

    it("takes 15 kWh from 1 and 5 from 6, for κ between 0.040 and 0.045 cents a metre", () => {
      for (const weight of [0.401, 0.425, 0.449]) {
        expect(tableFive(weight)).to.deep.equal([15, 0, 0, 0, 0, 5, 0]);
      }
      for (const weight of [0.399, 0.451]) expect(tableFive(weight)[5]).to.equal(0);
    });
  });

  it("serves the grid first, then the largest need", () => {
    const entries = [offer(1000, 0), bid(300, 0), bid(600, 700), bid(200, 700, { isGrid: true })];
    expect(flows(entries)).to.deep.equal(["0>1 200", "0>2 600", "0>3 200"]);
  });

  describe("with gridPaysHighest", () => {
    const sales = (gridLimit, settings = { gridPaysHighest: true }) => {
      const grid = bid(200, 0, { isGrid: true, limitMicros: gridLimit });
      const entries = [offer(400, 0), bid(300, 0, { limitMicros: 180_000 }), grid];
      return trades(entries, settings).map(({ bid, wh, priceMicros }) => [bid, wh, priceMicros]);
    };

    it("has the grid buy first, at its own bid and not at the ask", () => {
      expect(sales(180_000)).to.deep.equal([
        [2, 200, 180_000],
        [1, 200, 100_000],
      ]);
      expect(sales(900_000)[0]).to.deep.equal([2, 200, 245_999]);
      expect(sales(180_000, {})[0]).to.deep.equal([2, 200, 100_000]);
    });

    it("has the grid buy last if a member bids more", () => {
      expect(sales(179_999)).to.deep.equal([
        [1, 300, 100_000],
        [2, 100, 179_999],
      ]);
    });

    it("never has a member pay more than a grid that bought before them", () => {
      const settings = nearest.settings.parse({ gridPaysHighest: true, priceRisePerKwh: 0.03 });
      const participants = [1, 2, 3].map((member) => ({ member, isGrid: true }));
      let compared = 0;
      const property = fc.property(anyBook, (book) => {
        const clearing = nearest.clear(book, settings, { participants, absent: [] });
        expect(findBreaches(book, clearing)).to.be.empty;
        const byGrid = ({ bid }) => memberOf(book, bid) <= 3;
        clearing.trades.forEach((first, at) => {
          for (const later of byGrid(first) ? clearing.trades.slice(at) : []) {
            if (later.slot !== first.slot || byGrid(later)) continue;
            expect(later.priceMicros).to.be.at.most(first.priceMicros);
            compared += 1;
          }
        });
      });
      fc.assert(property, { seed: 1, numRuns: 300 });
      expect(compared).to.be.above(20);
    });

    it("is absent from the settings unless it is given", () => {
      expect(nearest.settings.parse({})).not.to.have.property("gridPaysHighest");
    });
  });

  it("lets the grid buy but not sell", () => {
    expect(flows([offer(1000, 0, { isGrid: true }), bid(300, 0)])).to.be.empty;
  });

  it("reaches exactly as far as the limit", () => {
    expect(flows([bid(900, -1), offer(100, 799), offer(100, 799.01)])).to.deep.equal(["1>0 100"]);
  });

  it("takes from at most k sellers, however many bids the buyer has", () => {
    const sellers = [offer(100, 10), offer(100, 20), offer(100, 30)];
    expect(flows([...sellers, bid(900, 0)])).to.deep.equal(["0>3 100", "1>3 100"]);
    expect(flows([...sellers, bid(900, 0)], { maxSellers: 3 })).to.have.length(3);
    const twoBids = [bid(100, 0, { member: 9 }), bid(500, 0, { member: 9 })];
    expect(flows([...sellers, ...twoBids])).to.deep.equal(["0>4 100", "1>4 100"]);
  });

  it("counts a member without a location as at the limit", () => {
    expect(flows([bid(150, 0), offer(100), offer(100, 790)])).to.deep.equal(["1>0 50", "2>0 100"]);
    const sellers = [
      offer(100, 0, { limitMicros: 200_000 }),
      offer(100, 5e6, { limitMicros: 150_000 }),
    ];
    expect(flows([bid(100), ...sellers])).to.deep.equal(["2>0 100"]);
  });

  it("trades only below the grid's price, fee included", () => {
    const tariff = flatTariff({ tradeFeeMicros: 6000 });
    const at = (limitMicros) =>
      flows([bid(100, 0), offer(100, 800, { limitMicros })], {}, { tariff });
    expect(at(240_000)).to.be.empty;
    expect(at(239_999)).to.deep.equal(["1>0 100"]);
  });

  it("levels marginal prices where the price rises with quantity", () => {
    // 10 + 2·x = 12 + 2·y cents, with x + y = 5 kWh.
    const entries = [bid(5000, 0), offer(9000, 0), offer(9000, 0, { limitMicros: 120_000 })];
    const sales = trades(entries, { priceRisePerKwh: 0.01 }).map(({ wh, priceMicros }) => [
      wh,
      priceMicros,
    ]);
    expect(sales).to.deep.equal([
      [3000, 130_000],
      [2000, 140_000],
    ]);
  });

  it("breaks ties by the seed, not by place in the book", () => {
    const entries = [offer(100, 0), offer(100, 0), bid(100, 0), bid(100, 0), bid(100, 0)];
    const served = Array.from(
      { length: 300 },
      (_, index) => trades(entries, {}, { seed: `0x${index.toString(16).padStart(64, "0")}` })[0],
    );
    expect(served.filter(({ offer }) => offer === 0).length).to.be.within(120, 180);
    expect(served.filter(({ bid }) => bid === 2).length).to.be.within(70, 130);
  });

  it("keeps every constraint on any book, and repeats itself", () => {
    const coordinate = fc.integer({ min: -600, max: 600 });
    const person = fc.record(
      { location: fc.record({ x: coordinate, y: coordinate }) },
      { requiredKeys: [] },
    );
    const terms = fc.record({
      maxSellers: fc.integer({ min: 1, max: 4 }),
      maxSharePercent: fc.constantFrom(100, 75, 1),
      priceRisePerKwh: fc.constantFrom(0, 0, 0.000001, 0.03),
      distanceWeightPerKm: fc.constantFrom(0, 0.425, 2000),
    });
    let count = 0;
    const people = fc.array(person, { minLength: 10, maxLength: 10 });
    const property = fc.property(anyBook, people, terms, (book, members, written) => {
      const settings = nearest.settings.parse(written);
      const participants = members.map((one, index) => ({
        ...one,
        member: index + 1,
        isGrid: index === 0,
      }));
      const clearing = nearest.clear(book, settings, { participants, absent: [] });
      expect(findBreaches(book, clearing)).to.be.empty;
      const reversed = { participants: participants.toReversed(), absent: [] };
      expect(nearest.clear(book, settings, reversed)).to.deep.equal(clearing);

      const suppliers = new Map();
      for (const { slot, offer, bid, priceMicros } of clearing.trades) {
        const [seller, buyer] = [memberOf(book, offer), memberOf(book, bid)];
        expect(seller).not.to.equal(buyer);
        expect(priceMicros + book.tariff.tradeFeeMicros).to.be.below(
          book.tariff.importMicros[slot],
        );
        const [from, to] = [members[seller - 1].location, members[buyer - 1].location];
        if (from && to) expect(Math.hypot(from.x - to.x, from.y - to.y)).to.be.at.most(800);
        const key = `${slot} ${buyer}`;
        suppliers.set(key, (suppliers.get(key) ?? new Set()).add(seller));
        expect(suppliers.get(key).size).to.be.at.most(settings.maxSellers);
      }
      if (settings.maxSharePercent === 100 && settings.priceRisePerKwh === 0) {
        expect(clearing.trades.length).to.be.at.most(2 * book.orders.length);
      }
      count += clearing.trades.length;
    });
    fc.assert(property, { numRuns: 1000 });
    expect(count).to.be.above(1000);
  });

  it("finds all sellers in range, and looks at few others", () => {
    const random = seededRandom(3);
    const looked = new Set();
    const places = Array.from({ length: 3000 }, () => ({
      x: random.int(-1e4, 1e4),
      y: random.int(-1e4, 1e4),
    }));
    const residents = places.map((place) => ({
      get location() {
        looked.add(place);
        return place;
      },
    }));
    const neighbourhood = new Neighbourhood(residents, 800);
    for (const from of places.slice(0, 30)) {
      looked.clear();
      const found = [];
      neighbourhood.visitInRange(from, (resident) => found.push(resident.location));
      expect(found).to.have.members(
        places.filter(({ x, y }) => Math.hypot(x - from.x, y - from.y) <= 800),
      );
      expect(looked.size).to.be.below(100);
    }
  });

  it("comes within 1% of an exact solver in 95% of 200 cases, and never beats or breaks it", () => {
    const trials = Array.from({ length: 200 }, (_, seed) => runTrial(seededRandom(seed)));
    expect(trials.filter(({ gap }) => gap <= 0.01).length).to.be.at.least(190);
    expect(trials.every(({ keepsConstraints }) => keepsConstraints)).to.be.true;
    // A price is rounded down to a millionth.
    expect(Math.min(...trials.map(({ gap }) => gap))).to.be.above(-1e-4);
    expect(sum(trials.map(({ generations }) => generations)) / 200).to.be.within(0.5, 20);
  });

  it("asks where the member likes within the spread, and always below the grid", () => {
    const limits = (preferences) =>
      nearest.ordering
        .alone({
          tariff: flatTariff({ slots: 2 }),
          netWh: [-500, 500],
          preferences: nearest.preferences.parse(preferences),
        })
        .map(({ limitMicros }) => limitMicros);
    expect(limits({})).to.deep.equal([173_000, 246_000]);
    expect(limits({ askPercent: 0 })).to.deep.equal([100_000, 246_000]);
    expect(limits({ askPercent: 100 })).to.deep.equal([245_999, 246_000]);
  });
});
