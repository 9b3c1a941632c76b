import { expect } from "chai";
import fc from "fast-check";
import { Exchanges } from "../../../server/mechanisms/markets/equilibrium/exchanges.ts";
import { marginalValues } from "../../../server/mechanisms/markets/equilibrium/iteration.ts";
import { Responder } from "../../../server/mechanisms/markets/equilibrium/response.ts";
import { startTrail } from "../../../server/mechanisms/markets/equilibrium/stiffness.ts";
import { balanceWithTies } from "../../../server/mechanisms/markets/equilibrium/tied-balance.ts";
import { findTies } from "../../../server/mechanisms/markets/equilibrium/ties.ts";
import { seededRandom } from "../../../server/mechanisms/random.ts";

function termsOf(changes) {
  const flat = { gridBase: 0.3, gridSlope: 0, ownSlope: 0, feedIn: 0.05, fee: 0 };
  return { ...flat, gridEfficiency: 1, peerEfficiency: 1, ...changes };
}

function exchangesOf(terms, intercept, stiffness) {
  const { quoted } = startTrail(intercept.length, 1);
  const exchanges = new Exchanges(terms, Float64Array.from(stiffness), quoted);
  exchanges.intercept.set(intercept);
  return exchanges;
}

/** The slots of each tie in one member's answer to these prices. */
function tiesAt(price, more) {
  const all = (value) => price.map(() => value);
  const home = { beta: all(1), zeta: all(1), minLoad: all(0), maxLoad: all(1), generation: all(0) };
  const quote = { price, anchor: all(0), stiffness: all(0.1) };
  const { net } = new Responder({ ...home, ...more }).respond(quote);
  const trail = startTrail(price.length, 0.3);
  trail.quoted.value.set(price);
  trail.answered.net.set(net);
  trail.answered.value.set(marginalValues(quote, net));
  return findTies(trail, 1).map(({ places }) => places);
}

describe("ties in the price rounds", () => {
  const prices = [0.2, 0.21, 0.4, 0.22, 0.41];

  it("are the slots over which a deferrable load is spread", () => {
    const deferrable = { energy: 2, maxPerSlot: [5, 5, 5, 5, 5] };
    expect(tiesAt(prices, { deferrable })).to.deep.equal([[0, 1, 3]]);
  });

  it("are the slots in which a battery charges, and those in which it discharges", () => {
    const size = { capacity: 20, initial: 10, maxPerSlot: 9 };
    const battery = { ...size, chargeEfficiency: 0.9, dischargeEfficiency: 0.9 };
    expect(tiesAt(prices, { battery })).to.deep.equal([
      [0, 1, 3],
      [2, 4],
    ]);
  });

  it("are not found where nothing moves energy between slots", () => {
    expect(tiesAt(prices, {})).to.deep.equal([]);
  });

  it("hold their total in the balance, and move energy to the cheaper slot", () => {
    // Both lines pass through 1 kWh at 0.35, and fall by 0.1 a kWh. With a shift s, the grid's prices
    // give 2.5 + 10s and 1.5 + 10s kWh. The excess, 2 + 20s + 5s, is zero at s = −0.08.
    const terms = [termsOf({ gridBase: 0.2 }), termsOf({ gridBase: 0.3 })];
    const exchanges = exchangesOf(terms, [0.45, 0.45], [0.1, 0.1]);
    const balance = () =>
      balanceWithTies(exchanges, [{ places: [0, 1], give: 5 }], Float64Array.of(1, 1));
    // From the opening prices, the search stops near the answer. The next round starts from there.
    balance();
    expect(exchanges.quoted.net[0]).to.be.closeTo(1.7, 0.02);
    exchanges.intercept.fill(0.45);
    balance();
    expect(exchanges.quoted.net[0]).to.be.closeTo(1.7, 1e-9);
    expect(exchanges.quoted.net[1]).to.be.closeTo(0.7, 1e-9);
  });

  it("rest on sensitivities that a second balance bears out", () => {
    const RISE = 1e-7;
    const check = (seed) => {
      const random = seededRandom(seed);
      const slope = random.int(0, 1) * random.uniform(0.001, 0.1);
      const losses = { gridEfficiency: 0.94, peerEfficiency: 0.9, fee: 0.01 };
      const terms = termsOf({ gridSlope: slope, ownSlope: slope, ...losses });
      const each = (min, max) => Array.from({ length: 8 }, () => random.uniform(min, max));
      const exchanges = exchangesOf([terms], each(-0.2, 0.8), each(0.01, 0.1));
      exchanges.balance();
      const before = exchanges.quoted.net.slice();
      const { give, pulls } = { give: new Float64Array(8), pulls: new Float64Array(16) };
      before.forEach((_, member) => exchanges.writeSensitivity(member, { give, pulls }, member));

      exchanges.intercept[0] += RISE;
      exchanges.balance();
      exchanges.quoted.net.forEach((net, member) => {
        const takenBack = pulls[2 * member] * pulls[0] + pulls[2 * member + 1] * pulls[1];
        const foretold = (member === 0 ? give[0] : 0) - takenBack;
        expect((net - before[member]) / RISE).to.be.closeTo(foretold, 0.05);
      });
    };
    fc.assert(fc.property(fc.noBias(fc.nat()), check), { numRuns: 200 });
  });
});
