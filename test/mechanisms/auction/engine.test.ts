import { expect } from "chai";
import fc from "fast-check";
import { InputError } from "../../../server/core/errors.ts";
import { sum, sumMoney } from "../../../server/core/units.ts";
import { softwareEngine } from "../../../server/mechanisms/markets/auction/engine.ts";
import { auctionInput, bidder, lot, randomAuction, times } from "../../support/auction-inputs.ts";

const salesOf = async (changes) => (await softwareEngine.run(auctionInput(changes))).sales;

function forAnyAuction(check) {
  const property = fc.asyncProperty(fc.noBias(fc.nat()), async (seed) => {
    const input = randomAuction(seed);
    check(input, (await softwareEngine.run(input)).sales);
  });
  return fc.assert(property, { numRuns: 300 });
}

describe("the auction engine", () => {
  it("follows an auction worked by hand", async () => {
    // Round    1    2    3    4
    // F       16    8    4    2
    // raise    0    3   10   30    ⌈T·20 / F⌉
    // bid    100  103  113  143
    // ask    200  175  150  125
    const output = await softwareEngine.run({
      rounds: 5,
      seed: 0,
      openingBidMicros: 100,
      lots: [{ wh: 900, askMicros: 200, stepMicros: 25, reserveMicros: 100 }],
      bidders: [bidder(1, { needWh: 700, limitMicros: 200, sensitivityMicros: 20 })],
    });
    const sale = { lot: 0, bidder: 0, wh: 700, priceMicros: 143, round: 4 };
    expect(output).to.deep.equal({ sales: [sale], rounds: 4 });
  });

  it("sells nothing without bidders, or below the reserve", async () => {
    expect(await softwareEngine.run(auctionInput({ bidders: [] }))).to.deep.equal({
      sales: [],
      rounds: 90,
    });
    expect(await salesOf({ bidders: [bidder(1, { limitMicros: 79_999 })] })).to.be.empty;
  });

  it("stops selling to a bidder whose funds have run out", async () => {
    const lots = times(5, () => lot({ askMicros: 80_000 }));
    const fundsNanos = 3n * 1000n * 80_000n - 1n;
    const sales = await salesOf({ lots, bidders: [bidder(1, { needWh: 5000, fundsNanos })] });
    expect(sales.map((sale) => sale.lot)).to.deep.equal([0, 1]);
  });

  it("sells to a latecomer once a stronger bidder has left", async () => {
    const bidders = [bidder(1, { leaveRound: 10 }), bidder(2, { joinRound: 20 })];
    expect((await salesOf({ bidders }))[0].bidder).to.equal(1);
    expect((await salesOf({ bidders: [bidder(1), bidders[1]] }))[0].bidder).to.equal(0);
  });

  it("sells no lot twice, and no more than it holds", () =>
    forAnyAuction(({ lots }, sales) => {
      expect(new Set(sales.map((sale) => sale.lot)).size).to.equal(sales.length);
      for (const sale of sales) expect(sale.wh).to.be.within(1, lots[sale.lot].wh);
    }));

  it("keeps each buyer within need and funds across simultaneous lots", () =>
    forAnyAuction(({ bidders }, sales) => {
      for (const [position, won] of Map.groupBy(sales, (sale) => sale.bidder)) {
        const costs = won.map(({ wh, priceMicros }) => BigInt(wh) * BigInt(priceMicros));
        expect(sum(won.map((sale) => sale.wh))).to.be.at.most(bidders[position].needWh);
        expect(sumMoney(costs) <= bidders[position].fundsNanos).to.be.true;
      }
    }));

  it("prices within both parties' limits, while the winner is present", () =>
    forAnyAuction(({ lots, bidders }, sales) => {
      for (const sale of sales) {
        const { limitMicros, joinRound, leaveRound } = bidders[sale.bidder];
        expect(sale.priceMicros).to.be.within(lots[sale.lot].reserveMicros, limitMicros);
        expect(sale.round).to.be.within(joinRound, leaveRound);
      }
    }));

  it("gives the same winners wherever the bidders are listed", async () => {
    for (let seed = 0; seed < 100; seed++) {
      const input = randomAuction(seed);
      const bidders = input.bidders.map((entry, id) => ({ ...entry, id }));
      const winners = async (listed) => {
        const sales = await salesOf({ ...input, bidders: listed });
        return sales.map((sale) => ({ ...sale, bidder: listed[sale.bidder].id }));
      };
      expect(await winners(bidders.toReversed())).to.deep.equal(await winners(bidders));
    }
  });

  it("lets tied bidders win about equally often", async () => {
    const bidders = times(10, (index) => bidder(index + 1));
    const wins = bidders.map(() => 0);
    for (let seed = 0; seed < 5000; seed++) wins[(await salesOf({ seed, bidders }))[0].bidder]++;
    // 27.88 is the 99.9th percentile of χ² with nine degrees of freedom.
    expect(sum(wins.map((count) => (count - 500) ** 2 / 500))).to.be.below(27.88);
  });

  const refusals = {
    "number of lots must be a whole number from 0 to 50, not 51": { lots: times(51, () => lot()) },
    "number of bidders must be a whole number from 0 to 100": { bidders: times(101, bidder) },
    "number of rounds": { rounds: 256 },
    "energy of lot 0": { lots: [lot({ wh: 0.5 })] },
    "ask of lot 0": { lots: [lot({ askMicros: 79_999 })] },
    "limit of bidder 0": { bidders: [bidder(1, { limitMicros: 2 ** 31 })] },
    "funds of bidder 0": { bidders: [bidder(1, { fundsNanos: -1n })] },
  };
  for (const [cause, changes] of Object.entries(refusals)) {
    it(`refuses input past its capacity: ${cause}`, async () => {
      const error = await salesOf(changes).catch((thrown) => thrown);
      expect(error).to.be.instanceOf(InputError);
      expect(error.message).to.include(cause);
    });
  }
});
