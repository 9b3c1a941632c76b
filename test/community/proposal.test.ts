import { expect } from "chai";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadCommunity } from "../../server/community/load-community.ts";
import { gatherFiles } from "../../server/community/proposal/gather-files.ts";
import { proposeCommunity } from "../../server/community/proposal/propose.ts";
import { writeProposal } from "../../server/community/proposal/write-proposal.ts";
import { parseDay } from "../../server/core/calendar.ts";
import { previewBills } from "../../server/reports/bills/preview.ts";
import { folderWith, pointId, rejection, reportOf, threePoints } from "../support/grid-reports.ts";
import { scratchFolder } from "../support/scratch.ts";

const PRICES = { "price.buy": 0.12, "price.sell": 0.1, "tariff.import": 0.3, "tariff.export": 0.1 };

/** A day of hours, each with this many kWh. */
function meter(date, column, kwh, number) {
  const [head, cell] = number ? [",meter number", `,${number}`] : ["", ""];
  const hours = Array.from(
    { length: 24 },
    (_, hour) => `${date}T${String(hour).padStart(2, "0")}:00,${kwh}${cell}`,
  );
  return [`time,${column}_kwh${head}`, ...hours].join("\n");
}

const given = (files) =>
  Object.entries(files).map(([name, content]) => ({ name, bytes: Buffer.from(content) }));
const propose = (files, options) =>
  proposeCommunity(given(files), { name: "Test", timezone: "Europe/Vienna", ...options });
const filesByMember = (files) =>
  Object.fromEntries(
    propose(files).members.map((member) => [member.id, member.files.map(({ name }) => name)]),
  );

async function written(files, options, prices) {
  const folder = scratchFolder();
  await writeProposal(folder, propose(files, options), given(files), prices);
  return folder;
}

async function billsIn(folder) {
  const { members } = await previewBills(await loadCommunity(folder), [parseDay("2026-06-01")]);
  return Object.fromEntries(members.map(({ id, bill }) => [id, Number(bill)]));
}

describe("a community from a report", () => {
  const report = {
    "June.xlsx": reportOf(
      threePoints({ 101: { name: "Müller: #1" }, 201: { name: "Müller: #1" } }),
    ),
  };

  it("has a member for each name or nameless point, and bills once two prices are set", async () => {
    const { members, toFill, timezone } = propose(report, { timezone: undefined });
    expect(members.map(({ points }) => points)).to.eql([
      [pointId(101), pointId(201)],
      [pointId(102)],
    ]);
    expect([timezone, ...toFill.map(({ key }) => key)]).to.eql([
      "Europe/Vienna",
      "price.buy",
      "price.sell",
    ]);
    const folder = await written(report, {}, PRICES);
    // 0.5 kWh at 0.12 less 2 kWh at 0.10, and 1.5 kWh at 0.12.
    expect(await billsIn(folder)).to.eql({ "müller-1": -0.14, "point-000102": 0.18 });
    expect((await loadCommunity(folder)).members[0].name).to.equal("Müller: #1");
  });

  it("is refused while a price is open", async () => {
    const folder = await written(report, {}, { "price.buy": 0.12 });
    expect(await rejection(loadCommunity(folder))).to.match(
      /yaml:(\d+): still to fill in: price.sell \(line \1\)\./,
    );
  });

  it("never bills by the suppliers' prices that it assumed", async () => {
    const folder = await written(report, {}, PRICES);
    expect((await loadCommunity(folder)).warnings.join()).to.include("prices are assumed");
    const text = readFileSync(join(folder, "community.yaml"), "utf8");
    for (const [from, to] of [
      ["sharing: fixed-price", "sharing: shapley"],
      ["allocation: reported", "allocation: merit-order"],
    ]) {
      folderWith({ "community.yaml": text.replace(from, to) }, folder);
      expect(await rejection(loadCommunity(folder))).to.include("which are only assumed");
    }
  });
});

describe("a community from meter files", () => {
  it("joins months and directions by their names, and bills for either kind of supply", async () => {
    const files = {
      "anna_2026-06-02.csv": meter("2026-06-02", "import", 2),
      "anna_2026-06-01.csv": meter("2026-06-01", "import", 1),
      "roof/Bezug.csv": meter("2026-06-01", "import", 0),
      "roof/Einspeisung.csv": meter("2026-06-01", "export", 1),
    };
    expect(filesByMember(files)).to.eql({
      anna: ["anna_2026-06-01.csv", "anna_2026-06-02.csv"],
      roof: ["roof/Bezug.csv", "roof/Einspeisung.csv"],
    });
    // All 24 kWh are shared: at the mean of the supplier's two prices, or at the fixed ones.
    expect(await billsIn(await written(files, {}, PRICES))).to.eql({ anna: 4.8, roof: -4.8 });
    expect(await billsIn(await written(files, { supply: "own" }, PRICES))).to.eql({
      anna: 2.88,
      roof: -2.4,
    });
  });

  it("joins by meter number whatever the names, and keeps two numbers apart", () => {
    const files = {
      "x.csv": meter("2026-06-01", "import", 1, "1ESY1160001"),
      "y.csv": meter("2026-06-02", "import", 1, "1ESY1160001"),
      "z.csv": meter("2026-06-01", "import", 1, "1ESY1160002"),
      "z (1).csv": meter("2026-06-02", "import", 1, "1ESY1160003"),
    };
    expect(Object.values(filesByMember(files))).to.eql([
      ["x.csv", "y.csv"],
      ["z.csv"],
      ["z (1).csv"],
    ]);
  });

  it("keeps apart numbered homes, and files of one name that disagree", () => {
    const files = {
      "flat-1.csv": meter("2026-06-01", "import", 1),
      "flat-2.csv": meter("2026-06-02", "import", 1),
      "download.csv": meter("2026-06-01", "import", 2),
      "download (1).csv": meter("2026-06-01", "import", 3),
    };
    expect(filesByMember(files)).to.have.keys("flat-1", "flat-2", "download", "download-1");
  });

  it("lists what it left out, and writes nothing if that is all", async () => {
    const day = meter("2026-06-01", "import", 1);
    const { leftOut } = propose({ "a.csv": day, "b.csv": day, "c.pdf": "%PDF-1.7" });
    expect(leftOut.map(({ reason }) => reason).join()).to.match(
      /b.csv: this is a copy of a.csv,c.pdf: .* a PDF/,
    );
    expect(await rejection(written({ "c.pdf": "%PDF-1.7" }))).to.include(
      "c.pdf: this file is a PDF",
    );
  });

  it("overwrites nothing, and stays within its folder", async () => {
    const files = { "../../007.csv": meter("2026-06-01", "import", 1) };
    const folder = await written(files, {}, PRICES);
    expect(readdirSync(join(folder, "meters"))).to.eql(["007.csv"]);
    expect(await billsIn(folder)).to.eql({ "007": 7.2 });
    for (const name of ["community.yml", "meters/007.csv"]) {
      const taken = folderWith({ [name]: "mine" });
      expect(await rejection(writeProposal(taken, propose(files), given(files)))).to.include(
        "already exists",
      );
      expect(readdirSync(taken)).to.have.length(1);
    }
  });

  it("takes files from folders, each named from the folder that holds them all", async () => {
    const folder = folderWith({ "a/x.csv": "1", "a/.DS_Store": "2", "b/c/x.csv": "3" });
    const files = await gatherFiles([
      join(folder, "a"),
      join(folder, "b/c/x.csv"),
      join(folder, "b"),
    ]);
    expect(files.map(({ name }) => name)).to.eql(["a/x.csv", "b/c/x.csv"]);
  });
});
