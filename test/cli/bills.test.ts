import { expect } from "chai";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { daysBetween, parseDay } from "../../server/core/calendar.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { shapleyAccuracyWh } from "../../server/mechanisms/sharing/shapley/shares.ts";
import { slotsOf } from "../../server/mechanisms/sharing/slots.ts";
import { previewBills } from "../../server/reports/bills/preview.ts";
import { commonwatt } from "../support/cli.ts";
import { edit, jsonOf, workedExample } from "../support/communities.ts";
import { describeWithSharedData, sharedPath } from "../support/shared-data.ts";

const periodsOf = (folder) => JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"));
const ROUNDING_PER_DAY = 0.00001;

/** What the stated Shapley accuracy is worth to one member over these days. */
function shapleyAllowance(community, days) {
  let allowance = 0;
  for (const day of days) {
    const readings = community.members.map((member) => member.readingsOn(day).netWh);
    for (const { netWh, sharedWh, spreadMicros } of slotsOf(community.tariffOn(day), readings)) {
      if (sharedWh > 0) allowance += (shapleyAccuracyWh(netWh) * spreadMicros) / 1e9;
    }
  }
  return allowance;
}

function expectBills({ members }, expected, within) {
  expect(members.map(({ id }) => id)).to.have.members(Object.keys(expected));
  for (const { id, bill } of members) expect(Number(bill), id).to.be.closeTo(expected[id], within);
}

describe("commonwatt bills", () => {
  it("prints the worked example's Shapley bills beside the plain tariff", async () => {
    const { status, stdout } = await commonwatt(["bills", workedExample()]);
    expect(status).to.equal(0);
    expect(stdout).to.match(/seller .* -0\.43 .* -0\.20 .* 0\.23/);
    expect(stdout).to.match(/Total .* 0\.60 .* 1\.00 .* 0\.40/);
  });

  it("leaves a member out of a slot whose reading is missing, and says so", async () => {
    const folder = workedExample();
    edit(join(folder, "large.csv"), (text) => text.replace("2025-06-02T12:00,3,0\n", ""));
    const result = await jsonOf(["bills", folder]);
    // The seller and the small buyer halve the 0.20 that their one kWh saves.
    expectBills(result, { seller: -0.3, small: 0.2, large: 0 }, 0);
    expect(result.provisional).to.deep.equal([{ day: "2025-06-02", members: ["large"] }]);
  });
});

describeWithSharedData("bills for the reference communities", () => {
  for (const name of ["fontana", "ten-homes", "hundred-homes"]) {
    it(`match every rule and period of ${name}`, async () => {
      const folder = sharedPath("communities", name);
      const community = await loadCommunity(folder);
      expect(periodsOf(folder)).not.to.be.empty;
      for (const { from, to, bills } of periodsOf(folder)) {
        const days = daysBetween(parseDay(from), parseDay(to));
        for (const [sharing, expected] of Object.entries(bills)) {
          const accuracy = sharing === "shapley" ? shapleyAllowance(community, days) : 0;
          const result = await previewBills({ ...community, sharing }, days);
          expectBills(result, expected, ROUNDING_PER_DAY * days.length + accuracy);
        }
      }
    });
  }

  it("match from the command line on the day of 92 slots", async () => {
    const folder = sharedPath("communities", "ten-homes");
    const { from, to, bills } = periodsOf(folder).find(({ slots }) => slots === 92);
    const result = await jsonOf([
      "bills",
      folder,
      "--from",
      from,
      "--to",
      to,
      "--sharing",
      "mid-market",
    ]);
    expectBills(result, bills["mid-market"], ROUNDING_PER_DAY);
  });
});
