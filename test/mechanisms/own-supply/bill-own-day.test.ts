import { expect } from "chai";
import fc from "fast-check";
import { sum, sumMoney } from "../../../server/core/units.ts";
import { billOwnDay, sharedEnergy } from "../../../server/mechanisms/own-supply/bill-own-day.ts";
import { KEYS } from "../../../server/mechanisms/own-supply/keys.ts";
import { layeredShapley } from "../../../server/mechanisms/own-supply/layered-shapley.ts";
import { poolOf } from "../../../server/mechanisms/own-supply/pool.ts";
import { supplierBill } from "../../../server/mechanisms/own-supply/supplier-bill.ts";
import { seededRandom } from "../../../server/mechanisms/random.ts";
import { billDay } from "../../../server/mechanisms/sharing/bill-day.ts";
import { billOwnDayInBackground } from "../../../server/workers/billing.ts";
import { flatTariff } from "../../support/books.ts";
import { shapleyByEnumeration } from "../../support/enumeration.ts";

const SLOTS = 3;
const COMPUTED = ["pro-rata", "static", "rounds", "merit-order"];
const PRICES = { buyMicros: 120_000, sellMicros: 100_000 };

const termsOf = (allocation, sharing, more = {}) => ({
  allocation,
  sharing,
  slots: 1,
  feeMicros: 0,
  referenceMicros: 300_000,
  prices: sharing === "fixed-price" ? PRICES : undefined,
  ...more,
});

/** One slot. Prices are in cents. */
const home = ({
  draws = 0,
  feeds = 0,
  buy = 30,
  sell = 10,
  network = 0,
  share,
  got = 0,
  gave = 0,
}) => ({
  flows: {
    import: { meteredWh: [draws], reportedWh: [got] },
    export: { meteredWh: [feeds], reportedWh: [gave] },
  },
  prices: { importMicros: buy * 1e4, exportMicros: sell * 1e4, networkMicros: network * 1e4 },
  share,
});

const perSlot = (arbitrary, slots = SLOTS) =>
  fc.array(arbitrary, { minLength: slots, maxLength: slots });
/** Few enough steps that members' prices often tie. */
const price = (min, max) => fc.integer({ min, max }).map((steps) => steps * 49_999);
const energy = fc.oneof(
  fc.integer({ min: 0, max: 3000 }),
  fc.integer({ min: 0, max: 3 }),
  fc.constantFrom(0, null),
  fc.integer({ min: 0, max: 1e6 }),
);
const anyFee = fc.constantFrom(0, 0, 1, 49_999);

/** Import and export in one slot, negative prices, and exports that earn more than imports cost. */
const anyMember = (slots = SLOTS) =>
  fc.record({
    flows: fc.record({
      import: fc.record({ meteredWh: perSlot(energy, slots) }),
      export: fc.record({ meteredWh: perSlot(energy, slots) }),
    }),
    prices: fc.record({
      importMicros: perSlot(price(-3, 8), slots),
      exportMicros: perSlot(price(-4, 5), slots),
      networkMicros: price(0, 2),
    }),
    share: fc.constantFrom(0, 0.05, 0.1, 1 / 3, 1),
  });
const anyMembers = fc.array(anyMember(), { minLength: 1, maxLength: 10 });

/** What the best matching of these parties saves, in nanos: the widest gap first. */
function bestSaving(parties, fee) {
  const left = parties.map((party) => ({ ...party }));
  const pairs = left
    .filter(({ buys }) => buys)
    .flatMap((buyer) =>
      left
        .filter(({ buys }) => !buys)
        .map((seller) => ({ buyer, seller, gap: buyer.price - fee - seller.price })),
    );
  let saving = 0;
  for (const { buyer, seller, gap } of pairs.sort((a, b) => b.gap - a.gap)) {
    const wh = gap > 0 ? Math.min(buyer.wh, seller.wh) : 0;
    [buyer.wh, seller.wh, saving] = [buyer.wh - wh, seller.wh - wh, saving + wh * gap];
  }
  return saving;
}

describe("keys", () => {
  const homes = [
    home({ draws: 100, share: 0.5, buy: 20 }),
    home({ draws: 900, share: 0.3, buy: 40 }),
    home({ draws: 1000, share: 0.2, buy: 30 }),
    home({ feeds: 750, sell: 35 }),
    home({ feeds: 250, sell: 5 }),
  ];
  const WORKED = {
    "pro-rata": [50, 450, 500, -750, -250],
    static: [100, 300, 200, -450, -150],
    rounds: [100, 540, 360, -750, -250],
    // Only the import at 0.40 is worth the export at 0.35.
    "merit-order": [0, 900, 0, -650, -250],
  };
  for (const [key, expected] of Object.entries(WORKED)) {
    it(`${key} allocates a worked example`, () => {
      const shared = sharedEnergy(termsOf(key, "shapley"), homes);
      expect(shared.map(({ inWh, outWh }) => inWh[0] - outWh[0])).to.eql(expected);
    });
  }

  it("give nobody more than they used, and conserve energy to the Wh", () => {
    const property = (members, key, feeMicros) => {
      const shared = sharedEnergy(termsOf(key, "shapley", { slots: SLOTS, feeMicros }), members);
      for (let slot = 0; slot < SLOTS; slot++) {
        expect(sum(shared.map(({ inWh, outWh }) => inWh[slot] - outWh[slot]))).to.equal(0);
        shared.forEach(({ inWh, outWh }, at) => {
          const { flows } = members[at];
          expect([inWh[slot], outWh[slot]].every(Number.isInteger)).to.equal(true);
          expect(inWh[slot]).to.be.within(0, flows.import.meteredWh[slot] ?? 0);
          expect(outWh[slot]).to.be.within(0, flows.export.meteredWh[slot] ?? 0);
        });
      }
    };
    fc.assert(fc.property(anyMembers, fc.constantFrom(...COMPUTED), anyFee, property), {
      numRuns: 300,
    });
  });

  it("carry rounding through a day of 300 slots, so that no member's total is 2 Wh out", () => {
    const random = seededRandom(15);
    const readings = (most) => ({
      meteredWh: Array.from({ length: 300 }, () => random.int(0, most)),
    });
    const members = Array.from({ length: 40 }, (_, at) => ({
      ...home({ share: 1 / 40, buy: 25 + (at % 3) }),
      flows: { import: readings(at % 4 ? 400 : 3), export: readings(at % 2 ? 0 : 500) },
    }));
    for (const key of COMPUTED) {
      const exact = Array.from({ length: 300 }, (_, slot) =>
        KEYS[key].allocate(poolOf(members, slot, 0)),
      );
      sharedEnergy(termsOf(key, "shapley", { slots: 300 }), members).forEach(
        ({ inWh, outWh }, at) => {
          expect(sum(inWh), key).to.be.closeTo(sum(exact.map(({ consumers }) => consumers[at])), 2);
          expect(sum(outWh), key).to.be.closeTo(
            sum(exact.map(({ producers }) => producers[at])),
            2,
          );
        },
      );
    }
  });

  it("use only the part of a point that takes part", () => {
    const half = home({ draws: 1000 });
    half.flows.import.eligibleWh = [500];
    const shared = sharedEnergy(termsOf("pro-rata", "shapley"), [half, home({ feeds: 900 })]);
    expect([shared[0].inWh, shared[1].outWh]).to.eql([[500], [500]]);
    // The supplier bills the other half.
    expect(supplierBill(half, shared[0])).to.equal(150_000n);
  });
});

describe("Shapley values on differing tariffs", () => {
  it("agree with enumeration for up to 10 players, with overlapping and negative prices", () => {
    const anyParty = fc.record({
      buys: fc.boolean(),
      wh: fc.integer({ min: 0, max: 5000 }),
      price: price(-4, 6),
    });
    const property = (parties, feeMicros) => {
      const side = (buying) =>
        parties.map(({ buys, wh, price }) => ({
          wh: buys === buying ? wh : 0,
          priceMicros: price,
        }));
      const { consumers, producers } = layeredShapley({
        consumers: side(true),
        producers: side(false),
        feeMicros,
      });
      shapleyByEnumeration(parties, (some) => bestSaving(some, feeMicros)).forEach((value, at) => {
        expect(consumers[at] + producers[at]).to.be.closeTo(value, 0.01);
      });
    };
    fc.assert(
      fc.property(
        fc.array(anyParty, { minLength: 1, maxLength: 10, size: "max" }),
        anyFee,
        property,
      ),
    );
  });

  it("are what members save under merit order, each direction a player of its own", () => {
    const property = (members, feeMicros) => {
      const terms = termsOf("merit-order", "shapley", { feeMicros });
      const parties = members.flatMap(({ flows, prices }) => [
        {
          buys: true,
          wh: flows.import.meteredWh[0] ?? 0,
          price: prices.importMicros[0] - prices.networkMicros,
        },
        { buys: false, wh: flows.export.meteredWh[0] ?? 0, price: prices.exportMicros[0] },
      ]);
      const values = shapleyByEnumeration(parties, (some) => bestSaving(some, feeMicros));
      const shared = sharedEnergy(terms, members);
      billOwnDay(terms, members).bills.forEach((bill, at) => {
        const saving = supplierBill(members[at]) - supplierBill(members[at], shared[at]) - bill;
        expect(Number(saving)).to.be.closeTo((values[2 * at] + values[2 * at + 1]) / 1000, 2);
      });
    };
    fc.assert(
      fc.property(fc.array(anyMember(1), { minLength: 1, maxLength: 5 }), anyFee, property),
    );
  });

  it("give the bills of one supplier, where tariffs are equal and nobody is on both sides", () => {
    const net = fc.oneof(fc.integer({ min: -3000, max: 3000 }), fc.constantFrom(0, null));
    const property = (readings, importMicros, exportMicros, feeMicros) => {
      const side = (netWh, sign) => ({
        meteredWh: netWh.map((wh) => (wh === null ? null : Math.max(0, sign * wh))),
      });
      const members = readings.map((netWh) => ({
        flows: { import: side(netWh, 1), export: side(netWh, -1) },
        prices: { importMicros, exportMicros, networkMicros: 0 },
      }));
      const terms = termsOf("merit-order", "shapley", { slots: SLOTS, feeMicros });
      const tariff = flatTariff({
        slots: SLOTS,
        importMicros,
        exportMicros,
        sharingFeeMicros: feeMicros,
      });
      const { bills } = billOwnDay(terms, members);
      const shared = sharedEnergy(terms, members);
      billDay("shapley", tariff, readings).bills.forEach((whole, at) => {
        // Each of the three amounts is rounded to a millionth.
        expect(Number(bills[at] + supplierBill(members[at], shared[at]) - whole)).to.be.within(
          -2,
          2,
        );
      });
    };
    fc.assert(
      fc.property(
        fc.array(perSlot(net), { minLength: 1, maxLength: 12 }),
        perSlot(price(-2, 8)),
        perSlot(price(-3, 4)),
        anyFee,
        property,
      ),
    );
  });

  it("come back the same from another thread", async () => {
    const members = fc.sample(anyMember(), 30);
    const terms = termsOf("merit-order", "shapley", { slots: SLOTS });
    expect(await billOwnDayInBackground(terms, members)).to.eql(billOwnDay(terms, members));
  });
});

describe("the community's bills for shared energy", () => {
  const anyRule = fc.constantFrom("fixed-price", "shapley", "mid-market");

  it("stay within each ceiling, and do not depend on the members' order", () => {
    const property = (members, key, rule, feeMicros) => {
      const terms = termsOf(key, rule, { slots: SLOTS, feeMicros });
      const { bills, ceilings, feeMicros: kept } = billOwnDay(terms, members);
      bills.forEach((bill, at) => expect(bill <= ceilings[at]).to.equal(true));
      expect(sumMoney(bills)).to.equal(kept);
      const reversed = billOwnDay(terms, members.toReversed()).bills;
      expect(reversed.toSorted()).to.eql(bills.toSorted());
    };
    fc.assert(fc.property(anyMembers, fc.constantFrom(...COMPUTED), anyRule, anyFee, property));
  });

  it("add up to the fee and leave nobody worse off, when a rule splits the saving of merit order", () => {
    const property = (members, rule, feeMicros) => {
      const terms = termsOf("merit-order", rule, { slots: SLOTS, feeMicros });
      const { bills, sharedWh } = billOwnDay(terms, members);
      expect(Number(sumMoney(bills))).to.be.closeTo((sharedWh * feeMicros) / 1000, 0.5);
      sharedEnergy(terms, members).forEach((shared, at) => {
        expect(
          Number(bills[at] + supplierBill(members[at], shared) - supplierBill(members[at])),
        ).to.be.at.most(2);
      });
    };
    fc.assert(fc.property(anyMembers, fc.constantFrom("shapley", "mid-market"), anyFee, property));
  });

  it("meet in the middle of the two members' own prices, less the network charge", () => {
    const pair = [home({ draws: 1000, buy: 30, network: 6 }), home({ feeds: 1000, sell: 8 })];
    for (const rule of ["mid-market", "shapley"]) {
      expect(billOwnDay(termsOf("pro-rata", rule), pair).bills).to.eql([160_000n, -160_000n]);
    }
  });

  it("split the loss where a key shares at a loss, as far as each ceiling allows", () => {
    const billsAt = (buy) =>
      billOwnDay(termsOf("pro-rata", "shapley"), [
        home({ draws: 1000, buy }),
        home({ feeds: 1000, sell: 10 }),
      ]);
    expect(billsAt(-20).bills).to.eql([-50_000n, 50_000n]);
    // Half of this loss would cost the producer 0.45. The community carries all above 0.30.
    expect(billsAt(-100)).to.deep.include({ bills: [-450_000n, 300_000n], feeMicros: -150_000n });
  });

  it("follow a report whose sides do not balance, at the cost of the community's account", () => {
    const pair = [home({ draws: 2000, got: 1000 }), home({ feeds: 2000, gave: 1500 })];
    const fixed = billOwnDay(termsOf("reported", "fixed-price"), pair);
    expect(fixed).to.deep.include({ bills: [120_000n, -150_000n], feeMicros: -30_000n });
    expect(fixed.ceilings).to.eql(fixed.bills);
    // 1 kWh changes hands at 0.20, and the other half is paid at the producer's own 0.10.
    expect(billOwnDay(termsOf("reported", "mid-market"), pair).bills).to.eql([200_000n, -250_000n]);
  });

  it("have ceilings that do not give a member's own price away", () => {
    const ceilingAt = (buy) =>
      billOwnDay(termsOf("merit-order", "shapley"), [home({ draws: 1000, buy })]).ceilings[0];
    expect([12, 24, 30, 31, 37].map(ceilingAt)).to.eql([
      300_000n,
      300_000n,
      300_000n,
      375_000n,
      375_000n,
    ]);
  });
});
