import { expect } from "chai";
import fc from "fast-check";
import { Calendar, parseDay } from "../../../server/core/calendar.ts";
import { sum } from "../../../server/core/units.ts";
import { findBreaches } from "../../../server/mechanisms/markets/breaches.ts";
import { demandResponse } from "../../../server/mechanisms/markets/demand-response/market.ts";
import { slotOutcomes } from "../../../server/mechanisms/markets/demand-response/outcome.ts";
import { anyBook, bookOf, flatTariff, memberOf } from "../../support/books.ts";

const MODEL = { willingnessValue: 0.01, generationCost: 0.1 };
const bid = (wh, rest?) => ({ side: "bid", wh, ...rest });
const offer = (wh, rest?) => ({ side: "offer", wh, ...rest });
const cut = (wh, rest?) => ({ side: "cut", wh, ...rest });

const clear = (book, settings = {}) =>
  demandResponse.clear(book, demandResponse.settings.parse(settings), {
    participants: [],
    absent: [],
  });
const outcomeOf = (book, settings?) => slotOutcomes(book, clear(book, settings).trades, MODEL)[0];
const tradedWh = (entries, settings?) =>
  outcomeOf(bookOf(entries), settings).legs.map((leg) => leg.tradedWh);

describe("demand-response market", () => {
  describe("the worked figures", () => {
    const shortage = bookOf([bid(10_000), offer(6000), cut(1000), cut(1000)]);

    it("pays sellers 17.3 cents and neutral members 20.95", () => {
      const sales = clear(shortage).trades.map((trade) => [
        trade.offer,
        trade.wh,
        trade.priceMicros,
      ]);
      expect(sales).to.deep.equal([
        [1, 6000, 173_000],
        [2, 1000, 209_500],
        [3, 1000, 209_500],
      ]);
    });

    it("charges buyers 19.49 for D = 10, S = 6 and thresholds of 2", () => {
      expect(outcomeOf(shortage).buyersPay).to.be.closeTo(0.1949, 1e-12);
    });

    it("pays sellers 14.38 for D = 6 and S = 10", () => {
      const { sellersGet, buyersPay } = outcomeOf(bookOf([bid(6000), offer(7500), offer(2500)]));
      expect(sellersGet).to.be.closeTo(0.1438, 1e-12);
      expect(buyersPay).to.be.closeTo(0.173, 1e-12);
    });

    it("gives both sides 17.3 where surplus equals demand", () => {
      const { sellersGet, buyersPay } = outcomeOf(bookOf([bid(6000), offer(6000), cut(500)]));
      expect(sellersGet).to.be.closeTo(0.173, 1e-12);
      expect(buyersPay).to.be.closeTo(0.173, 1e-12);
    });

    it("leaves the grid out where cuts cover a slight shortfall", () => {
      const { buyersPay } = outcomeOf(bookOf([bid(10_000), offer(9000), cut(2000)]));
      expect(buyersPay).to.be.closeTo((9 * 0.173 + 0.2095) / 10, 1e-12);
    });

    it("reports the willingness and utility of all four parties", () => {
      const { legs, gridUtility } = outcomeOf(shortage);
      expect(legs[0].utility).to.be.closeTo(-1.949, 1e-12);
      expect(legs[2].willingness).to.be.closeTo(Math.log(5), 1e-12);
      expect(legs[2].utility).to.be.closeTo(0.2095 * Math.log(5), 1e-12);
      expect(gridUtility).to.be.closeTo(2 * 0.246 - 2 * 0.1, 1e-12);
      const seller = outcomeOf(bookOf([bid(6000), offer(10_000)])).legs[1];
      expect(seller.utility).to.be.closeTo(1.438 + 0.01 * Math.log(5), 1e-12);
    });
  });

  describe("the grid's terms", () => {
    const allDay = (tariff) => {
      const slots = [...Array(tariff.slots).keys()];
      return bookOf([bid(1000, { slots }), offer(1000, { slots })], tariff);
    };
    const openSlots = (tariff, settings) =>
      clear(allDay(tariff), settings).trades.map(({ slot }) => slot);

    it("open trading only while demand exceeds the capacity", () => {
      const quarters = flatTariff({ slots: 96, slotMinutes: 15 });
      expect(openSlots(quarters, { gridCapacityKw: 4 })).to.be.empty;
      expect(openSlots(quarters, { gridCapacityKw: 3.996 })).to.have.length(96);
    });

    it("stop it at the day's cap", () => {
      const { trades } = clear(allDay(flatTariff()), { tradedCapKwh: 2.5 });
      expect(trades.map(({ wh }) => wh)).to.deep.equal([1000, 1000, 500]);
      expect(tradedWh([bid(5000), offer(1000), cut(500)], { tradedCapKwh: 1.2 })).to.deep.equal([
        1200, 1000, 200,
      ]);
    });

    it("keep it to the peak, which may run past midnight", () => {
      expect(openSlots(flatTariff(), { peak: { from: "17:00", to: "19:00" } })).to.deep.equal([
        17, 18,
      ]);
      expect(openSlots(flatTariff(), { peak: { from: "23:00", to: "01:00" } })).to.deep.equal([
        0, 23,
      ]);
    });

    for (const [zone, date] of [
      ["Europe/Berlin", "2021-03-28"],
      ["Europe/Berlin", "2021-10-31"],
      ["America/New_York", "2021-03-14"],
      ["America/New_York", "2021-11-07"],
      ["Europe/Helsinki", "2021-10-31"],
      ["Australia/Lord_Howe", "2021-10-03"],
    ]) {
      it(`follow the wall clock in ${zone} on ${date}`, () => {
        const calendar = new Calendar(zone, 30);
        const clock = calendar.clockMinutes(parseDay(date));
        const tariff = flatTariff(calendar.span(parseDay(date)));
        const open = openSlots(tariff, { peak: { from: "04:00", to: "05:00" } });
        expect(open.map((slot) => clock[slot])).to.deep.equal([240, 270]);
      });
    }

    it("refuse what they cannot mean", () => {
      const peaks = [
        { from: "16:00" },
        { from: "4pm", to: "21:00" },
        { from: "16:00", to: "16:00" },
      ];
      for (const settings of [
        { capacity: 1 },
        { gridCapacityKw: -1 },
        ...peaks.map((peak) => ({ peak })),
      ]) {
        expect(demandResponse.settings.safeParse(settings).success).to.be.false;
      }
    });
  });

  describe("neutral members", () => {
    it("sell only once the shortfall reaches 1/λ − 1", () => {
      const settings = { minShortfallKwh: 3 };
      expect(tradedWh([bid(9000), offer(6000), cut(500)], settings)[2]).to.equal(500);
      expect(tradedWh([bid(8999), offer(6000), cut(500)], settings)[2]).to.equal(0);
    });

    it("sell no more than the threshold, over all their orders", () => {
      const cuts = [cut(400, { member: 9 }), cut(400, { member: 9 })];
      expect(tradedWh([bid(9000), ...cuts], { maxCutKw: 0.5 })).to.deep.equal([500, 400, 100]);
    });

    it("are not those who also offer or bid in the slot", () => {
      expect(tradedWh([bid(9000), offer(100, { member: 9 }), cut(400, { member: 9 })])[2]).to.equal(
        0,
      );
      expect(tradedWh([bid(9000), cut(400, { member: 1 })])[1]).to.equal(0);
    });

    it("earn no more in a shortage than a seller of equation 3.7 would", () => {
      const wh = fc.integer({ min: 1, max: 20_000 });
      const property = fc.property(wh, wh, wh, (own, others, shortfall) => {
        fc.pre(own / 1000 >= 1 + (own + others) / shortfall);
        const rest = [bid(own + others + shortfall), offer(others)];
        const honest = outcomeOf(bookOf([...rest, offer(own)])).legs[2];
        const posed = outcomeOf(bookOf([...rest, cut(own)])).legs[2];
        expect(posed.tradedWh).to.be.above(0);
        expect(posed.income + (0.1 * (own - posed.tradedWh)) / 1000).to.be.at.most(
          honest.income + 1e-4,
        );
      });
      fc.assert(property);
    });

    it("sell to few buyers, while all pay one effective price", () => {
      const bids = Array.from({ length: 50 }, (_, index) => bid(1000 + 10 * index));
      const book = bookOf([...bids, offer(20_000), cut(600), cut(600)]);
      expect(clear(book).trades.length).to.be.at.most(55);
      const expected = 0.246 - (20_000 * 0.073 + 1200 * 0.0365) / sum(bids.map(({ wh }) => wh));
      for (const { income, wh } of outcomeOf(book).legs.slice(0, 50)) {
        expect((-1000 * income) / wh).to.be.closeTo(expected, 0.146 / 1000);
      }
    });
  });

  it("shares the short side pro rata, and takes the fee out of the spread", () => {
    const book = bookOf([bid(600), offer(750), offer(250)], flatTariff({ tradeFeeMicros: 6000 }));
    const sales = clear(book).trades.map(({ wh, priceMicros }) => [wh, priceMicros]);
    expect(sales).to.deep.equal([
      [450, 170_000],
      [150, 170_000],
    ]);
  });

  it("keeps to every order, the tariff and the cap, in few trades and none with oneself", () => {
    const terms = fc.record(
      {
        tradedCapKwh: fc.nat(9),
        maxCutKw: fc.constantFrom(0.002, 1, 1e6),
        minShortfallKwh: fc.nat(2),
      },
      { requiredKeys: [] },
    );
    let count = 0;
    const property = fc.property(anyBook, terms, (book, settings) => {
      const clearing = clear(book, settings);
      const { trades } = clearing;
      expect(findBreaches(book, clearing)).to.be.empty;
      expect(sum(trades.map(({ wh }) => wh))).to.be.at.most(
        1000 * (settings.tradedCapKwh ?? Infinity),
      );
      for (const trade of trades) {
        expect(memberOf(book, trade.bid)).not.to.equal(memberOf(book, trade.offer));
      }
      const bids = book.orders.filter(({ legs }) => legs[0].side === "bid").length;
      expect(trades.filter(({ slot }) => slot === 0).length).to.be.at.most(
        book.orders.length + bids,
      );
      count += trades.length;
    });
    fc.assert(property, { numRuns: 1000 });
    expect(count).to.be.above(1000);
  });

  describe("a member's order", () => {
    const order = (netWh, preferences, { settings = {}, generationWh } = {}) =>
      demandResponse.ordering
        .alone(
          {
            tariff: flatTariff({ slots: netWh.length }),
            clockMinutes: netWh.map((_, slot) => 60 * slot),
            netWh,
            generationWh,
            preferences: demandResponse.preferences.parse(preferences),
          },
          demandResponse.settings.parse(settings),
        )
        .map(({ slot, side, wh, limitMicros }) => `${slot} ${side} ${wh} ${limitMicros}`);

    it("offers a surplus, bids a deficit, and cuts only what would leave the home", () => {
      expect(order([-300, 0, 200, 500], { cutKw: 0.5 })).to.deep.equal([
        "0 offer 300 100000",
        "1 cut 500 209500",
        "2 cut 300 209500",
        "3 bid 500 246000",
      ]);
    });

    it("never cuts more than the home uses", () => {
      expect(order([100, 100], { cutKw: 2 }, { generationWh: [0, 250] })).to.deep.equal([
        "0 bid 100 246000",
        "1 cut 250 209500",
      ]);
    });

    it("keeps to the peak and to the member's own hours", () => {
      const preferences = { cutKw: 1, cutHours: { from: "02:00", to: "04:00" } };
      const settings = { peak: { from: "01:00", to: "03:00" } };
      expect(order([100, 100, 100, 100], preferences, { settings })).to.deep.equal([
        "1 bid 100 246000",
        "2 cut 900 209500",
      ]);
    });
  });
});
