import { expect } from "chai";
import fc from "fast-check";
import {
  formatMoney,
  microsDown,
  microsUp,
  parseMoney,
  showMoney,
} from "../../server/core/units.ts";

describe("money", () => {
  it("is written with six places, and never as minus zero", () => {
    expect(formatMoney(-1_250_000n)).to.equal("-1.250000");
    expect(formatMoney(7n)).to.equal("0.000007");
    expect([-4999n, -5000n, 1_234_565_000n].map(showMoney)).to.eql(["0.00", "-0.01", "1,234.57"]);
  });

  it("reads back what it writes", () => {
    fc.assert(fc.property(fc.bigInt(), (micros) => parseMoney(formatMoney(micros)) === micros));
  });

  it("rounds the way its name says, on both sides of zero", () => {
    fc.assert(
      fc.property(fc.bigInt(-(10n ** 6n), 10n ** 6n), (nanos) => {
        expect(Number(microsDown(nanos))).to.equal(Math.floor(Number(nanos) / 1000));
        expect(Number(microsUp(nanos))).to.equal(Math.ceil(Number(nanos) / 1000) + 0);
      }),
    );
  });
});
