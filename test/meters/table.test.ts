import { expect } from "chai";
import fc from "fast-check";
import { InputError } from "../../server/core/errors.ts";
import { home, kwh, read, refusal, stamp, summarise, triples, valuesOf } from "./fixtures.ts";

const zone = "Europe/Berlin";
const PLAIN = "time,import_kwh,export_kwh";
const table = (head, rows, write) => [head, ...rows.flatMap(write)].join("\n");
const hours = (head, ...rows) => table(head, rows, (cells, n) => `2025-06-14T0${n}:00,${cells}`);
const drawnOf = (rows) => rows.map(({ start, end, drawn }) => [start, end, drawn]);
const june = home({ zone, first: "2025-06-14", days: 2 });

describe("a table, however it is saved", () => {
  it("gives the same readings", () => {
    const rows = home({ zone, first: "2024-10-26" });
    const encodings = {
      plain: (text) => Buffer.from(text),
      bom: (text) => Buffer.from(`\uFEFF${text}`),
      windows: (text) => Buffer.from(text, "latin1"),
      utf16: (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
      utf16be: (text) => Buffer.from(text, "utf16le").swap16(),
    };
    const dates = [
      "YYYY-MM-DDTHH:mmZ",
      "YYYY-MM-DD HH:mm:ss",
      "DD.MM.YYYY HH:mm",
      "DD.MM.YY H.mm",
      "M/D/YYYY h:mm A",
      "D/M/YY H:mm",
      "D MMM YYYY HH:mm",
      "MMM D, YYYY h:mm:ss A",
      "YYYY/MM/DD HH:mm",
      "YYYYMMDDHHmm",
      "DD/MM/YYYY HH:mmZ",
    ];
    const saving = fc.record({
      encoding: fc.constantFrom(...Object.keys(encodings)),
      date: fc.constantFrom(...dates),
      separator: fc.constantFrom(",", ";", "\t", "|", "; "),
      mark: fc.constantFrom(".", ","),
      newline: fc.constantFrom("\n", "\r\n", "\r", "\n\n", "\n;;\n"),
      title: fc.constantFrom("", "Zähler 7, Export vom 01.11.2024"),
      quoted: fc.boolean(),
      upper: fc.boolean(),
      reversed: fc.boolean(),
    });
    const property = fc.property(saving, (how) => {
      const body = rows.map((row) => [
        row.from(how.date),
        ...[row.drawn, row.fed].map((wh) => kwh(wh).replace(".", how.mark)),
      ]);
      const lines = [PLAIN.split(","), ...(how.reversed ? body.reverse() : body)].map((cells) => {
        return cells
          .map((cell) => (how.quoted || cell.includes(how.separator) ? `"${cell}"` : cell))
          .join(how.separator);
      });
      const text = [how.title, ...lines].join(how.newline.replaceAll(";", how.separator));
      const { series, warnings } = read(
        encodings[how.encoding](how.upper ? text.toUpperCase() : text),
      );
      expect(triples(series.import)).to.eql(drawnOf(rows));
      expect(valuesOf(series.export)).to.eql(rows.map(({ fed }) => fed));
      expect(warnings).to.eql([]);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it("is read or refused, never crashed on, when damaged", () => {
    const text = table(PLAIN, june.slice(0, 6), (row) => `${row.from("YYYY-MM-DD HH:mm")},0.5,0`);
    const scrap = fc.constantFrom("", '"', ",", ";", "\n", "-", "9", "e9", ":", " ", "x", "\n\n9");
    const edits = fc.array(fc.tuple(fc.nat(text.length), fc.nat(30), scrap), { maxLength: 3 });
    const property = fc.property(edits, (cuts) => {
      const damaged = cuts.reduce(
        (all, [at, length, put]) => all.slice(0, at) + put + all.slice(at + length),
        text,
      );
      try {
        expect(summarise(damaged).importWh).to.be.finite;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 600 });
  });
});

describe("a table's times", () => {
  const local = (rows, edge = "from") => {
    return table(
      "Zeit,Bezug kWh",
      rows,
      (row) => `${row[edge]("YYYY-MM-DD HH:mm")},${kwh(row.drawn)}`,
    );
  };

  it("tells starts from ends by where the days begin, and warns where it cannot", () => {
    for (const edge of ["from", "to"]) {
      expect(read(local(june, edge))).to.deep.include({ warnings: [] });
      expect(triples(read(local(june, edge)).series.import)).to.eql(drawnOf(june));
    }
    const middle = june.slice(5, 30);
    expect(read(local(middle, "to")).warnings[0]).to.match(/start or the end.*stamps.*--stamps/);
    expect(triples(read(local(middle, "to"), { stamps: "end" }).series.import)).to.eql(
      drawnOf(middle),
    );
  });

  it("reads ends that are written in the offset of their start", () => {
    for (const first of ["2024-03-30", "2024-10-26"]) {
      const rows = home({ zone, first, minutes: 15 });
      const text = table("Ende,Bezug kWh", rows, (row) => {
        const wall = Date.parse(`${row.from("YYYY-MM-DDTHH:mm")}:00Z`) / 1000 + 900;
        return `${stamp(wall, "UTC")("YYYY-MM-DD HH:mm")},${kwh(row.drawn)}`;
      });
      expect(triples(read(text).series.import)).to.eql(drawnOf(rows));
    }
  });

  it("keeps the repeated hour right when its first pass lacks a row", () => {
    const rows = home({ zone, first: "2024-10-27", days: 1, minutes: 15 }).toSpliced(10, 1);
    expect(triples(read(local(rows)).series.import)).to.eql(drawnOf(rows));
  });

  it("refuses values throughout the skipped hour, but not zeros that pad it", () => {
    const winter = home({ zone: "Etc/GMT-1", first: "2024-03-31", days: 1 });
    expect(refusal(() => read(local(winter)))).to.match(
      /:4: 2024-03-31 02:00 does not exist.*Etc\/GMT-1/,
    );
    expect(triples(read(local(winter), { timezone: "Etc/GMT-1" }).series.import)).to.eql(
      drawnOf(winter),
    );
    const padded = winter.with(2, { ...winter[2], drawn: 0 });
    expect(summarise(local(padded))).to.include({ missing: 0, end: "2024-03-31T22:00:00Z" });
  });

  it("asks for the date order of one day, and works out that of two", () => {
    const days = home({ zone, first: "2025-02-03", days: 2 });
    const write = (rows, order) =>
      table(PLAIN, rows, (row) => `${row.from(`${order}/YYYY HH:mm`)},1,0`);
    const one = write(days.slice(0, 24), "DD/MM");
    expect(refusal(() => read(one))).to.match(
      /:2: .*day first or month first.*dateOrder.*--date-order/,
    );
    expect(summarise(one, { dateOrder: "mdy" }).start).to.equal("2025-03-01T23:00:00Z");
    for (const order of ["DD/MM", "MM/DD"]) {
      expect(summarise(write(days, order)).start).to.equal("2025-02-02T23:00:00Z");
    }
  });

  it("takes absent rows for gaps, and a lasting change for a new interval", () => {
    const gaps = june.filter((_, index) => ![5, 7, 9, 20, 21].includes(index));
    expect(triples(read(local(gaps)).series.import)).to.eql(drawnOf(gaps));
    const mixed = [...june, ...home({ zone, first: "2025-06-16", days: 1, minutes: 15 })];
    const { series, warnings } = read(local(mixed), { stamps: "start" });
    expect(triples(series.import)).to.eql(drawnOf(mixed));
    expect(warnings[0]).to.include(":50: the interval changes here from 60 to 15");
  });

  it("asks for the interval of a few scattered rows", () => {
    const text = `${PLAIN}\n2025-06-14T03:00,1,0\n2025-06-14T17:00,1,0`;
    expect(refusal(() => read(text))).to.include("intervalMinutes");
    expect(summarise(text, { intervalMinutes: 15 })).to.include({ slotMinutes: 15, missing: 55 });
  });

  it("says so where it finds no time of day", () => {
    const text = table("Date,Time,Import kWh", june, (row) => `${row.day},at ${row.hour},1`);
    expect(refusal(() => read(text))).to.include("no column gives a time of day");
  });

  it("warns of daily readings and refuses monthly ones", () => {
    const daily = summarise("Date,Import kWh\n2024-03-30,5\n2024-03-31,6\n2024-04-01,4");
    expect(daily).to.include({ importWh: 15_000, missing: 0, end: "2024-04-01T22:00:00Z" });
    expect(daily.warnings[0]).to.include("spread evenly");
    expect(refusal(() => read("Date,Import kWh\n2024-03-01,5\n2024-04-01,6"))).to.include(
      "each reading covers",
    );
  });
});

describe("a table's values", () => {
  it("never takes a blank for zero", () => {
    const { series } = read(hours(PLAIN, "1,0", ",0", "n/a,0", "-,0", "0,", "0"));
    expect(valuesOf(series.import)).to.eql([1000, null, null, null, 0, 0]);
    expect(valuesOf(series.export)).to.eql([0, 0, 0, 0, null, null]);
    expect(summarise(hours(PLAIN, "1,", "2,")).missing).to.equal(2);
  });

  it("reads quality", () => {
    const text = hours(
      "time,import_kwh,Status",
      "1,measured",
      "1,geschätzt",
      "1,E",
      "0,missing",
      ",No consumption",
    );
    expect(summarise(text)).to.include({ importWh: 3000, estimated: 2, missing: 1 });
  });

  const faults = {
    'meter.csv:3: cannot read "1.2.3" in column "import_kwh" as a number': hours(
      PLAIN,
      "1,0",
      "1.2.3,0",
    ),
    'meter.csv:2: cannot read "abc" in column "export_kwh"': hours(PLAIN, "1,abc", "1,abc"),
    'meter.csv:3: cannot read "0x10"': hours(PLAIN, "1,0", "0x10,0"),
    'meter.csv:3: cannot read "1e999"': hours(PLAIN, "1,0", "1e999,0"),
    "meter.csv:3: this row has 4 cells": hours(PLAIN, "1,0", "1,5,0"),
    "meter.csv:4: conflicting rows: line 2": `${hours(PLAIN, "1,0", "2,0")}\n2025-06-14T00:00,3,0`,
    'meter.csv:4: cannot read "2025-06-31T00:00"': `${hours(PLAIN, "1,0", "2,0")}\n2025-06-31T00:00,3,0`,
    'meter.csv:2: cannot read "soon"': hours(PLAIN, "1,0", "2,0", "3,0").replace(
      "2025-06-14T00:00",
      "soon",
    ),
    "meter.csv:3: a quotation mark": hours(PLAIN, "1,0", '"2,0', "3,0"),
    "meter.csv:3: a mean import of 2,000,000 kW is past": hours(PLAIN, "1,0", "2000000,0"),
    "meter.csv:4: another table starts": `${hours(PLAIN, "1,0", "2,0")}\ntime,export_kwh,import_kwh\n2025-06-14T02:00,3,0`,
    "gas or water": hours("time,Register,Volume,Unit", "Afname,1,m³", "Afname,11,kWh"),
    "found no rows": PLAIN,
  };
  for (const [cause, text] of Object.entries(faults)) {
    it(`refuses with: ${cause}`, () => expect(refusal(() => read(text))).to.include(cause));
  }

  const day = (head, write) =>
    table(head, june, (row) => `${row.from("YYYY-MM-DD HH:mm")};${write(row)}`);
  const total = (key) => june.reduce((wh, row) => wh + row[key], 0);
  const doubts = [
    [
      "unit",
      day("time;value", (row) => kwh(row.drawn)),
      { unit: "kWh" },
      { importWh: total("drawn") },
    ],
    ["unit", day("time;import", (row) => row.drawn), { unit: "W" }, { importWh: total("drawn") }],
    [
      "direction",
      day("time;Menge (Wh)", (row) => row.fed),
      { direction: "export" },
      { exportWh: total("fed") },
    ],
    [
      "decimal",
      day("time;import Wh", (row) => (row.fed ? "1.000" : 999)),
      { decimal: "comma" },
      { importWh: 47_966 },
    ],
    [
      "values",
      day("time;import Wh", (row) => row.totals.drawn - 4_210_500),
      { values: "cumulative" },
      { importWh: total("drawn") - 40 },
    ],
    [
      "importColumn",
      day("time;import_kwh;exprot_kwh", () => "2;1"),
      { importColumn: ["import_kwh"], exportColumn: ["exprot_kwh"] },
      { exportWh: 48_000 },
    ],
    [
      "importColumn",
      day("time;House usage kWh;Barn usage kWh", () => "2;1"),
      { importColumn: ["House usage kWh", "Barn usage kWh"] },
      { importWh: 144_000 },
    ],
    [
      "meterId",
      hours("time,EAN,import kWh", "541,1", "541,1", "542,2", "542,2"),
      { meterId: "542" },
      { importWh: 4000 },
    ],
  ];
  for (const [setting, text, settings, totals] of doubts) {
    it(`asks for ${setting} under ${text.split("\n")[0]}`, () => {
      const flag = setting.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
      expect(refusal(() => read(text)))
        .to.include(`"${setting}: `)
        .and.include(`--${flag}`);
      expect(summarise(text, settings)).to.include(totals);
    });
  }

  it("reads a total in place of its parts", () => {
    expect(
      summarise(day("time;Import T1 kWh;Import T2 kWh;Total import kWh", () => "1;2;3")).importWh,
    ).to.equal(144_000);
  });

  it("does not add up columns that differ only by a number", () => {
    const texts = [
      day("time;Home 1 usage kWh;Home 2 usage kWh", () => "1;2"),
      day("time;kWh;kWh", () => "1;2"),
    ];
    for (const text of texts) expect(refusal(() => read(text))).to.include("several series");
  });

  it("takes no direction from a title or from a customer's name for the meter", () => {
    const titled = `Generated by Solar Co\nProduct: Export Plus\n${day("time;kWh", () => "1")}`;
    const named = day("time;PV house B2 - AT001 - Verbrauch [kWh]", () => "1");
    for (const text of [titled, named]) expect(summarise(text).directions).to.eql(["import"]);
  });

  it("reads a unit that follows each number, but not a mixture", () => {
    expect(summarise(hours("time,import", "200 Wh", "50 Wh")).importWh).to.equal(250);
    for (const text of [
      hours("time,import", "200 Wh", "1.5 kWh"),
      hours(PLAIN, "200 Wh,0", "1,0"),
    ]) {
      expect(refusal(() => read(text))).to.include("as a number");
    }
  });

  it("reads the finer of two tables that stand side by side, and says so", () => {
    const text = table("FROM;Import Wh;;FROM;Import Wh", june, (row, n) => {
      return `${n < 2 ? `2025-06-1${4 + n};999` : ";"};;${row.from("YYYY-MM-DD HH:mm")};${row.drawn}`;
    });
    expect(summarise(text).importWh).to.equal(total("drawn"));
    expect(summarise(text).warnings[0]).to.include("side by side");
  });

  it("reads signs and thousands", () => {
    expect(summarise(hours("time,net kWh", "2", "-0.5"))).to.include({
      importWh: 2000,
      exportWh: 500,
    });
    expect(summarise(hours(PLAIN, "2,0", "0,-0.5"))).to.include({ importWh: 2000, exportWh: 500 });
    expect(summarise(hours("time,import Wh", '"1,234.5"', "0.5"))).to.include({ importWh: 1235 });
  });

  it("follows a register across a gap, a dip and a reset", () => {
    const dial = ["9001", "9002", "", "9006", "0", "9008", "9009", "2", "3"];
    const { series, warnings } = read(hours("time,Zählerstand Bezug kWh", ...dial), {
      values: "cumulative",
    });
    expect(valuesOf(series.import)).to.eql([1000, 4000, 2000, 1000, null, 1000]);
    expect(series.import.map(({ estimated }) => +estimated)).to.eql([0, 1, 1, 0, 0, 0]);
    expect(warnings.join()).to.match(/:6: the register dips.*:9: the register runs backwards/);
  });

  it("warns of implausible values and repeats, and keeps the values", () => {
    const text = `${hours(PLAIN, "1,0", "850,0", "-1,0")}\n2025-06-14T00:00,1,0`;
    const { importWh, warnings } = summarise(text);
    expect(importWh).to.equal(850_000);
    expect(warnings.join()).to.match(
      /:5: 1 repeated.*:3: a mean import of 850 kW is implausible.*:4: negative import/,
    );
    expect(summarise(hours(PLAIN, "1,0", "850,0"), { maxKw: 900 }).warnings).to.eql([]);
  });
});
