import { expect } from "chai";
import { study } from "../../server/studies/equilibrium.ts";
import { stepPrices } from "../../server/studies/equilibrium/epsilon-step.ts";
import { generationCost, play } from "../../server/studies/equilibrium/scenario.ts";

const home = (beta, kwh) => ({ beta: Array(12).fill(beta), generation: Array(12).fill(kwh) });

describe("equilibrium study", () => {
  let result;
  before(async () => {
    result = await study({ quick: true, seed: 1 });
  });
  const finding = (words) => result.findings.find(({ claim }) => claim.includes(words));

  it("gives finite figures and full charts", () => {
    expect(result.findings.every(({ measured }) => Number.isFinite(measured.mean))).to.be.true;
    for (const { x, series } of result.charts) {
      for (const { values } of series) {
        expect(values.filter(Number.isFinite)).to.have.length(x.length);
      }
    }
  });

  it("agrees with what an independent solver found on another draw", () => {
    expect(finding("30%, without batteries").measured.mean).to.be.closeTo(63, 8);
    expect(finding("30%, with 10 kWh").measured.mean).to.be.closeTo(79, 12);
    expect(finding("25%, without batteries (grid cost γ").measured.mean).to.be.closeTo(26, 6);
    expect(finding("25%, with 10 kWh batteries (grid cost γ").measured.mean).to.be.closeTo(2, 2);
    expect(finding("25%, with 10 kWh batteries (grid cost γ").reproduces).to.be.false;
  });

  it("finds that the ε-step rule reaches the same prices, but not exponentially", () => {
    expect(finding("ends at the equilibrium").reproduces).to.be.true;
    expect(finding("exponentially").reproduces).to.be.false;
  });

  it("gives two like members the grid loads of the closed form", () => {
    // A kWh from the grid is worth 0.8·(0.6 − 0.2·0.8·l). It costs a member 3γl, and both 4γl.
    const scenario = { homes: [home(0.6, 0), home(0.6, 0)], gamma: 0.15, batteryKwh: 0 };
    expect(play(scenario, "exchange").gridLoad[0]).to.be.closeTo((2 * 0.48) / 0.578, 1e-5);
    expect(play(scenario, "social optimum").gridLoad[0]).to.be.closeTo((2 * 0.48) / 0.728, 1e-4);
  });

  it("measures welfare against both of the paper's grid costs", () => {
    // As above, each of two members takes l from the grid in each of 12 hours, and uses 0.8·l.
    const scenario = { homes: [home(0.6, 0), home(0.6, 0)], gamma: 0.15, batteryKwh: 0 };
    const l = 0.48 / 0.578;
    const utility = 2 * (0.6 * 0.8 * l - 0.1 * (0.8 * l) ** 2);
    const { welfare } = play(scenario, "exchange");
    expect(welfare["L² + 1"]).to.be.closeTo(12 * (utility - (2 * l) ** 2 - 1), 1e-3);
    expect(welfare["γ·L²"]).to.be.closeTo(12 * (utility - 0.15 * (2 * l) ** 2), 1e-3);
    expect([2000, 2001].map(generationCost)).to.deep.equal([4_000_001, 8_008_004]);
  });

  it("raises the price in steps until the seller offers what the buyer asks for", () => {
    // With a dear grid, the seller offers 2 − 5·(0.3 − p) and the buyer asks 5·(0.6 − p/0.9)/0.9.
    const scenario = { homes: [home(0.3, 2), home(0.6, 0)], gamma: 1e6, batteryKwh: 0 };
    const { prices, rounds } = stepPrices(scenario, 0.01);
    expect(prices[0]).to.be.closeTo(0.26, 1e-12); // They meet at 0.2536.
    expect(rounds).to.equal(27);
  });
});
