import { expect } from "chai";
import { study } from "../../server/studies/nearest.ts";

describe("nearest study", () => {
  let result;
  before(async () => {
    result = await study({ quick: true, seed: 1 });
  });
  const finding = (words) => result.findings.find(({ claim }) => claim.includes(words));

  it("gives finite figures and full charts, the same for the same seed", async () => {
    expect(result.findings.every(({ measured }) => Number.isFinite(measured.mean))).to.be.true;
    for (const { x, series } of result.charts) {
      for (const { values } of series) expect(values).to.have.length(x.length);
    }
    expect(await study({ quick: true, seed: 1 })).to.deep.equal(result);
  });

  it("finds that the grid pays more than members only if it pays its own bid", () => {
    expect(finding("gridPaysHighest").reproduces).to.be.true;
    expect(finding("their asks").reproduces).to.be.false;
  });

  it("finds the paper's three choices, and that a second seller meets more of the need", () => {
    for (const words of ["1 and 3", "1 and 5", "1 and 6", "Satisfaction is higher"]) {
      expect(finding(words).reproduces, words).to.be.true;
    }
  });
});
