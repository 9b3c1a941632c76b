import { expect } from "chai";
import fc from "fast-check";
import { sum } from "../../../server/core/units.ts";
import { findBreaches } from "../../../server/mechanisms/markets/breaches.ts";
import { clearMarket } from "../../../server/mechanisms/markets/clear-market.ts";
import { anyBook, bookOf, memberOf } from "../../support/books.ts";

const planOf = (pricesMicros) => ({ version: 1, pricesMicros, sellers: [], gridLoadWh: [] });
const anyPlan = fc
  .array(fc.option(fc.integer({ min: -1e6, max: 1e6 })), { minLength: 2, maxLength: 2 })
  .map(planOf);
const anySettings = fc.record({
  lossPerKm: fc.constantFrom(0, 0.1),
  peerEfficiency: fc.constantFrom(1, 0.9),
});

describe("the equilibrium market's clearing", () => {
  const crossing = bookOf([
    { side: "offer", wh: 1000, limitMicros: 120_000 },
    { side: "bid", wh: 1000, limitMicros: 200_000 },
    { side: "bid", wh: 1000, limitMicros: 110_000 },
  ]);

  it("trades limit orders that cross, half way between their limits", async () => {
    const { trades } = await clearMarket("equilibrium", crossing);
    expect(trades).to.eql([{ slot: 0, offer: 0, bid: 1, wh: 1000, priceMicros: 160_000 }]);
  });

  it("takes the plan's price only as far as the book allows", async () => {
    for (const [planned, cleared] of [
      [130_000, 130_000],
      [240_000, 200_000],
      [0, 120_000],
    ]) {
      const { pricesMicros } = await clearMarket("equilibrium", crossing, {
        plan: planOf([planned]),
      });
      expect(pricesMicros[0]).to.equal(cleared);
    }
  });

  it("keeps every order's limits, and trades the same energy whatever the plan says", async () => {
    const property = fc.asyncProperty(
      anyBook,
      anyPlan,
      anySettings,
      async (book, plan, settings) => {
        const planned = await clearMarket("equilibrium", book, { plan, settings });
        const unplanned = await clearMarket("equilibrium", book, { settings });
        const energies = ({ trades }) => trades.map(({ offer, bid, wh }) => [offer, bid, wh]);
        expect(findBreaches(book, planned)).to.eql([]);
        expect(findBreaches(book, unplanned)).to.eql([]);
        expect(energies(planned)).to.eql(energies(unplanned));
        for (const { offer, bid } of planned.trades) {
          expect(memberOf(book, offer)).not.to.equal(memberOf(book, bid));
        }
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 150 });
  });

  it("leaves no bid and offer open that could still trade", async () => {
    const property = fc.asyncProperty(anyBook, async ({ orders, ...rest }) => {
      const book = { ...rest, orders: orders.map((order) => ({ ...order, member: order.id + 1 })) };
      const { importMicros, exportMicros, tradeFeeMicros } = book.tariff;
      const { trades } = await clearMarket("equilibrium", book);
      for (const slot of [0, 1]) {
        const open = book.orders.flatMap(({ id, legs }) => {
          const own = trades.filter(
            (one) => one.slot === slot && [one.offer, one.bid].includes(id),
          );
          return sum(own.map(({ wh }) => wh)) < legs[slot].wh ? [legs[slot]] : [];
        });
        const limits = (isBid) =>
          open.filter(({ side }) => (side === "bid") === isBid).map((leg) => leg.limitMicros);
        const highest = Math.min(Math.max(...limits(true)), importMicros[slot]) - tradeFeeMicros;
        expect(highest).to.be.below(Math.max(Math.min(...limits(false)), exportMicros[slot]));
      }
    });
    await fc.assert(property, { seed: 3, numRuns: 150 });
  });
});
