import { createHash } from "node:crypto";
import { expect } from "chai";
import fc from "fast-check";
import { sum } from "../../../server/core/units.ts";
import { softwareEngine } from "../../../server/mechanisms/markets/auction/engine.ts";
import { auction } from "../../../server/mechanisms/markets/auction/market.ts";
import { replayAuctions, runTurn } from "../../../server/mechanisms/markets/auction/turns.ts";
import { findBreaches } from "../../../server/mechanisms/markets/breaches.ts";
import { MAX_PRICE, times } from "../../support/auction-inputs.ts";

const seedOf = (number) => `0x${createHash("sha256").update(String(number)).digest("hex")}`;
const bid = (wh, limitMicros = 300_000) => ({ slot: 0, side: "bid", wh, limitMicros });
const offer = (wh, limitMicros = 100_000) => ({ slot: 0, side: "offer", wh, limitMicros });

function tariffOf(prices, tradeFeeMicros = 0) {
  const span = { day: 0, start: 0, slotMinutes: 60, slots: prices.length };
  const importMicros = prices.map(([, buy]) => buy);
  const exportMicros = prices.map(([sell]) => sell);
  return {
    ...span,
    importMicros,
    exportMicros,
    slopeMicros: 0,
    sharingFeeMicros: 0,
    tradeFeeMicros,
  };
}

/** One slot at 0.10 and 0.30, with one member to a leg. */
function bookOf(legs, seed = 0) {
  const orders = legs.map((leg, id) => ({ id, member: id + 1, legs: [leg] }));
  return { tariff: tariffOf([[100_000, 300_000]]), orders, seed: seedOf(seed) };
}

function tradesOf(book, settings = {}, absent = []) {
  return auction.clear(book, auction.settings.parse(settings), { participants: [], absent }).trades;
}

const anyCase = fc.constantFrom(20, 300_000, MAX_PRICE).chain((scale) => {
  const price = fc.integer({ min: -scale, max: scale });
  const leg = fc.record({
    side: fc.constantFrom("bid", "bid", "offer", "cut"),
    wh: fc.oneof(fc.integer({ min: 1, max: 5000 }), fc.integer({ min: 1, max: 1e9 })),
    limitMicros: price,
  });
  const member = fc.integer({ min: 1, max: 8 });
  const spread = fc.tuple(price, price).map((pair) => pair.toSorted((a, b) => a - b));
  const prices = fc.tuple(spread, fc.tuple(price, price));
  const fee = fc.oneof(fc.constant(0), fc.nat(Math.floor(scale / 10)));
  const orders = fc.array(fc.tuple(member, leg, leg), { maxLength: 40, size: "max" });
  return fc.record({
    book: fc.record({
      tariff: fc.tuple(prices, fee).map((parts) => tariffOf(...parts)),
      orders: orders.map((entries) =>
        entries.map(([owner, ...legs], index) => {
          return {
            id: 2 * index,
            member: owner,
            legs: legs.map((leg, slot) => ({ slot, ...leg })),
          };
        }),
      ),
      seed: fc.nat().map(seedOf),
    }),
    settings: fc.record({
      rounds: fc.integer({ min: 10, max: 255 }),
      lotsPerOffer: fc.constant(1000),
    }),
    absent: fc.subarray([1, 2]),
  });
});

const ownerIn = (book, order) => book.orders.find(({ id }) => id === order).member;

describe("the auction market", () => {
  it("prices near the middle when supply meets demand, and moves with scarcity", () => {
    const priceFor = (needWh) => tradesOf(bookOf([offer(1000), bid(needWh)]))[0].priceMicros;
    expect(priceFor(1000)).to.be.closeTo(200_000, 8000);
    expect(priceFor(4000)).to.be.above(225_000);
    expect(priceFor(250)).to.be.below(175_000);
  });

  it("serves the highest limit and the lowest reserve first", () => {
    for (let seed = 0; seed < 20; seed++) {
      const scarce = bookOf([offer(10), bid(10, 280_000), bid(10, 290_000)], seed);
      expect(tradesOf(scarce).map((trade) => trade.bid)).to.deep.equal([2]);
      const ample = bookOf([bid(10), offer(10, 120_000), offer(10, 110_000)], seed);
      expect(tradesOf(ample).map((trade) => trade.offer)).to.deep.equal([2]);
    }
  });

  it("trades at a shared limit, whatever the number of rounds", () => {
    const book = bookOf([offer(1000, 290_001), bid(10, 290_001)]);
    for (let rounds = 10; rounds <= 255; rounds++) {
      const trade = { slot: 0, offer: 0, bid: 1, wh: 10, priceMicros: 290_001 };
      expect(tradesOf(book, { rounds }), `${rounds} rounds`).to.deep.equal([trade]);
    }
  });

  it("serves more than 100 bidders from more than 50 lots, with one trade each", async () => {
    const book = bookOf([offer(1e6), ...times(330, (index) => bid(100 + index))]);
    const { clearing, turns } = replayAuctions(book, auction.settings.parse({}), []);
    const bought = clearing.trades.map((trade) => trade.wh).sort((a, b) => a - b);
    expect(bought).to.deep.equal(times(330, (index) => 100 + index));
    expect(await runTurn(turns.get(1), softwareEngine)).to.deep.equal(clearing.trades);
  });

  it("needs fewer trades than there are legs when limits are alike", () => {
    const offers = times(40, (index) => offer(900 + 37 * index));
    const bids = times(160, (index) => bid(200 + 3 * index));
    expect(tradesOf(bookOf([...offers, ...bids])).length).to.be.below(200);
  });

  it("cuts an offer into no more lots than the setting allows", () => {
    const book = bookOf([offer(1000), ...times(9, () => bid(10))]);
    expect(tradesOf(book, { lotsPerOffer: 3 })).to.have.length(3);
  });

  it("draws fairly among tied buyers beyond the hundredth, and among tied sellers", () => {
    const buyers = [offer(10), ...times(150, () => bid(10))];
    const sellers = [bid(10), ...times(150, () => offer(10))];
    for (const [legs, side] of [
      [buyers, "bid"],
      [sellers, "offer"],
    ]) {
      const wins = times(10, () => 0);
      for (let seed = 0; seed < 500; seed++) {
        wins[Math.floor((tradesOf(bookOf(legs, seed))[0][side] - 1) / 15)]++;
      }
      // 27.88 is the 99.9th percentile of χ² with nine degrees of freedom.
      expect(sum(wins.map((count) => (count - 50) ** 2 / 50)), side).to.be.below(27.88);
    }
  });

  it("stays within every order and the tariff, with no self-trade and no absent seller", () => {
    const property = fc.property(anyCase, ({ book, settings, absent }) => {
      const { clearing } = replayAuctions(book, settings, absent);
      expect(findBreaches(book, clearing)).to.be.empty;
      for (const trade of clearing.trades) {
        expect(ownerIn(book, trade.offer)).not.to.be.oneOf([ownerIn(book, trade.bid), ...absent]);
      }
    });
    fc.assert(property, { numRuns: 300 });
  });

  it("leaves no offer and bid that could still trade", () => {
    const property = fc.property(anyCase, ({ book, settings }) => {
      const { importMicros, exportMicros, tradeFeeMicros } = book.tariff;
      const trades = tradesOf(book, settings);
      const open = book.orders.flatMap(({ id, member, legs }) =>
        legs.flatMap((leg) => {
          const own = trades.filter((t) => t.slot === leg.slot && (t.offer === id || t.bid === id));
          return sum(own.map((trade) => trade.wh)) < leg.wh ? [{ ...leg, member }] : [];
        }),
      );
      for (const asked of open.filter((leg) => leg.side === "bid")) {
        const highest = Math.min(asked.limitMicros - tradeFeeMicros, importMicros[asked.slot]);
        const match = open.find(({ side, slot, member, limitMicros }) => {
          const lowest = Math.max(limitMicros, exportMicros[slot]);
          return (
            side !== "bid" && slot === asked.slot && member !== asked.member && lowest <= highest
          );
        });
        expect(match).to.be.undefined;
      }
    });
    fc.assert(property, { numRuns: 300 });
  });

  it("gives each seller a turn that yields exactly their trades", () =>
    fc.assert(
      fc.asyncProperty(anyCase, async ({ book, settings, absent }) => {
        const { clearing, turns } = replayAuctions(book, settings, absent);
        expect(clearing.trades).to.deep.equal(tradesOf(book, settings, absent));
        const bySeller = Map.groupBy(clearing.trades, (trade) => ownerIn(book, trade.offer));
        expect([...turns.keys()]).to.have.members([...bySeller.keys()]);
        for (const [seller, turn] of turns) {
          expect(await runTurn(turn, softwareEngine)).to.deep.equal(bySeller.get(seller));
        }
      }),
    ));

  it("clears the same however the orders are listed", () => {
    fc.assert(
      fc.property(anyCase, ({ book, settings }) => {
        const reversed = { ...book, orders: book.orders.toReversed() };
        expect(tradesOf(reversed, settings)).to.deep.equal(tradesOf(book, settings));
      }),
    );
  });

  it("orders the forecast with the member's margins, where the tariff leaves room", () => {
    const tariff = tariffOf([...times(2, () => [100_000, 300_000]), [100_000, 140_000]]);
    const preferences = auction.preferences.parse({ minSaving: 0.05, minPremium: 0.02 });
    const legs = auction.ordering.alone({ tariff, netWh: [500, -700, 900], preferences });
    expect(legs).to.deep.equal([bid(500, 250_000), { ...offer(700, 120_000), slot: 1 }]);
  });

  it("refuses settings that are unknown or out of range", () => {
    for (const settings of [{ round: 90 }, { rounds: 9 }, { rounds: 256 }, { lotsPerOffer: 0 }]) {
      expect(auction.settings.safeParse(settings).success).to.be.false;
    }
    expect(auction.preferences.safeParse({ minSaving: -1 }).success).to.be.false;
  });
});
