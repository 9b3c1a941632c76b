import { expect } from "chai";
import fc from "fast-check";
import { Calendar, parseDay, SLOT_MINUTES } from "../../server/core/calendar.ts";
import { sum } from "../../server/core/units.ts";
import { toReadings } from "../../server/meters/readings.ts";
import { home, read, refusal } from "./fixtures.ts";

const zone = "Europe/Berlin";
const hourly = new Calendar(zone, 60);
const DAY = parseDay("2025-06-14");
const file = (columns, ...rows) => {
  return read(
    [`time,${columns}`, ...rows.map((cells, n) => `2025-06-14T0${n}:00,${cells}`)].join("\n"),
  );
};
const netOf = (...files) => toReadings(files, hourly).on(DAY).netWh.slice(0, 3);

describe("a member's readings", () => {
  it("conserve energy from any interval to any slot, on days of any length", () => {
    const cases = [
      fc.constantFrom(5, 10, 15, 20, 30, 60),
      fc.constantFrom(...SLOT_MINUTES),
      fc.constantFrom("2024-03-31", "2024-06-01", "2024-10-27"),
    ];
    const property = fc.property(...cases, (minutes, slotMinutes, first) => {
      const rows = home({ zone, first, days: 1, minutes });
      const text = rows.map((row) => `${row.from("YYYY-MM-DDTHH:mmZ")},${row.drawn},${row.fed}`);
      const meter = read(["time,import_wh,export_wh", ...text].join("\n"));
      const { netWh } = toReadings([meter], new Calendar(zone, slotMinutes)).on(parseDay(first));
      expect(netWh).to.have.length((rows.length * minutes) / slotMinutes);
      expect(netWh.every(Number.isInteger)).to.be.true;
      const perHour = (values, length) => {
        return Object.values(Object.groupBy(values, (_, n) => Math.floor((n * length) / 60))).map(
          sum,
        );
      };
      expect(perHour(netWh, slotMinutes)).to.eql(
        perHour(
          rows.map((row) => row.drawn - row.fed),
          minutes,
        ),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it("are missing in a slot that is only partly known", () => {
    const halves = ["00:00,1", "00:30,1", "01:00,1", "01:30,", "02:00,1"].map(
      (row) => `2025-06-14T${row}`,
    );
    expect(netOf(read(["time,import_kwh", ...halves].join("\n")))).to.eql([2000, null, null]);
  });

  it("take a later file's values, but not its blanks", () => {
    const files = [file("import_kwh", 1, "", 3), file("import_kwh", 5, 2, "")];
    expect(netOf(...files)).to.eql([5000, 2000, 3000]);
    expect(netOf(...files.toReversed())).to.eql([1000, 2000, 3000]);
    expect(toReadings(files, hourly).warnings[0]).to.include(":2: corrects 1 value");
  });

  it("lose the mark of an estimate once it is corrected", () => {
    const estimate = file("import_kwh,quality", "1,estimated", "1,estimated", "1,");
    expect(toReadings([estimate], hourly).on(DAY).estimatedSlots).to.equal(2);
    expect(
      toReadings([estimate, file("import_kwh", 2, "")], hourly).on(DAY).estimatedSlots,
    ).to.equal(1);
  });

  it("net one file's import against another's export, and wait for both", () => {
    expect(netOf(file("import_kwh", 3, 3, 3), file("export_kwh", 1, 4))).to.eql([
      2000,
      -1000,
      null,
    ]);
  });

  it("keep an inverter's generation out of the grid meter's net", () => {
    const [meter, inverter] = [
      file("import_kwh,export_kwh", "3,0", "0,1"),
      file("generation_kwh", 2, 2),
    ];
    expect(netOf(meter, inverter)).to.eql([3000, -1000, null]);
    expect(toReadings([meter, inverter], hourly).on(DAY).generationWh[0]).to.equal(2000);
    expect(netOf(file("load_kwh", 3, 1), inverter)).to.eql([1000, -1000, null]);
    expect(refusal(() => netOf(file("import_kwh", 3, 1), inverter))).to.include(
      "Pair import with export",
    );
  });
});
