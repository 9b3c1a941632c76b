import { expect } from "chai";
import fc from "fast-check";
import { sum, sumMoney } from "../../../server/core/units.ts";
import { seededRandom } from "../../../server/mechanisms/random.ts";
import {
  billDay,
  billToleranceMicros,
  neighbourWh,
} from "../../../server/mechanisms/sharing/bill-day.ts";
import { fairnessIndex } from "../../../server/mechanisms/sharing/fairness.ts";
import { SHARING_RULES } from "../../../server/mechanisms/sharing/rules.ts";
import { billDayInParallel } from "../../../server/workers/billing.ts";
import { flatTariff } from "../../support/books.ts";
import { coalitionMicros, shapleyBills } from "../../support/enumeration.ts";

const SLOTS = 3;
const RULES = [...SHARING_RULES.keys()];
const SETTLING = RULES.filter((rule) => SHARING_RULES.get(rule).settles);
const SHARING = RULES.filter((rule) => rule !== "grid-only");

const perSlot = (arbitrary) => fc.array(arbitrary, { minLength: SLOTS, maxLength: SLOTS });
const price = (min, max) => fc.integer({ min, max }).map((steps) => steps * 9973);

/** Negative prices, exports that earn more than imports cost, and fees beyond the spread. */
const anyTariff = fc
  .record({
    importMicros: perSlot(price(-10, 50)),
    exportMicros: perSlot(price(-20, 20)),
    sharingFeeMicros: fc.constantFrom(0, 0, 1, 19_946, 300_000),
  })
  .map((prices) => flatTariff({ slots: SLOTS, ...prices }));

const anyReading = (most) =>
  fc.oneof(
    { arbitrary: fc.integer({ min: -3000, max: 3000 }), weight: 6 },
    fc.integer({ min: -3, max: 3 }),
    fc.constantFrom(0, null),
    fc.integer({ min: -most, max: most }),
  );
const anyReadings = (maxLength, most = 1e6) =>
  fc.array(perSlot(anyReading(most)), { minLength: 1, maxLength, size: "max" });
const forAll = (numRuns, ...args) => fc.assert(fc.property(...args), { numRuns, seed: 2 });

describe("a day's bills", () => {
  describe("by worked example", () => {
    // One gives 2 kWh and two take 1 and 3, at 0.30 and 0.10. Together they pay 0.60.
    const tariff = flatTariff({ slots: 1, buy: 300_000, sell: 100_000 });
    const readings = [[-2000], [1000], [3000]];
    const expected = {
      "grid-only": [-200_000n, 300_000n, 900_000n],
      // 2 kWh change hands at 0.20, and the buyers pay 0.25 on average.
      "mid-market": [-400_000n, 250_000n, 750_000n],
      // r = 1/2, so sellers get 0.03/0.2 = 0.15, and buyers pay 0.225.
      "supply-demand-ratio": [-300_000n, 225_000n, 675_000n],
      "bill-sharing": [0n, 150_000n, 450_000n],
    };
    for (const [rule, bills] of Object.entries(expected)) {
      it(`follow ${rule}`, () =>
        expect(billDay(rule, tariff, readings).bills).to.deep.equal(bills));
    }

    it("take the fee out of the spread", () => {
      const day = billDay("mid-market", { ...tariff, sharingFeeMicros: 40_000 }, readings);
      expect(day).to.deep.include({
        bills: [-360_000n, 260_000n, 780_000n],
        supplierMicros: 600_000n,
        feeMicros: 80_000n,
        sharedWh: 2000,
      });
    });

    it("leave sellers at an export price of zero or less under supply-demand-ratio", () => {
      const billsAt = (sell) =>
        billDay("supply-demand-ratio", flatTariff({ slots: 1, buy: 300_000, sell }), readings)
          .bills;
      expect(billsAt(0)).to.deep.equal([0n, 150_000n, 450_000n]);
      expect(billsAt(-300_000)).to.deep.equal([600_000n, 0n, 0n]);
    });

    it("can exceed the plain tariff under bill-sharing", () => {
      const { bills, ceilings } = billDay("bill-sharing", tariff, readings);
      expect(bills[0] > ceilings[0]).to.be.true;
    });

    it("are refused under an unknown rule, with the known ones named", () => {
      expect(() => billDay("fair", tariff, readings)).to.throw(/"fair".*shapley, mid-market/);
    });
  });

  it("equal Shapley's by enumeration, up to 14 members", () => {
    const sizes = new Set();
    forAll(80, anyTariff, anyReadings(14), (tariff, readings) => {
      sizes.add(readings.length);
      const { bills } = billDay("shapley", tariff, readings);
      shapleyBills(tariff, readings).forEach((bill, member) =>
        expect(Number(bills[member])).to.be.closeTo(bill, 1.01),
      );
    });
    expect([...sizes]).to.include.members([1, 2, 13, 14]);
  });

  it("add up to the supplier's bill and the fee exactly, and those to the community's cost", () => {
    forAll(
      300,
      fc.constantFrom(...SHARING),
      anyTariff,
      anyReadings(20),
      (rule, tariff, readings) => {
        const { bills, supplierMicros, feeMicros, sharedWh } = billDay(rule, tariff, readings);
        const slots = tariff.importMicros.map((_, slot) =>
          coalitionMicros(
            tariff,
            slot,
            readings.map((own) => own[slot] ?? 0),
          ),
        );
        expect(sumMoney(bills)).to.equal(supplierMicros + feeMicros);
        expect(Number(sumMoney(bills))).to.be.closeTo(sum(slots), 1);
        expect(feeMicros).to.equal((BigInt(sharedWh) * BigInt(tariff.sharingFeeMicros)) / 1000n);
      },
    );
  });

  it("never exceed the plain tariff under a rule that settles, up to a GWh", () => {
    forAll(
      300,
      fc.constantFrom(...SETTLING),
      anyTariff,
      anyReadings(20, 1e9),
      (rule, tariff, readings) => {
        const { bills, ceilings, supplierMicros, feeMicros } = billDay(rule, tariff, readings);
        expect(sumMoney(bills)).to.equal(supplierMicros + feeMicros);
        readings.forEach((own, member) => {
          const plain = sum(own.map((net, slot) => coalitionMicros(tariff, slot, [net ?? 0])));
          expect(Number(ceilings[member])).to.be.within(plain - 0.01, plain + 1);
          expect(bills[member] <= ceilings[member]).to.be.true;
        });
      },
    );
  });

  it("do not depend on the members' order, and equal members differ by one unit at most", () => {
    forAll(
      200,
      fc.constantFrom(...RULES),
      anyTariff,
      anyReadings(40, 5000),
      fc.nat(),
      (rule, tariff, drawn, seed) => {
        const readings = [...drawn, drawn[0]];
        const order = seededRandom(seed).shuffle([...readings.keys()]);
        const { bills } = billDay(rule, tariff, readings);
        const shuffled = billDay(
          rule,
          tariff,
          order.map((member) => readings[member]),
        ).bills;
        const paired = (members, own) =>
          members
            .map((member, at) => `${readings[member].map((net) => net ?? 0)} pays ${own[at]}`)
            .sort();
        expect(paired(order, shuffled)).to.deep.equal(paired([...readings.keys()], bills));
        expect(Number(bills[0] - bills.at(-1))).to.be.within(-1, 1);
      },
    );
  });

  it("are the plain tariff where the export price or the fee leaves no spread", () => {
    const closed = [{ sell: 246_000 }, { sell: 400_000 }, { sharingFeeMicros: 146_000 }];
    const rules = fc.constantFrom(...SETTLING);
    forAll(100, rules, fc.constantFrom(...closed), anyReadings(8), (rule, terms, readings) => {
      const day = billDay(rule, flatTariff({ slots: SLOTS, ...terms }), readings);
      expect(day).to.include({ sharedWh: 0, feeMicros: 0n });
      day.bills.forEach((bill, member) =>
        expect(Number(day.ceilings[member] - bill)).to.be.within(0, 1),
      );
    });
  });

  it("are nothing for an idle member or one with no readings, who change no other bill", () => {
    forAll(150, fc.constantFrom(...RULES), anyTariff, anyReadings(10), (rule, tariff, readings) => {
      const absent = [Array(SLOTS).fill(0), Array(SLOTS).fill(null)];
      const { bills } = billDay(rule, tariff, [...absent, ...readings]);
      expect(bills).to.deep.equal([0n, 0n, ...billDay(rule, tariff, readings).bills]);
    });
  });

  it("are empty on a day with no members", () => {
    for (const rule of RULES) {
      expect(billDay(rule, flatTariff(), [])).to.deep.include({ bills: [], supplierMicros: 0n });
    }
  });

  it("are the same integers on several threads as on one", async () => {
    const random = seededRandom(4);
    const tariff = flatTariff({ slots: 7, sharingFeeMicros: 10_000 });
    const readings = Array.from({ length: 40 }, () =>
      tariff.importMicros.map((_, slot) => random.int(slot === 3 ? 0 : -900, 900)),
    );
    expect(await billDayInParallel("shapley", tariff, readings)).to.deep.equal(
      billDay("shapley", tariff, readings),
    );
  });

  it("leave a checker one unit of tolerance on a household's day", () => {
    expect(billToleranceMicros(flatTariff({ slots: 1 }), [[-9000], [9000]])).to.equal(1n);
  });
});

describe("energy between neighbours", () => {
  it("adds up to zero in each slot, and to the shared energy, within each member's reading", () => {
    forAll(100, fc.constantFrom(...RULES), anyTariff, anyReadings(10), (rule, tariff, readings) => {
      const flows = neighbourWh(rule, tariff, readings);
      for (let slot = 0; slot < SLOTS; slot++) {
        expect(sum(flows.map((own) => own[slot]))).to.equal(0);
        readings.forEach((own, member) =>
          expect(flows[member][slot]).to.be.within(Math.min(0, own[slot]), Math.max(0, own[slot])),
        );
      }
      expect(sum(flows.flat().filter((wh) => wh > 0))).to.equal(
        billDay(rule, tariff, readings).sharedWh,
      );
    });
  });
});

describe("the fairness index", () => {
  it("adds up the differences between shares of the total", () => {
    expect(fairnessIndex([50n, 50n], [150n, 50n])).to.equal(0.5);
  });

  it("is undefined for a total near zero", () => {
    expect(fairnessIndex([1000n, -999n], [5n, 5n])).to.be.null;
    expect(fairnessIndex([5n, 5n], [0n, 0n])).to.be.null;
  });
});
