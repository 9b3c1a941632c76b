import { expect } from "chai";
import fc from "fast-check";
import { sharesByConvolution } from "../../../scripts/bench/shapley-references.ts";
import { sum } from "../../../server/core/units.ts";
import { seededRandom } from "../../../server/mechanisms/random.ts";
import { valuesByHarmonics } from "../../../server/mechanisms/sharing/shapley/harmonics.ts";
import { shapleyShares } from "../../../server/mechanisms/sharing/shapley/shares.ts";
import { shapleyByEnumeration } from "../../support/enumeration.ts";

const sharedWh = (nets) => (sum(nets.map(Math.abs)) - Math.abs(sum(nets))) / 2;
const anyNets = fc.array(
  fc.integer({ min: -900, max: 900 }).filter((net) => net !== 0),
  { minLength: 4, maxLength: 12, size: "max" },
);

function expectClose(actual, expected, within) {
  expect(actual).to.have.length(expected.length);
  actual.forEach((value, member) => expect(value).to.be.closeTo(expected[member], within));
}

describe("Shapley shares of a slot", () => {
  const forAll = (check) => fc.assert(fc.property(anyNets, check), { numRuns: 40, seed: 3 });

  it("by harmonics equal those by enumeration", () => {
    forAll((nets) => {
      expectClose(
        valuesByHarmonics(nets, 0.01),
        shapleyByEnumeration(nets, (own) => Math.abs(sum(own))),
        0.01,
      );
    });
  });

  it("by convolution, the reference for many members, equal those by enumeration", () => {
    forAll((nets) =>
      expectClose(sharesByConvolution(nets), shapleyByEnumeration(nets, sharedWh), 1e-8),
    );
  });

  const readings = {
    "ordinary homes": (random) => random.int(-600, 600),
    "a few Wh": (random) => random.int(-3, 3),
    "coarse meters among fine ones": (random, at) => 100 * random.int(-8, 8) + (at % 9 ? 0 : 3),
    "two kinds of identical member": (_, at) => (at % 2 ? 701 : -499),
    "nearly identical members": (random, at) => (at % 2 ? 500 : -500) + random.int(-2, 2),
    "one seller": (random, at) => (at === 0 ? -4000 : random.int(1, 400)),
    "a few large members among tiny ones": (random, at) =>
      at < 6 ? (-1) ** at * random.int(1000, 3000) : random.int(-3, 3),
  };
  for (const [kind, draw] of Object.entries(readings)) {
    it(`are within 0.01 Wh with ${kind}`, () => {
      const random = seededRandom(7);
      for (const length of [24, 32, 70]) {
        const nets = Array.from({ length }, (_, at) => draw(random, at));
        expectClose(shapleyShares(nets), sharesByConvolution(nets), 0.01);
      }
    });
  }

  it("are within a 100,000th of the largest reading with a plant and a factory among homes", () => {
    const random = seededRandom(8);
    const nets = [-60_000, 45_000, ...Array.from({ length: 30 }, () => random.int(-500, 800))];
    expectClose(shapleyShares(nets), sharesByConvolution(nets), 0.6);
  });

  it("add up to the shared energy for 1,000 members, and grow with a member's energy", () => {
    const random = seededRandom(9);
    const nets = Array.from({ length: 1000 }, () => random.int(-900, 900)).sort((a, b) => a - b);
    const shares = shapleyShares(nets);
    expect(sum(shares)).to.be.closeTo(sharedWh(nets), 1e-3);
    for (let at = 1; at < nets.length; at++) {
      if (nets[at - 1] >= 0) expect(shares[at]).to.be.at.least(shares[at - 1]);
      if (nets[at] <= 0) expect(shares[at]).to.be.at.most(shares[at - 1]);
    }
  });
});
