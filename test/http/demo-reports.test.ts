import { expect } from "chai";
import { parseDay } from "../../server/core/calendar.ts";
import { sum } from "../../server/core/units.ts";
import { auditOf } from "../support/communities.ts";
import { reportedCommunity, reportOf, threePoints } from "../support/grid-reports.ts";
import { serviceFor } from "../support/service.ts";

describe("a demo of a community that is billed as its grid operator reports", () => {
  it("bills the days after the last report, sharing all that both sides allow", async () => {
    const folder = reportedCommunity({ "june.csv": reportOf(threePoints(), "2026-06-01", 1) });
    const service = await serviceFor(folder, { demo: true });
    try {
      const moved = await service.api.ok("demoNextDay", { body: { days: 2 } });
      expect(moved).to.include({ lastSettled: "2026-06-03" });
      const { oracle } = service.live;
      expect((await auditOf(oracle)).faults).to.eql([]);

      const flows = oracle.community.members.map(
        (one) => one.readingsOn(parseDay("2026-06-03")).flows,
      );
      const atNoon = (side, field) => sum(flows.map((each) => each[side][field][48]));
      const mostWh = Math.min(atNoon("import", "meteredWh"), atNoon("export", "meteredWh"));
      expect(mostWh).to.be.above(0);
      for (const side of ["import", "export"]) {
        expect(atNoon(side, "reportedWh")).to.be.closeTo(mostWh, 1);
      }
    } finally {
      await service.close();
    }
  });
});
