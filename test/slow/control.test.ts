import { expect } from "chai";
import { outcomeOf, shareOfOptimum, varied } from "../../scripts/bench/control-cases.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { simulateBatteries } from "../../server/community/simulate-batteries.ts";
import { daysBetween } from "../../server/core/calendar.ts";
import { previewBills } from "../../server/reports/bills/preview.ts";
import { jsonOf } from "../support/communities.ts";
import { scratchFolder } from "../support/scratch.ts";
import { describeWithSharedData, sharedPath } from "../support/shared-data.ts";

async function load(name) {
  const community = await loadCommunity(sharedPath("communities", name));
  return { community, days: daysBetween(community.period.first, community.period.last) };
}

describeWithSharedData("coordinated control, on real readings", () => {
  // The costs under self-consumption come from trials outside this code.
  for (const [name, own, most] of [
    ["fontana", 19_963, 15_800],
    ["ten-homes", 330.89, 310],
  ]) {
    it(`brings ${name} below ${most}, and every member pays less than under self-consumption`, async () => {
      const { community, days } = await load(name);
      const billsUnder = async (strategy) =>
        previewBills((await simulateBatteries(community, strategy, days)).community, days);
      const [before, after] = [
        await billsUnder("self-consumption"),
        await billsUnder("coordinated"),
      ];
      expect(Number(before.total.bill)).to.be.closeTo(own, own / 10_000);
      expect(Number(after.total.bill)).to.be.at.most(most);
      after.members.forEach(({ id, bill }, at) => {
        expect(Number(bill), id).to.be.below(Number(before.members[at].bill));
      });
    });
  }

  it("keeps fontana near an import limit, which charging never passes", async () => {
    const { community, days } = await load("fontana");
    const outcome = await outcomeOf({ ...community, importLimitKw: 34 }, "coordinated", days);
    expect(outcome.cost).to.be.at.most(15_900);
    expect(outcome.aboveLimitKwh).to.be.at.most(100);
    expect(outcome.chargingAboveLimit).to.equal(0);
  });

  it("wins 85% of the optimum's gain with unequal batteries and daily prices", async () => {
    const { community, days } = await load("fontana");
    expect(await shareOfOptimum(varied(community, 31), days.slice(0, 180))).to.be.within(0.85, 1);
  });

  for (const market of ["none", "equilibrium"]) {
    it(`settles in two runs with market ${market}, and passes the audit`, async () => {
      const folder = sharedPath("communities/fontana");
      const state = scratchFolder();
      const period = (from, to) => ["--from", `2016-09-0${from}`, "--to", `2016-09-0${to}`];
      const flags = ["--batteries", "coordinated"];
      const run = (...days) =>
        jsonOf(["run", folder, ...flags, "--market", market, "--state", state, ...period(...days)]);
      await run(1, 2);
      await run(3, 4);
      const all = await run(1, 4);
      expect(Object.values(all.chain.gas)).to.eql([0, 0, 0, 0]);
      const preview = await jsonOf(["bills", folder, ...flags, ...period(1, 4)]);
      expect(all.total.gridOnly).to.equal(preview.total.gridOnly);
      expect(Number(all.total.bill)).to.be.closeTo(Number(preview.total.bill), 0.01);
      if (market === "none") expect(all.members).to.eql(preview.members);
      else expect(all.trades.count).to.be.above(0);
      expect(await jsonOf(["audit", "--state", state])).to.deep.include({ ok: true, days: 4 });
    }).timeout(600_000);
  }
});
