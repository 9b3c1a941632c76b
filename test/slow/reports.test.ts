// From a grid operator's report to audited bills, through the commands and through the service.
import { expect } from "chai";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { commonwatt } from "../support/cli.ts";
import {
  folderWith,
  noonPoint,
  pointId,
  reportedCommunity,
  reportOf,
  THREE_MEMBERS,
  threePoints,
} from "../support/grid-reports.ts";
import { scratchFolder } from "../support/scratch.ts";
import { seconds, serviceFor, walletIn } from "../support/service.ts";

const provisional = () => reportOf(threePoints({ 101: { grade: () => "L3" } }));

/** The first consumer gets 1 kWh at 0.12, as does the second, where the key gives them 0.5 and 1.5. */
const corrected = () =>
  reportOf([noonPoint(101, 1000, 1000), noonPoint(102, 3000, 1000), threePoints()[2]]);

describe("a community on the public grid", () => {
  it("gets from a report and two prices to audited bills, which a later report corrects", async () => {
    const [folder, state] = [scratchFolder(), scratchFolder()];
    const json = async (...args) => {
      const { status, stdout, stderr } = await commonwatt([...args, "--json"]);
      expect(status, stderr).to.equal(0);
      return JSON.parse(stdout);
    };
    const { file } = await json("init", folder, "--from", folderWith({ "z.xlsx": provisional() }));
    expect((await commonwatt(["run", folder, "--state", state])).status).to.equal(2);
    const text = readFileSync(file, "utf8").replace("FILL-IN", "0.12").replace("FILL-IN", "0.10");
    folderWith({ "community.yaml": text }, folder);
    const first = await json("run", folder, "--state", state);
    expect(first.members.map(({ bill }) => bill)).to.eql(["0.060000", "0.180000", "-0.200000"]);
    expect(first.provisional).to.eql([{ day: "2026-06-01", members: ["point-000101"] }]);

    folderWith({ "reports/a.xlsx": corrected() }, folder);
    const csv = join(folder, "differences.csv");
    const second = await json("run", folder, "--state", state, "--differences", csv);
    expect(second.members.map(({ bill }) => bill)).to.eql(["0.120000", "0.120000", "-0.200000"]);
    expect(second).to.deep.include({
      provisional: [],
      allocationCheck: { slots: 96, differing: 1 },
    });
    expect(readFileSync(csv, "utf8")).to.include(pointId(102));
    const { stdout } = await commonwatt(["bills", folder, "--differences", csv]);
    expect(stdout).to.include(`differs to ${csv}`).and.not.to.include("add --differences");
    expect(await json("audit", "--state", state)).to.include({ ok: true, days: 1 });
  });

  it("takes reports through the service, and from its folder", async () => {
    const folder = reportedCommunity({ "in/a.xlsx": reportOf(threePoints()) }, THREE_MEMBERS, [
      "in",
    ]);
    const service = await serviceFor(folder, { wall: () => seconds("2026-06-20T13:00+02:00") });
    try {
      const operator = await service.api.as(walletIn(service.state, "operator"));
      const bills = async (day = "2026-06-01") => {
        await service.pass();
        return (await service.api.all("dayBills", { day })).map(({ bill }) => bill);
      };
      expect(await operator.refusal("uploadReport", { name: "x.csv", body: "a,b" })).to.match(
        /^4.*x.csv: this is no EDA report/,
      );
      expect(
        await operator.refusal("uploadMeterFile", { member: 1, name: "x.csv", body: "a" }),
      ).to.include("Upload its report");

      const sent = { name: "../June.xlsx", body: corrected() };
      const { upload, warnings } = await operator.ok("uploadReport", sent);
      expect(warnings.join()).to.include("June.xlsx:58: corrects 2 values");
      await operator.ok("uploadReport", sent);
      expect(readdirSync(join(service.state, "uploads", "reports"))).to.eql(["1-June.xlsx"]);
      expect(await bills()).to.eql(["0.120000", "0.120000", "-0.200000"]);
      const period = { from: "2026-01-01", to: "2026-12-31" };
      expect(await operator.ok("allocationCheck", period)).to.include({ slots: 96, differing: 1 });
      expect(await operator.ok("allocationCheck", { ...period, format: "csv" })).to.include(
        "-0.500000",
      );
      expect((await service.api.call("allocationCheck", period)).status).to.equal(401);

      await operator.ok("removeReport", { upload });
      expect(await bills()).to.eql(["0.060000", "0.180000", "-0.200000"]);
      folderWith({ "in/b.xlsx": reportOf(threePoints(), "2026-06-02") }, folder);
      expect(await bills("2026-06-02")).to.eql(["0.060000", "0.180000", "-0.200000"]);
      expect((await operator.all("reports")).map(({ name }) => name)).to.eql(["b.xlsx", "a.xlsx"]);
    } finally {
      await service.close();
    }
  });
});
