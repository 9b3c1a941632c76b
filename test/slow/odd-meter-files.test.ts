import { expect } from "chai";
import { readFileSync } from "node:fs";
import { summariseMeter } from "../../server/meters/summary.ts";
import { commonwatt } from "../support/cli.ts";
import { describeWithSharedData, sharedPath } from "../support/shared-data.ts";
import { refusal } from "../meters/fixtures.ts";

const REFUSALS = {
  "linz-last-end-months-later.csv": /:97: .*200 days/,
  "mscons.txt": /EDIFACT MSCONS/,
};

describeWithSharedData("made-up files with the oddities of real ones", () => {
  const pathOf = (name) => sharedPath("faults/files", name);
  const entries = Object.entries(JSON.parse(readFileSync(pathOf("expected.json"), "utf8")));

  for (const [name, { timezone, meterId, mayAskFor, note, ...totals }] of entries) {
    if (!timezone) continue;
    it(`${name}: ${note}`, () => {
      const file = { name, bytes: readFileSync(pathOf(name)) };
      const summarise = (more) => summariseMeter(file, { timezone, meterId, ...more });
      if (REFUSALS[name]) return void expect(refusal(summarise)).to.match(REFUSALS[name]);
      try {
        expect(summarise()).to.include(totals);
      } catch (error) {
        if (!mayAskFor || error.doubt?.advice[0].setting !== mayAskFor) throw error;
        expect(summarise({ values: "cumulative" })).to.include(totals);
      }
    });
  }

  for (const [name, { community, bill, note }] of entries.filter(([, { bill }]) => bill)) {
    it(`${name}: ${note}`, async () => {
      const { stdout } = await commonwatt(["bills", pathOf(community), "--json"]);
      expect(Number(JSON.parse(stdout).total.bill)).to.be.closeTo(bill, 1e-5);
    });
  }
});
