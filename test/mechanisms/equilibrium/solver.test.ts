import { expect } from "chai";
import fc from "fast-check";
import { readdirSync, readFileSync } from "node:fs";
import { addHome, solveCentrally } from "../../../scripts/bench/central-problem.ts";
import { QuadraticProgram } from "../../../scripts/bench/quadratic-program.ts";
import { sum } from "../../../server/core/units.ts";
import { gameOf } from "../../../server/community/equilibrium-case.ts";
import {
  exchangePrice,
  partsIn,
  solveGame,
} from "../../../server/mechanisms/markets/equilibrium/solve.ts";
import { randomCase } from "../../support/exchange-cases.ts";
import { describeWithSharedData, sharedPath } from "../../support/shared-data.ts";

const solve = (content, maxRounds = 300) => solveGame(gameOf(content), maxRounds);
const forCases = (numRuns, check) => {
  fc.assert(
    fc.property(fc.noBias(fc.nat()), (seed) => check(randomCase(seed))),
    { seed: 3, numRuns, endOnFailure: true },
  );
};

/** What a member gains by SCS's best deviation from a solution, at its prices and others' grid load. */
function gainByDeviating(content, { parts, schedules }, index) {
  const { gridBase, gridSlope, feedIn, gridEfficiency, peerEfficiency, fee } = content;
  const member = content.members[index];
  const program = new QuadraticProgram();
  const { uses } = addHome(program, member);
  let payoff = 0;
  for (const [slot, balance] of uses.entries()) {
    const all = partsIn(parts, slot);
    const own = all[index];
    const buyPrices = all.flatMap(({ sellPrice }, seller) => {
      if (typeof peerEfficiency === "number") return [(sellPrice + fee) / peerEfficiency];
      return seller === index ? [] : [(sellPrice + fee) / peerEfficiency[index][seller]];
    });
    const buyPrice = Math.min(10, ...buyPrices);
    const gridPrice =
      gridBase[slot] + gridSlope[slot] * (sum(all.map(({ grid }) => grid)) - own.grid);
    // Every flow is capped far above its use, so that rounding in a price cannot pay without limit.
    const flow = (linear, quadratic = 0) => program.variable({ max: 300, linear, quadratic });
    balance.push(
      [flow(own.sellPrice), 1],
      [flow(feedIn[slot]), 1],
      [flow(-buyPrice), -1],
      [flow(-gridPrice, gridSlope[slot]), -gridEfficiency],
    );
    program.equate(balance, member.generation[slot]);

    const load = schedules[index].load[slot];
    const short = own.net - (gridEfficiency * own.grid + own.received - own.sold - own.exported);
    payoff += member.beta[slot] * load - member.zeta * load ** 2;
    payoff += own.sellPrice * own.sold + feedIn[slot] * own.exported - buyPrice * own.received;
    payoff -= (gridPrice + gridSlope[slot] * own.grid) * own.grid + own.value * short;
  }
  return program.maximise(1e-8).objective - payoff;
}

describe("the exchange game's solver", () => {
  it("finds the price at which a seller's and a buyer's demand meet", () => {
    // The loads 5·(0.5 − p) and 5·(0.7 − p) add up to the 4 kWh generated at p = 0.2.
    const member = (beta, kwh) => ({
      beta: [beta],
      zeta: 0.1,
      minLoad: [0],
      maxLoad: [9],
      generation: [kwh],
    });
    const terms = {
      gridBase: [0.3],
      gridSlope: [0],
      feedIn: [0.1],
      gridEfficiency: 1,
      peerEfficiency: 1,
    };
    const { parts, schedules, potential } = solve({
      ...terms,
      members: [member(0.5, 4), member(0.7, 0)],
    });
    expect(exchangePrice(partsIn(parts, 0))).to.be.closeTo(0.2, 1e-6);
    expect(schedules[1].load[0]).to.be.closeTo(2.5, 1e-5);
    expect(potential).to.be.closeTo(0.525 + 1.125, 1e-6);
  });

  it("reaches SCS's optimum of the potential, and its loads where they are unique", () => {
    forCases(80, (content) => {
      const [ours, theirs] = [solve(content), solveCentrally(content, 1e-8)];
      expect(ours.converged).to.be.true;
      expect(ours.potential).to.be.closeTo(
        theirs.potential,
        1e-6 * (1 + Math.abs(theirs.potential)),
      );
      for (const [index, { zeta }] of content.members.entries()) {
        if (zeta === 0) continue;
        theirs.load[index].forEach((kwh, slot) =>
          expect(ours.schedules[index].load[slot]).to.be.closeTo(kwh, 0.005),
        );
      }
    });
  });

  it("certifies that nobody gains by deviating, and SCS finds no such deviation", () => {
    forCases(40, (content) => {
      const solution = solve(content);
      expect(solution.certificate.maxGain).to.be.below(1e-4);
      expect(solution.certificate.maxImbalance).to.be.below(1e-4);
      for (const index of content.members.keys()) {
        expect(gainByDeviating(content, solution, index)).to.be.within(
          -1e-4,
          solution.certificate.maxGain + 1e-5,
        );
      }
    });
  });

  it("gives a certificate that still bounds the gain when it is cut short", () => {
    let caught = 0;
    forCases(40, (content) => {
      const solution = solve(content, 3);
      const gain = Math.max(
        ...content.members.map((_, index) => gainByDeviating(content, solution, index)),
      );
      expect(solution.certificate.maxGain).to.be.at.least(gain - 1e-5);
      if (gain > 0.001) caught += 1;
      if (gain > 0.001) expect(solution.converged).to.be.false;
    });
    expect(caught).to.be.above(10);
  });

  it("sells just what is bought, and keeps every member's limits", () => {
    forCases(200, (content) => {
      const { parts, schedules } = solve(content);
      for (const slot of typeof content.peerEfficiency === "number" ? content.feedIn.keys() : []) {
        const unsold = partsIn(parts, slot).map(
          ({ sold, received }) => sold - received / content.peerEfficiency,
        );
        expect(sum(unsold)).to.be.closeTo(0, 1e-7);
      }
      for (const [index, { minLoad, maxLoad, battery, deferrable }] of content.members.entries()) {
        const { load, deferred, draw } = schedules[index];
        load.forEach((kwh, slot) =>
          expect(kwh).to.be.within(minLoad[slot] - 1e-12, maxLoad[slot] + 1e-12),
        );
        const inWindow = [...deferred].slice(deferrable?.from, deferrable?.to);
        expect(sum(inWindow)).to.be.closeTo(deferrable?.energy ?? 0, 1e-8);
        expect(Math.max(...deferred)).to.be.at.most((deferrable?.maxPerSlot ?? 0) + 1e-12);
        expect(Math.max(...draw.map(Math.abs))).to.be.at.most((battery?.maxPerSlot ?? 0) + 1e-9);
      }
    });
  });

  it("takes under 20 rounds on average", () => {
    const rounds = Array.from({ length: 100 }, (_, seed) => solve(randomCase(seed)).rounds);
    expect(sum(rounds) / rounds.length).to.be.below(20);
  });

  it("converges as well in a currency whose prices are a thousand times higher", () => {
    const times = (series) => series.map((price) => 1000 * price);
    forCases(40, (content) => {
      const dear = solve({
        ...content,
        gridBase: times(content.gridBase),
        gridSlope: times(content.gridSlope),
        feedIn: times(content.feedIn),
        fee: 1000 * content.fee,
        members: content.members.map((one) => ({
          ...one,
          beta: times(one.beta),
          zeta: 1000 * one.zeta,
        })),
      });
      expect(dear.converged).to.be.true;
      expect(dear.potential / 1000).to.be.closeTo(solve(content).potential, 1e-4);
    });
  });
});

describeWithSharedData("the reference equilibria", () => {
  for (const name of readdirSync(sharedPath("reference"))) {
    it(`meets ${name} within 35 rounds`, () => {
      const content = JSON.parse(readFileSync(sharedPath("reference", name), "utf8"));
      const { converged, potential, parts, schedules } = solve(content, 35);
      // The large case has only the potential that SCS reached.
      const { expected = { potential: 2794.705 } } = content;
      expect(converged).to.be.true;
      expect(potential / expected.potential).to.be.closeTo(1, 1e-5);
      if (!expected.price) return;

      const alone = solve({ ...content, fee: 1000 }).parts[0];
      for (const [slot, price] of expected.price.entries()) {
        if (price !== null) expect(exchangePrice(partsIn(parts, slot))).to.be.closeTo(price, 0.001);
        expect(parts[0][slot].gridLoad).to.be.closeTo(expected.gridLoad[slot], 0.005);
        expect(alone[slot].gridLoad).to.be.closeTo(expected.gridLoadWithoutExchange[slot], 0.005);
        schedules.forEach(({ load }, at) =>
          expect(load[slot]).to.be.closeTo(expected.load[at][slot], 0.005),
        );
      }
    });
  }
});
