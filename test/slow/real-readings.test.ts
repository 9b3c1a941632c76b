import { expect } from "chai";
import { readFileSync } from "node:fs";
import { jsonOf } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";
import { describeWithSharedData, sharedPath } from "../support/shared-data.ts";

describeWithSharedData("run, on real readings", () => {
  it("settles fontana's year to the bills found by enumeration, once", async () => {
    const folder = sharedPath("communities/fontana");
    const expected = JSON.parse(readFileSync(`${folder}/expected.json`, "utf8"));
    const state = scratchFolder();
    const result = await jsonOf(["run", folder, "--state", state]);
    expect(result.days).to.equal(364);
    expect(Number(result.total.bill)).to.be.closeTo(26_497.22, 0.01);
    expect(Number(result.total.gridOnly)).to.be.closeTo(28_430.21, 0.01);
    const year = expected.find(({ slots }) => slots === 364 * 24);
    for (const { id, bill } of result.members) {
      expect(Number(bill), id).to.be.closeTo(year.bills.shapley[id], 364 * 1e-5);
    }
    const again = await jsonOf(["run", folder, "--state", state]);
    expect(Object.values(again.chain.gas)).to.eql([0, 0, 0, 0]);
    expect(again.members).to.eql(result.members);
  }).timeout(600_000);

  it("trades hundred-homes by auction, and the audit replays it", async () => {
    const community = sharedPath("communities/hundred-homes");
    const state = scratchFolder();
    const period = ["--from", "2016-08-05", "--to", "2016-08-05"];
    const result = await jsonOf([
      "run",
      community,
      ...period,
      "--state",
      state,
      "--market",
      "auction",
    ]);
    expect(result.trades.count).to.be.above(100);
    const report = await jsonOf(["audit", "--state", state]);
    expect(report.checked.trades).to.equal(result.trades.count);
  });
});
