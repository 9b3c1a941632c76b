import { expect } from "chai";
import fc from "fast-check";
import { ITEM_KEYS } from "../../server/core/statement.ts";
import { chargesOf, joinCharges } from "../../server/reports/statements/charges.ts";
import { amountsOf, noFigures } from "../../server/reports/statements/figures.ts";

function amounts(micros) {
  const figures = noFigures();
  for (const [item, each] of Object.entries(micros)) {
    figures.items[item] = { wh: 1000, micros: BigInt(each) };
  }
  return amountsOf(figures);
}

const termsWith = (charges, credits, more) => ({
  vat: { charges: { percent: charges }, credits: { percent: credits } },
  ...{ memberFee: "0.000000", pointFee: "0.000000", points: 1, ...more },
});
const priced = (period, terms, more) =>
  chargesOf({ period: amounts(period), corrections: [], months: 1, terms, termsOf() {}, ...more });
const cents = (amount) => Math.round(Number(amount) * 100) + 0;
const added = (list) => list.reduce((total, amount) => total + cents(amount), 0);

describe("charges in cents", () => {
  it("tax each side at its rate, and fixed fees as charges", () => {
    const terms = termsWith(20, 13, { memberFee: "2.500000", pointFee: "0.400000", points: 2 });
    const charges = priced({ fromGrid: 10_004_000, toNeighbours: -30_000_000 }, terms);
    expect(charges.taxes).to.eql([
      { percent: 20, base: "13.300000", amount: "2.660000" },
      { percent: 13, base: "-30.000000", amount: "-3.900000" },
    ]);
    expect(charges).to.include({ net: "-16.700000", vat: "-1.240000", gross: "-17.940000" });
  });

  it("give a cent that is left over to the line that lost most by rounding", () => {
    const { lines } = priced(
      { fromGrid: 13_000, fromNeighbours: 14_900, fees: 12_000 },
      termsWith(0, 0),
    );
    expect(lines.map(({ net }) => cents(net))).to.eql([1, 2, 1]);
  });

  it("tax a correction at the rate with which its month was invoiced", () => {
    const corrections = [{ day: "2025-05-03", ...amounts({ fromGrid: 1_000_000 }) }];
    const more = { corrections, termsOf: () => termsWith(16, 0) };
    expect(priced({ fromGrid: 1_000_000 }, termsWith(19, 0), more).vat).to.equal("0.350000");
  });

  it("always add up, and stay within a cent of what was posted", () => {
    const posted = fc.dictionary(
      fc.constantFrom(...ITEM_KEYS),
      fc.integer({ min: -1e8, max: 1e8 }),
    );
    const percent = fc.constantFrom(0, 5.5, 8.1, 19, 20);
    const member = fc.tuple(posted, posted, percent, percent);
    const property = fc.property(fc.array(member, { minLength: 1, maxLength: 4 }), (members) => {
      const all = members.map(([period, earlier, charges, credits]) => {
        const corrections = [{ day: "2025-05-03", ...amounts(earlier) }];
        const own = priced(period, termsWith(charges, credits), { corrections });
        const micros = [...Object.values(period), ...Object.values(earlier)].reduce(
          (a, b) => a + b,
          0,
        );
        expect(Math.abs(cents(own.net) * 10_000 - micros)).to.be.at.most(5000);
        for (const line of own.lines) expect(Math.abs(line.net - line.posted)).to.be.below(0.01);
        for (const { base, percent, amount } of own.taxes) {
          expect(Number(amount)).to.be.closeTo((base * percent) / 100, 0.005001);
        }
        return own;
      });
      const joined = joinCharges(all);
      expect(cents(joined.gross)).to.equal(added(all.map(({ gross }) => gross)));
      for (const { lines, taxes, energy, corrections, fixedFees, net, vat, gross } of [
        ...all,
        joined,
      ]) {
        expect(added(lines.map((line) => line.net))).to.equal(cents(net));
        expect(added(taxes.map(({ base }) => base))).to.equal(cents(net));
        expect(added([energy, corrections, fixedFees, vat])).to.equal(cents(gross));
      }
    });
    fc.assert(property);
  });
});
