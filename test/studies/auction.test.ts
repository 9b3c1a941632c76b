import { expect } from "chai";
import { sum } from "../../server/core/units.ts";
import { study } from "../../server/studies/auction.ts";
import { playYear } from "../../server/studies/auction/year.ts";

/** One day on which only the first hour counts. */
function microgrid(actualWh, forecastWh, demandWh = 100_000) {
  const day = (wh) => [wh, ...new Array(23).fill(0)];
  return { demandWh, netWh: { actual: day(actualWh), "day-ahead": day(forecastWh) } };
}

describe("the auction study", () => {
  it("saves the tariff's spread on each kWh traded, and scores it", () => {
    const pair = [microgrid(3000, 3000), microgrid(-2000, -2000)];
    expect(playYear(pair, { gates: [] }, 1).netCost).to.be.closeTo(3 * 0.3 - 2 * 0.08, 1e-9);
    const outcome = playYear(pair, { gates: ["day-ahead"] }, 1);
    expect(outcome.tradedKwh).to.equal(2);
    expect(outcome.netCost).to.be.closeTo(0.3, 1e-9);
    expect(outcome.score).to.be.closeTo(outcome.tradedCost * 0.6 * 100 * 0.3, 1e-9);
  });

  it("settles a wrong forecast with the grid", () => {
    const pair = [microgrid(0, 1000), microgrid(0, -1000)];
    expect(playYear(pair, { gates: ["day-ahead"] }, 1).netCost).to.be.closeTo(0.3 - 0.08, 1e-9);
  });

  it("keeps a microgrid without funds out of the auction", () => {
    const pair = [microgrid(1000, 1000, 1000), microgrid(-1000, -1000)];
    expect(playYear(pair, { gates: ["day-ahead"] }, 1).tradedKwh).to.equal(0);
  });

  it("measures every claim in a quick run, the same way each time", async () => {
    const result = await study({ quick: true, seed: 1 });
    const claims = result.findings.map((finding) => finding.claim).join("\n");
    for (const claimed of ["12%", "36%", "46%", "five", "32%", "87%", "score V"]) {
      expect(claims).to.include(claimed);
    }
    for (const { measured } of result.findings) expect(measured.mean).to.be.finite;
    for (const { x, series } of result.charts) {
      for (const { values } of series) {
        expect(values).to.have.length(x.length);
        expect(sum(values)).to.be.finite;
      }
    }
    // No kWh can be cheaper than the export price, 0.08 against 0.30.
    expect(result.findings[1].measured.mean).to.be.within(0.01, 100 * (1 - 0.08 / 0.3));
    expect(await study({ quick: true, seed: 1 })).to.deep.equal(result);
  });
});
