import { expect } from "chai";
import { longestAuction } from "../../scripts/bench/hardware-cases.ts";
import { softwareEngine } from "../../server/mechanisms/markets/auction/engine.ts";
import { auction } from "../../server/mechanisms/markets/auction/market.ts";
import { replayAuctions } from "../../server/mechanisms/markets/auction/turns.ts";
import { openCore } from "../../server/orchestrator/hardware/driver.ts";
import { REGISTER, STATUS, encodeInput } from "../../server/orchestrator/hardware/registers.ts";
import {
  openVerilatorEngine,
  openVerilatorTransport,
} from "../../server/orchestrator/hardware/verilator-transport.ts";
import {
  AMPLE_FUNDS,
  auctionInput,
  bidder,
  lot,
  MAX_PRICE,
  randomAuction,
  randomBook,
  times,
} from "../support/auction-inputs.ts";
import { describeHardware } from "../support/hardware.ts";

const FULL_SIZE = { lots: 50, bidders: 100, rounds: 90 };

/** Gives the sales, so that a test can show that it reached the case it is named for. */
async function expectAgreement(core, inputs) {
  const sales = [];
  for (const [index, input] of inputs.entries()) {
    const output = await core.run(input);
    expect(output, `auction ${index}`).to.deep.equal(await softwareEngine.run(input));
    sales.push(...output.sales);
  }
  return sales;
}

describeHardware("the auction core against the software", () => {
  let transport, core;
  before(async () => {
    transport = await openVerilatorTransport();
    core = await openCore(transport);
  });
  afterEach(() => transport.setStalls(0));
  after(() => transport?.close());

  it("agrees on 2,000 auctions of every size and scale", async () => {
    const sales = await expectAgreement(core, times(2000, randomAuction));
    expect(sales.length).to.be.above(10_000);
    expect(sales.filter((sale) => sale.priceMicros < 0).length).to.be.above(1000);
  });

  it("agrees on 200 auctions of the full size", async () => {
    const inputs = times(200, (seed) => randomAuction(10_000 + seed, FULL_SIZE));
    expect((await expectAgreement(core, inputs)).length).to.be.above(5000);
  });

  for (const strategy of ["rising", "scored"]) {
    it(`agrees on whole books with ${strategy} bids, late entry and short funds`, async () => {
      const settings = auction.settings.parse({ strategy, lateEntry: true, fundsPercent: 40 });
      const inputs = times(30, randomBook)
        .flatMap((book) => [...replayAuctions(book, settings, []).turns.values()])
        .flatMap((turn) => turn.offers.flatMap((offer) => offer.batches))
        .map((batch) => batch.input);
      expect((await expectAgreement(core, inputs)).length).to.be.above(150);
    });
  }

  it("agrees on ties, between members and between one member's orders", async () => {
    const lots = times(5, () => lot());
    const bidders = times(100, (index) => bidder(index % 40));
    const inputs = times(100, (seed) => auctionInput({ seed, lots, bidders }));
    const sales = await expectAgreement(core, inputs);
    expect(new Set(sales.map((sale) => sale.bidder)).size).to.be.above(90);
  });

  it("agrees without bidders, without lots and without need", async () => {
    const empty = [{ bidders: [] }, { lots: [] }, { bidders: [bidder(1, { needWh: 0 })] }];
    expect(
      await expectAgreement(core, [auctionInput(), ...empty.map(auctionInput)]),
    ).to.have.length(1);
  });

  it("agrees to the last billionth on when funds run out", async () => {
    const lots = times(5, () => lot({ askMicros: 80_000 }));
    const threeLots = 3n * 1000n * 80_000n;
    const inputs = [0n, threeLots - 1n, threeLots].map((fundsNanos) => {
      return auctionInput({ lots, bidders: [bidder(1, { needWh: 5000, fundsNanos })] });
    });
    expect(await expectAgreement(core, inputs)).to.have.length(0 + 2 + 3);
  });

  it("agrees on the largest values", async () => {
    const top = 2 ** 32 - 1;
    const inputs = [0, 1, top].flatMap((stepMicros) =>
      [1, 2, 254].flatMap((wait) =>
        [AMPLE_FUNDS, 10n ** 9n * BigInt(MAX_PRICE) - 1n].map((fundsNanos) => {
          const terms = { needWh: 1e9, limitMicros: MAX_PRICE, sensitivityMicros: top, fundsNanos };
          const prices = { askMicros: MAX_PRICE, reserveMicros: -MAX_PRICE, stepMicros };
          return {
            rounds: 255,
            seed: top,
            openingBidMicros: -MAX_PRICE,
            lots: times(50, () => ({ wh: 1e9, ...prices })),
            bidders: times(100, (id) => bidder(top - id, { ...terms, joinRound: 255 - wait })),
          };
        }),
      ),
    );
    const sales = await expectAgreement(core, inputs);
    expect(sales.some(({ wh, priceMicros }) => wh === 1e9 && priceMicros === MAX_PRICE)).to.be.true;
    expect(sales.some(({ round }) => round === 255)).to.be.true;
  });

  it("agrees on bidders who join and leave", async () => {
    const lots = times(50, (index) => lot({ stepMicros: 3000 + 500 * index }));
    const inputs = times(30, (stay) => {
      const visit = (id) => ({ joinRound: 1 + (id % 90), leaveRound: 1 + (id % 90) + stay });
      return auctionInput({ lots, bidders: times(100, (id) => bidder(id, visit(id))) });
    });
    const sales = await expectAgreement(core, inputs);
    expect(new Set(sales.map((sale) => sale.round)).size).to.be.above(30);
  });

  it("agrees under back-pressure on every channel of the bus", async () => {
    for (const percent of [20, 60, 90]) {
      await transport.setStalls(percent);
      const inputs = times(50, (seed) => randomAuction(1000 * percent + seed));
      expect(await expectAgreement(core, inputs)).not.to.be.empty;
    }
  });

  it("agrees on the next auction after a reset at any stage", async () => {
    const interrupted = encodeInput(longestAuction(100, 1));
    for (let trial = 0; trial < 100; trial++) {
      await transport.write([...interrupted, [REGISTER.start, 1]]);
      await transport.idle(271 * trial);
      expect(await transport.read([REGISTER.status])).to.deep.equal([STATUS.busy]);
      await transport.reset();
      expect(await transport.read([REGISTER.status])).to.deep.equal([STATUS.idle]);
      await expectAgreement(core, [randomAuction(200_000 + trial)]);
    }
  });

  it("plays 50 lots, 100 bidders and 90 rounds within 500,000 cycles", async () => {
    const sales = await expectAgreement(core, [longestAuction(100, 1)]);
    expect(sales.map((sale) => sale.round)).to.deep.equal(times(50, () => 90));
    const [cycles] = await transport.read([REGISTER.cycles]);
    expect(cycles).to.be.within(90 * 50, 500_000);
  });

  it("agrees when auctions are asked for all at once", async () => {
    const engine = await openVerilatorEngine();
    const inputs = times(10, randomAuction);
    const outputs = await Promise.all(inputs.map(engine.run)).finally(engine.close);
    expect(outputs).to.deep.equal(await Promise.all(inputs.map(softwareEngine.run)));
  });

  for (const LANES of [1, 16]) {
    it(`agrees as a smaller core with LANES = ${LANES}, and refuses what does not fit`, async () => {
      const small = await openVerilatorTransport({ MAX_LOTS: 6, MAX_BIDDERS: 21, LANES });
      try {
        const engine = await openCore(small);
        const sized = (seed) => randomAuction(seed, { lots: 6, bidders: seed % 22 });
        expect(await expectAgreement(engine, times(200, sized))).not.to.be.empty;
        const error = await engine.run(randomAuction(1, { lots: 7 })).catch((thrown) => thrown);
        expect(error.message).to.equal("this core holds 6 lots, not 7");
      } finally {
        await small.close();
      }
    });
  }
});
