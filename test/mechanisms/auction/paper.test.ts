import { expect } from "chai";
import { sum } from "../../../server/core/units.ts";
import { auction } from "../../../server/mechanisms/markets/auction/market.ts";
import { chooseStrategy, playGame } from "../../../server/mechanisms/markets/auction/strategies.ts";
import { replayAuctions } from "../../../server/mechanisms/markets/auction/turns.ts";
import { findBreaches } from "../../../server/mechanisms/markets/breaches.ts";
import { bidder, flatTariff, randomBook, times } from "../../support/auction-inputs.ts";

const bid = (wh, slot = 0) => ({ slot, side: "bid", wh, limitMicros: 300_000 });
const offer = (wh, slot = 0, limitMicros = 100_000) => ({ slot, side: "offer", wh, limitMicros });
const bookOf = (...orders) => ({
  tariff: flatTariff(3),
  orders: orders.map((legs, id) => ({ id, member: id + 1, legs })),
  seed: "0x01",
});
const replay = (book, settings) => replayAuctions(book, auction.settings.parse(settings), []);

describe("the choice among four strategies", () => {
  // A bid of 150 for 10 Wh may hold, fall to 140, rise to 160 or take the ask of 200.
  const choose = (rivalMicros, changes = {}) =>
    chooseStrategy({
      ...{ bidMicros: 150, stepMicros: 10, askMicros: 200, reserveMicros: 100 },
      ...{ limitMicros: 300, fallbackMicros: 195 },
      wonAt: (price) => (price > rivalMicros ? 10 : 0),
      ...changes,
    });

  it("takes the cheapest price that still wins", () => {
    expect(choose(135)).to.eql({ strategy: "lower", priceMicros: 140, savingNanos: 550 });
    expect(choose(145)).to.eql({ strategy: "no", priceMicros: 150, savingNanos: 450 });
    expect(choose(155)).to.eql({ strategy: "higher", priceMicros: 160, savingNanos: 350 });
  });

  it("takes the ask only when waiting would leave the grid, and never above the limit", () => {
    expect(choose(190)).to.include({ strategy: "higher", priceMicros: 160 });
    expect(choose(190, { fallbackMicros: 300 })).to.eql({
      strategy: "yes",
      priceMicros: 200,
      savingNanos: 1000,
    });
    expect(choose(190, { fallbackMicros: 155, limitMicros: 155 })).to.include({ priceMicros: 155 });
  });

  it("plays a worked game, in which one bidder joins late and the other leaves", () => {
    // F is 16, 16, 8, 8, 4, 4, 2, 2, 1, 1, and the ask falls from 1,000 by 100.
    // Round 1: A is alone, and holds at 100. Round 2: B joins at 100, and wins the tie.
    // A is outbid (T = 1), and raises by 160/16 to its limit of 110.
    // Round 3: B is outbid (T = 1), and raises by 160/8 to 120. A holds.
    // Round 4: A is outbid at its limit, and leaves. B holds, since 100 would lose to 110.
    // Round 5: B is alone, and lowers by 160/4, which the reserve stops at 100.
    const terms = { needWh: 10, sensitivityMicros: 160 };
    const game = {
      rounds: 10,
      seed: 1,
      supply: { wh: 10, askMicros: 1000, stepMicros: 100, reserveMicros: 100 },
      // With this seed, member 1 has the ticket 0, which loses every tie.
      bidders: [bidder(1, { ...terms, limitMicros: 110 }), bidder(2, { ...terms, joinRound: 2 })],
    };
    expect(playGame({ ...game, mayLeave: true })).to.eql([undefined, 100]);
    expect(playGame({ ...game, mayLeave: false })).to.eql([110, 120]);
  });

  it("seats more than 100 buyers where the supply can serve them", () => {
    const book = bookOf([offer(25_000)], ...times(330, () => [bid(100)]));
    const { trades } = replay(book, { strategy: "scored" }).clearing;
    expect(trades.map((trade) => trade.wh)).to.eql(times(250, () => 100));
  });

  it("sells at the reserve when all sellers together have enough", () => {
    const book = bookOf([offer(600)], [offer(600)], [bid(500)], [bid(500)]);
    const { trades } = replay(book, { strategy: "scored" }).clearing;
    expect(sum(trades.map((trade) => trade.wh))).to.equal(1000);
    expect(trades.map((trade) => trade.priceMicros)).to.eql(trades.map(() => 100_000));
  });
});

describe("late entry", () => {
  it("seats the largest need first, and the others within a fifth of the rounds", () => {
    const book = bookOf([offer(100)], [bid(900)], [bid(450)], [bid(50)]);
    const entries = (settings) => {
      const [{ input }] = replay(book, settings).turns.get(1).offers[0].batches;
      return Object.fromEntries(input.bidders.map((each) => [each.needWh, each.joinRound]));
    };
    expect(entries({ lateEntry: true })).to.eql({ 900: 1, 450: 10, 50: 18 });
    expect(entries({})).to.eql({ 900: 1, 450: 1, 50: 1 });
  });
});

describe("an order's funds", () => {
  it("fall with each purchase, and cap the later bids", () => {
    // Three kWh at 0.30 are 0.90. Half of that pays for two at 0.20, and leaves 0.05.
    const book = bookOf(
      times(3, (slot) => offer(1000, slot, 200_000)),
      times(3, (slot) => bid(1000, slot)),
    );
    const bought = (fundsPercent) =>
      replay(book, { strategy: "scored", fundsPercent }).clearing.trades.map((trade) => trade.slot);
    expect(bought(50)).to.eql([0, 1]);
    expect(bought(66)).to.eql([0, 1]);
    expect(bought(67)).to.eql([0, 1, 2]);
  });
});

describe("the paper's settings together", () => {
  it("keep every order's terms and funds, whatever the order of the book", () => {
    let traded = 0;
    for (let seed = 0; seed < 60; seed++) {
      const book = randomBook(seed);
      const settings = {
        strategy: seed % 3 ? "scored" : "rising",
        lateEntry: true,
        fundsPercent: 40,
      };
      const { clearing } = replay(book, settings);
      expect(findBreaches(book, clearing), `seed ${seed}`).to.eql([]);
      for (const { id, legs } of book.orders) {
        const most = sum(legs.map((leg) => (leg.side === "bid" ? leg.wh * leg.limitMicros : 0)));
        const bought = clearing.trades.filter((trade) => trade.bid === id);
        const paid = sum(
          bought.map((trade) => trade.wh * (trade.priceMicros + book.tariff.tradeFeeMicros)),
        );
        expect(paid).to.be.at.most(0.4 * most);
      }
      expect(replay({ ...book, orders: book.orders.toReversed() }, settings).clearing).to.eql(
        clearing,
      );
      traded += clearing.trades.length;
    }
    expect(traded).to.be.above(300);
  });
});

describe("buying ahead to store", () => {
  const battery = { capacityKwh: 5, powerKw: 3, chargeEfficiency: 0.8, dischargeEfficiency: 1 };
  const legsOf = (controlled, preferences = {}) =>
    auction.ordering
      .alone(
        {
          tariff: { ...flatTariff(4), importMicros: [300_000, 300_000, 300_000, 350_000] },
          clockMinutes: [600, 660, 720, 780],
          netWh: [0, 500, 2000, 2000],
          controlled,
          preferences: auction.preferences.parse({ storeHours: [10, 12], ...preferences }),
        },
        {},
      )
      .map(({ slot, wh, limitMicros }) => [slot, wh, limitMicros]);
  const later = [
    [2, 2000, 300_000],
    [3, 2000, 350_000],
  ];

  it("bids for the later deficits and the losses, at what the energy will spare", () => {
    // 4 kWh take 5 kWh to store, and each spares 0.8 × 0.30.
    expect(legsOf({ battery, planWh: [0, 0, 0, 0] })).to.eql([
      [0, 2500, 240_000],
      [1, 3000, 240_000],
      ...later,
    ]);
  });

  it("leaves the room that the plan uses, and covers the dearest deficit first", () => {
    // The plan takes 3 kWh out, which leaves room for 2 kWh, worth 0.8 × (0.35 − 0.05) each.
    const worn = { ...battery, wearPerKwh: 0.05 };
    expect(legsOf({ battery: worn, planWh: [0, 0, -3000, 0] })).to.eql([
      [0, 1250, 240_000],
      [1, 1750, 240_000],
      ...later,
    ]);
  });

  it("adds nothing without a controlled battery, or where wear takes the gain", () => {
    const plain = [[1, 500, 300_000], ...later];
    expect(legsOf(undefined)).to.eql(plain);
    expect(legsOf({ battery: { ...battery, wearPerKwh: 0.2 }, planWh: [0, 0, 0, 0] })).to.eql(
      plain,
    );
    expect(auction.preferences.safeParse({ storeHours: [16, 10] }).success).to.equal(false);
  });
});
