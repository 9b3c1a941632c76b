import { expect } from "chai";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import {
  communityOf,
  loadCommunity,
  openCommunityFile,
} from "../../server/community/load-community.ts";
import { roundCarrying } from "../../server/community/point-readings.ts";
import { daysBetween, parseDay } from "../../server/core/calendar.ts";
import { sum } from "../../server/core/units.ts";
import { seededRandom } from "../../server/mechanisms/random.ts";
import { checkAllocation } from "../../server/reports/allocation/check.ts";
import { differencesCsv } from "../../server/reports/allocation/summary.ts";
import { fingerprintOf } from "../../server/service/fingerprint.ts";
import { ReadingsCache } from "../../server/state/readings-cache.ts";
import {
  folderWith,
  NOON,
  noonPoint,
  pointId,
  rejection,
  reportedCommunity,
  reportOf,
  THREE_MEMBERS,
  threePoints,
} from "../support/grid-reports.ts";
import { scratchFolder } from "../support/scratch.ts";
import { describeWithSharedData, sharedPath } from "../support/shared-data.ts";

const DAY = parseDay("2026-06-01");
const [ANNA, BEN, ROOF] = THREE_MEMBERS;
const load = (...args) => loadCommunity(reportedCommunity(...args));
const on = ({ members }, id, day = DAY) => members.find((each) => each.id === id).readingsOn(day);
const missing = ({ netWh }) => netWh.filter((wh) => wh === null).length;
const twoDays = () => ({ "a.xlsx": reportOf(threePoints(), "2026-06-01", 2) });

describe("members' points", () => {
  it("add up, with import and export kept apart", async () => {
    const both = `{ id: anna, points: [${[101, 102, 201].map(pointId)}] }`;
    const { flows, netWh } = on(await load(twoDays(), [both]), "anna");
    const atNoon = ({ meteredWh, reportedWh }) => [meteredWh[NOON], reportedWh[NOON]];
    expect([atNoon(flows.import), atNoon(flows.export), netWh[NOON]]).to.eql([
      [4000, 2000],
      [2000, 2000],
      2000,
    ]);
  });

  it("pass from one member to the next", async () => {
    const community = await load(twoDays(), [
      `{ id: anna, points: [{ id: ${pointId(101)}, to: 2026-06-01 }] }`,
      `{ id: cleo, points: [${pointId(101)}], joined: 2026-06-02 }`,
      BEN,
      ROOF,
    ]);
    const drawn = (id, day) => sum(on(community, id, day).netWh);
    expect([drawn("anna", DAY), drawn("anna", DAY + 1), drawn("cleo", DAY + 1)]).to.eql([
      1000, 0, 1000,
    ]);
    expect(missing(on(community, "anna", DAY + 1))).to.equal(0);
    expect(community.warnings).to.eql([]);
  });

  it("miss nothing before or after their period, but a blank within it", async () => {
    const points = threePoints({
      101: { dataFrom: "02.06.2026 00:00:00", metered: (at) => (at < 96 || at === 100 ? null : 5) },
      102: { activeUntil: "01.06.2026 23:59:59", metered: (at) => (at < 96 ? 5 : null) },
    });
    const community = await load({ "a.xlsx": reportOf(points, "2026-06-01", 2) });
    const gaps = (id) =>
      daysBetween(DAY - 1, DAY + 2).map((day) => missing(on(community, id, day)));
    expect(gaps("anna")).to.eql([96, 0, 1, 96]);
    expect(gaps("ben")).to.eql([96, 0, 0, 0]);
  });

  it("miss the values that a later report begins without", async () => {
    const late = {
      101: { dataFrom: "02.06.2026 12:00:00", metered: (at) => (at < NOON ? null : 5) },
    };
    const community = await load({
      "a.xlsx": reportOf(threePoints()),
      "b.xlsx": reportOf(threePoints(late), "2026-06-02"),
    });
    expect(missing(on(community, "anna", DAY + 1))).to.equal(NOON);
  });

  it("are provisional where a value is L3 or lacks its shared energy, and estimated where it is L2", async () => {
    const points = threePoints({
      101: { grade: (at) => ({ 3: "L3", 4: "L2" })[at] ?? "L1" },
      102: { shared: () => null },
    });
    const community = await load({ "a.xlsx": reportOf(points) });
    expect(on(community, "anna").flows.provisional).to.eql([3]);
    expect(on(community, "anna").estimatedSlots).to.equal(1);
    expect(on(community, "ben").flows.provisional).to.eql([NOON]);
  });

  it("are refused with the line and the cause", async () => {
    const refused = (members) => rejection(load(twoDays(), members));
    expect(await refused([ANNA, ROOF, `{ id: ben, points: [${pointId(112)}] }`])).to.match(
      /community.yaml:13: no report has point AT\d+112 of member "ben". Did you mean AT\d+102/,
    );
    expect(await refused([ANNA, `{ id: ben, points: [${pointId(101).toLowerCase()}] }`])).to.match(
      /community.yaml:12: point AT\d+101 is given to two members: "ben", and "anna" on line 11/,
    );
    const dated = (id, key) =>
      `{ id: ${id}, points: [{ id: ${pointId(101)}, ${key}: 2026-06-02 }] }`;
    expect(await refused([dated("anna", "to"), dated("ben", "from")])).to.include(
      "two members on 2026-06-02",
    );
    expect(await refused([ANNA.replace("}", ", meter: a.csv }")])).to.include(
      ':11: member "anna" has both',
    );
  });

  it("may be listed before the first report that has them", async () => {
    const coming = `{ id: cleo, points: [{ id: ${pointId(103)}, from: 2026-07-01 }] }`;
    const community = await load(twoDays(), [...THREE_MEMBERS, coming]);
    expect([DAY, DAY + 30].map((day) => missing(on(community, "cleo", day)))).to.eql([0, 96]);
  });

  it("are named where they belong to nobody, if only for some days", async () => {
    const { warnings } = await load(twoDays(), [ANNA.replace("}", ", left: 2026-06-01 }"), ROOF]);
    expect(warnings).to.have.length(2);
    expect(warnings[0]).to.match(/a.xlsx:2: point AT\d+101 .* no member on 2026-06-02,/);
    expect(warnings[1]).to.match(/a.xlsx:2: point AT\d+102 .* no member,/);
  });

  it("round to whole Wh that keep the day's total and never pass the reading", () => {
    const random = seededRandom(Number(process.env.SEED ?? 1));
    for (let round = 0; round < 200; round++) {
      const most = Array.from({ length: 96 }, () => random.int(0, 4));
      const exact = most.map((wh) => (wh * random.int(0, 10)) / 10);
      const whole = roundCarrying(exact, (slot) => most[slot]);
      expect(Math.abs(sum(whole) - sum(exact))).to.be.at.most(0.5 + 1e-9);
      expect(
        whole.every((wh, slot) => wh <= most[slot] && Math.abs(wh - exact[slot]) <= 1),
      ).to.equal(true);
    }
  });
});

describe("a later report", () => {
  const changed = (more) => [noonPoint(101, 1400, 600, more), ...threePoints().slice(1)];
  const annaAtNoon = async (reports, listed) => {
    const community = await load(reports, THREE_MEMBERS, listed);
    return { wh: on(community, "anna").netWh[NOON], warnings: community.warnings.join() };
  };

  for (const [sign, earlier, later] of [
    [
      "its final values",
      () => reportOf(threePoints({ 101: { grade: () => "L3" } })),
      () => reportOf(changed()),
    ],
    [
      "its workbook's date",
      () => reportOf(threePoints(), undefined, 1, "2026-06-05T08:00:00Z"),
      () => reportOf(changed(), undefined, 1, "2026-06-20T08:00:00Z"),
    ],
    [
      "its later days",
      () => reportOf(threePoints(), "2026-05-31", 2),
      () => reportOf(changed(), "2026-06-01", 2),
    ],
  ]) {
    it(`is known by ${sign}, in either order`, async () => {
      const reports = { "old.xlsx": earlier(), "new.xlsx": later() };
      for (const listed of [Object.keys(reports), Object.keys(reports).reverse()]) {
        const { wh, warnings } = await annaAtNoon(reports, listed);
        expect(wh).to.equal(1400);
        expect(warnings).to.match(/new.xlsx:58: corrects 1 value of .*old.xlsx, first here$/);
      }
    });
  }

  it("is the one listed last where nothing tells, with a warning", async () => {
    const reports = { "in/r (1).xlsx": reportOf(changed()), "in/r.xlsx": reportOf(threePoints()) };
    const { wh, warnings } = await annaAtNoon(reports, ["in"]);
    expect(wh).to.equal(1400);
    expect(warnings).to.include("the one listed last stands");
  });

  it("is noticed in a folder, and parsed once", async () => {
    const folder = reportedCommunity({ "in/a.xlsx": reportOf(threePoints()) }, THREE_MEMBERS, [
      "in",
    ]);
    const state = scratchFolder();
    const open = async () => {
      const cache = new ReadingsCache(state);
      const community = await communityOf(await openCommunityFile(folder), cache);
      cache.save();
      cache.prune();
      return community;
    };
    const first = await open();
    const before = await fingerprintOf(first);
    expect(on(await open(), "anna")).to.eql(on(first, "anna"));
    const kept = () =>
      readdirSync(join(state, "cache", "readings"), { withFileTypes: true }).filter((entry) =>
        entry.isFile(),
      );
    expect(kept()).to.have.length(1);
    folderWith(
      { "in/a.xlsx": reportOf(changed()), "in/b.xlsx": reportOf(threePoints(), "2026-06-02") },
      folder,
    );
    expect(await fingerprintOf(first)).not.to.equal(before);
    const second = await open();
    expect([on(second, "anna").netWh[NOON], second.period.last]).to.eql([1400, DAY + 1]);
    expect(kept()).to.have.length(2);
  });
});

describe("the check of the allocation", () => {
  const check = async (points, members) =>
    checkAllocation(await load({ "a.xlsx": reportOf(points) }, members), [DAY, DAY + 1]);
  const off = ({ differences }) =>
    differences.flatMap(({ points }) =>
      points.map(({ member, reportedWh, keyWh }) => [member, reportedWh, keyWh]),
    );

  it("passes a pro rata allocation, with points that belong to nobody", async () => {
    expect(await check(threePoints(), [ANNA, ROOF])).to.eql({
      key: "pro-rata",
      slots: 96,
      differences: [],
    });
  });

  it("allows 1 Wh, and names what is further off", async () => {
    const shifted = (wh) => [
      noonPoint(101, 1000, 500 + wh),
      noonPoint(102, 3000, 1500 - wh),
      threePoints()[2],
    ];
    expect(off(await check(shifted(1)))).to.eql([]);
    const found = await check(shifted(1.5));
    expect(off(found)).to.eql([
      ["anna", 501.5, 500],
      ["ben", 1498.5, 1500],
    ]);
    expect(differencesCsv(found).split("\n")[1].replaceAll('"', "")).to.equal(
      `2026-06-01T12:00+02:00,${pointId(101)},CONSUMPTION,pro-rata,1.000000,0.501500,0.500000,0.001500`,
    );
  });

  it("uses the part of a point that takes part", async () => {
    const part = (at) => (at === NOON ? 1000 : 0);
    const points = [
      noonPoint(101, 1000, 500),
      noonPoint(102, 3000, 500, { part }),
      noonPoint(201, 1000, 1000),
    ];
    expect(off(await check(points))).to.eql([]);
  });

  it("uses the static key where members have shares", async () => {
    // Of 2,000 Wh, anna may take 1,500 and uses 1,000. Ben takes his 500, and the rest goes to the grid.
    const members = [
      ANNA.replace("}", ", share: 0.75 }"),
      BEN.replace("}", ", share: 0.25 }"),
      ROOF,
    ];
    expect(off(await check(threePoints(), members))).to.eql([
      ["anna", 500, 1000],
      ["ben", 1500, 500],
      ["roof", 2000, 1500],
    ]);
  });
});

describeWithSharedData("the report of sonnweg", () => {
  it("differs from the key in the four slots from noon on 24 March", async () => {
    const community = await loadCommunity(sharedPath("communities", "sonnweg"));
    const days = daysBetween(community.period.first, community.period.last);
    const { slots, differences } = checkAllocation(community, days);
    expect(slots).to.equal(1052);
    expect(differences.map(({ time }) => time)).to.eql(
      ["00", "15", "30", "45"].map((minute) => `2026-03-24T12:${minute}+01:00`),
    );
    expect(sum(days.map((day) => missing(on(community, "newcomer", day))))).to.equal(0);
  });
});
