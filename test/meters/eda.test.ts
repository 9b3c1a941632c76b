import { expect } from "chai";
import { unzipSync, Zip, ZipDeflate, ZipPassThrough } from "fflate";
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { reportRows, reportWorkbook } from "../../scripts/bench/eda-workbook.ts";
import { findEda, readEda } from "../../server/meters/eda/read-eda.ts";
import { summariseReport } from "../../server/meters/eda/summary.ts";
import {
  midnight,
  NOON,
  noonPoint,
  pointId,
  rowsOf,
  threePoints,
} from "../support/grid-reports.ts";
import { describeWithSharedData, sharedPath } from "../support/shared-data.ts";
import { refusal, summarise, workbook, zip } from "./fixtures.ts";

const ZONE = "Europe/Vienna";
/** The line of the first values, and of those at noon. */
const [FIRST, AT_NOON] = [10, 10 + NOON];

const readBytes = (bytes) => readEda({ name: "report.xlsx", bytes }, ZONE);
const read = (rows) => readBytes(reportWorkbook(rows));
const totals = (report) =>
  summariseReport(report, ZONE).points.map(({ meteredWh, sharedWh }) => [meteredWh, sharedWh]);
const withCell = (line, column, cell) => {
  const rows = rowsOf(threePoints());
  rows[line - 1][column] = cell;
  return rows;
};
const TOTALS = [
  [1000, 500],
  [3000, 1500],
  [2000, 2000],
];

describe("an EDA report", () => {
  it("gives what each point metered and shared, and takes no sum for a point", () => {
    const report = read(rowsOf(threePoints()));
    expect(report.points.map(({ id }) => id)).to.eql([101, 102, 201].map(pointId));
    expect(totals(report)).to.eql(TOTALS);
    expect(report).to.include({ start: midnight("2026-06-01"), end: midnight("2026-06-02") });
  });

  it("is read alike as CSV with decimal commas, and with its rows in another order", () => {
    const rows = rowsOf(threePoints());
    const cell = (value) => (typeof value === "number" ? `${value}`.replace(".", ",") : value);
    const csv = rows.map((cells) => cells.map(cell).join(";")).join("\r\n");
    expect(totals(readBytes(Buffer.from(csv, "latin1")))).to.eql(TOTALS);
    const reversed = [...rows.slice(0, FIRST - 1).reverse(), ...rows.slice(FIRST - 1).reverse()];
    expect(totals(read(reversed))).to.eql(TOTALS);
  });

  it("is read in the old layout, with a spreadsheet's dates and no qualities", () => {
    const codes = [
      "Gesamtverbrauch lt. Messung (bei Teilnahme gem. Erzeugung) [KWH]",
      "Eigendeckung gemeinschaftliche Erzeugung [KWH]",
      "Gesamte gemeinschaftliche Erzeugung [KWH]",
      "Gesamt/Überschusserzeugung, Gemeinschaftsüberschuss [KWH]",
    ];
    const rows = [
      ["MeteringpointID", "AT1", "AT1", "AT2", "AT2", "AT3"],
      ["Energy direction", "CONSUMPTION", "CONSUMPTION", "GENERATION", "GENERATION", null],
      ["Metercode", ...codes, "Keine Daten verfügbar"],
      ["Spaltensumme", 9, 9, 9, 9],
      [{ serial: 45809.5 }, 0.4, 0.4, 1, 0.6],
      [{ serial: 45809.510416666 }, 0.5, 0.25, 0.25, 0],
    ];
    const report = readBytes(workbook({ Übersicht: [["Summen"]], Energiedaten: rows }));
    expect(report.start).to.equal(Date.parse("2025-06-01T12:00+02:00") / 1000);
    expect(totals(report)).to.eql([
      [900, 650],
      [1250, 650],
    ]);
  });

  it("passes over a column of remarks", () => {
    const rows = rowsOf(threePoints()).map(([label, ...cells]) => [label, "checked", ...cells]);
    expect(totals(read(rows))).to.eql(TOTALS);
  });

  it("keeps apart the hour that autumn repeats", () => {
    const point = { ...noonPoint(101), metered: (at) => at, shared: () => 0 };
    const report = read(reportRows([point], midnight("2025-10-26"), 100));
    expect(report.end).to.equal(midnight("2025-10-27", "+01:00"));
    expect([...report.points[0].meteredWh]).to.eql([...Array(100).keys()]);
  });

  it("takes a producer's surplus from the part that takes part", () => {
    const part = (at) => (at === NOON ? 1000 : 0);
    const [point] = read(rowsOf([noonPoint(201, 2000, 700, { part })])).points;
    expect([point.meteredWh, point.partWh, point.sharedWh].map((wh) => wh[NOON])).to.eql([
      2000, 1000, 700,
    ]);
  });

  it("cuts shared energy to what was metered, and says so", () => {
    const report = read(rowsOf([noonPoint(101, 1000, 1200)]));
    expect(totals(report)).to.eql([[1000, 1000]]);
    expect(report.warnings.join()).to.include(`:${AT_NOON}: point ${pointId(101)} shares more`);
  });

  for (const [line, column, cell, cause] of [
    [AT_NOON, 1, "viel", /"viel" in "Gesamtverbrauch.*101 is no number/],
    [AT_NOON, 7, -0.5, /"-0.5" in "Eigendeckung.* is negative/],
    [AT_NOON, 0, "Mittag", /cannot read "Mittag" as a time/],
    [AT_NOON, 0, "01.06.2026 11:45", /line 57 has the time "01.06.2026 11:45" too/],
    [AT_NOON, 0, "01.06.2026 12:07", /does not start an interval of 15 minutes/],
    [AT_NOON, 0, "29.03.2026 02:30", /does not exist in Europe\/Vienna/],
    [AT_NOON, 0, "06/01/2026 12:00", /cannot read "06\/01\/2026 12:00" as a time/],
    [4, 1, "BOTH", /has the direction "BOTH"/],
  ]) {
    it(`is refused with its line for ${cell}`, () => {
      const message = refusal(() => read(withCell(line, column, cell)));
      expect(message).to.include(`report.xlsx:${line}: `).and.match(cause);
    });
  }

  it("is refused where it is cut short, or states a sheet past the limit", () => {
    const bytes = Buffer.from(reportWorkbook(rowsOf(threePoints())));
    expect(refusal(() => readBytes(bytes.subarray(0, 3000)))).to.include("damaged");
    const sheet = "xl/worksheets/sheet1.xml";
    const large = Buffer.from(zip({ ...unzipSync(bytes), [sheet]: randomBytes(1_100_000) }));
    large.writeUInt32LE(2 ** 30 + 1, large.lastIndexOf(sheet) - 22);
    expect(refusal(() => readBytes(large))).to.include("limit of 1 GiB");
  });

  it("is read from a streaming writer's archive, whatever bytes its parts hold", () => {
    const parts = {
      "image.bin": Buffer.from("PK\x07\x08 PK\x03\x04 PK\x01\x02".repeat(9)),
      ...unzipSync(reportWorkbook(rowsOf(threePoints()))),
    };
    const chunks = [];
    const writer = new Zip((_, chunk) => chunks.push(chunk));
    for (const [name, content] of Object.entries(parts)) {
      const part = name.endsWith(".bin") ? new ZipPassThrough(name) : new ZipDeflate(name);
      writer.add(part);
      part.push(content, true);
    }
    writer.end();
    expect(totals(readBytes(Buffer.concat(chunks)))).to.eql(TOTALS);
  });

  it("is told from a meter file", () => {
    const file = { name: "a.csv", bytes: Buffer.from("time,import_kwh\n2026-06-01T00:00,1\n") };
    expect(findEda(file, ZONE)).to.equal(undefined);
    expect(refusal(() => readEda(file, ZONE))).to.include("a.csv: this is no EDA report");
  });

  it("serves as one point's meter file, once that point is named", () => {
    const bytes = reportWorkbook(rowsOf(threePoints()));
    expect(refusal(() => summarise(bytes))).to.include("meterId");
    const summary = summarise(bytes, { meterId: pointId(201) });
    expect(summary).to.include({ format: "eda", importWh: 0, exportWh: 2000, missing: 0 });
  });
});

describeWithSharedData("EDA reports in older layouts", () => {
  for (const name of ["eda-community-report.xlsx", "eda-community-report-2024.xlsx"]) {
    it(`reads ${name}`, () => {
      const fault = (file) => readFileSync(sharedPath("faults", "files", file));
      const { timezone, meterId, note, ...expected } = JSON.parse(fault("expected.json"))[name];
      expect(summarise(fault(name), { timezone, meterId })).to.include(expected);
    });
  }
});
