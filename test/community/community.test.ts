import { expect } from "chai";
import { readFileSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { parseDay } from "../../server/core/calendar.ts";
import { InputError } from "../../server/core/errors.ts";
import { writeExample } from "../../server/community/example.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { loadDevice } from "../../server/community/load-device.ts";
import { home } from "../meters/fixtures.ts";
import { scratchFolder } from "../support/scratch.ts";

const FRIDAY = parseDay("2025-06-13");
const ADDRESS = "0x00000000000000000000000000000000000000a1";
const rows = home({ zone: "Europe/Berlin", first: "2025-06-13" });
const series = (head, write, time = "YYYY-MM-DD HH:mm") => {
  return [head, ...rows.map((row) => row.from(time) + write(row))].join("\n");
};
const YAML = `name: Müller Street
timezone: Europe/Berlin
currency: EUR
slotMinutes: 60
tariff:
  import: 0.30
  export: 0.08
members:
  - id: home-01
    meter: a.csv
  - id: home-02
    meter: a.csv
`;

function folderWith(files) {
  const folder = scratchFolder();
  const all = { "a.csv": series("time,import_kwh,export_kwh", () => ",1,0"), ...files };
  for (const [name, content] of Object.entries(all)) writeFileSync(join(folder, name), content);
  return folder;
}

const load = (from, to, files) =>
  loadCommunity(folderWith({ "community.yaml": YAML.replace(from, to), ...files }));

async function refusal(work) {
  const error = await work.then(
    () => expect.fail("it was accepted"),
    (thrown) => thrown,
  );
  expect(error).to.be.instanceOf(InputError);
  return error.message.replace(error.place.file, error.place.file.split(sep).at(-1));
}

describe("the community file", () => {
  const faults = [
    ["slotMinutes: 60", 'slotMinutes: "60"', "or 60. Write it without quotes"],
    ["slotMinutes: 60", 'slotMinutes: 60\nimportLimitKw: "34"', '"34". Write it without quotes'],
    ["slotMinutes", "slotMinuts", ':4: unknown key "slotMinuts". Did you mean "slotMinutes"?'],
    ["meter: a.csv", "metre: a.csv", ':10: unknown key "metre". Did you mean "meter"?'],
    [
      "meter: a.csv",
      "meter: { file: a.csv, units: W }",
      ':10: unknown key "units". Did you mean "unit"?',
    ],
    ["meter: a.csv", "meter: [{ file: a.csv, stamps: ends }]", 'Did you mean "end"?'],
    ["home-02", "home-01", ':11: duplicate id "home-01": the member on line 9'],
    ["0.30", "0,30", ':6: tariff.import: "0,30" is not a number'],
    ["Europe/Berlin", "Berlin", ':2: timezone: "Berlin" is not a time zone'],
    ["currency: EUR\n", "", "currency: this key is missing"],
    ["a.csv", "b.csv", ":10: cannot read"],
    [
      "a.csv",
      "a.csv\n    joined: 2025-06-14\n    left: 2025-06-13",
      ':12: member "home-01" leaves before',
    ],
    [/a\.csv/g, `a.csv\n    orchestrator: ${ADDRESS}`, ":14: duplicate orchestrator"],
    ["0.30", "[{ from: 6, to: 22, price: 0.3 }]", ":6: no band covers 00:00 on a Monday"],
    ["members:", "quorum: 3\nmembers:", ":8: a quorum of 3"],
    ["currency: EUR", "currency: EUR\ncurrency: USD", ":4: not valid YAML: this key appears twice"],
  ];
  for (const [from, to, cause] of faults) {
    it(`is refused with ${cause}`, async () => {
      expect(await refusal(load(from, to)))
        .to.match(/^community.yaml:\d+: /)
        .and.include(cause);
    });
  }

  it("reads the same in any encoding", async () => {
    const text = YAML.replaceAll("\n", "\r\n");
    for (const bytes of [
      Buffer.from(`\uFEFF${text}`),
      Buffer.from(`\uFEFF${text}`, "utf16le"),
      Buffer.from(text, "latin1"),
    ]) {
      expect((await loadCommunity(folderWith({ "community.yaml": bytes }))).name).to.equal(
        "Müller Street",
      );
    }
  });

  it("keeps ids and addresses that look like numbers as they are written", async () => {
    const { members } = await load("home-01", `007\n    orchestrator: ${ADDRESS}`);
    expect([members[0].id, members[0].orchestrator.toLowerCase()]).to.eql(["007", ADDRESS]);
  });

  it("gives a member no readings before they join or after they leave", async () => {
    const { members } = await load("a.csv", "a.csv\n    joined: 2025-06-14\n    left: 2025-06-14");
    expect([0, 1, 2].map((n) => members[0].readingsOn(FRIDAY + n).netWh[0])).to.eql([
      null,
      1000,
      null,
    ]);
  });

  it("hands each file its own settings", async () => {
    const late = "time,Wert\n2025-06-12 23:00,250\n";
    const meter =
      "[a.csv, { file: b.csv, timezone: UTC, unit: wh, direction: import, intervalMinutes: 60, stamps: start }]";
    const { members } = await load("a.csv", meter, { "b.csv": late });
    expect(members[0].readingsOn(FRIDAY).netWh.slice(0, 3)).to.eql([1000, 250, 1000]);
  });

  it("prices by bands, where the narrower one is the exception", async () => {
    const { tariffOn } = await load(
      "0.30",
      "[{ from: 17, to: 20, days: mon-fri, price: 0.4 }, { price: 0.2 }]",
    );
    expect(tariffOn(FRIDAY).importMicros.slice(16, 21)).to.eql([2e5, 4e5, 4e5, 4e5, 2e5]);
    expect(tariffOn(FRIDAY + 1).importMicros[17]).to.equal(2e5);
  });

  it("reads weather in either scale", async () => {
    const weather = series("time,Temperature (°F),shortwave_radiation (W/m²)", () => ",50,300");
    const { weatherOn } = await load("members:", "weather: w.csv\nmembers:", { "w.csv": weather });
    expect([weatherOn(FRIDAY).temperatureC[0], weatherOn(FRIDAY).irradianceWm2[0]]).to.eql([
      10, 300,
    ]);
    expect(weatherOn(FRIDAY - 1)).to.be.undefined;
  });

  it("has a smaller form for one device", async () => {
    const folder = folderWith({
      "device.yaml": "timezone: Europe/Berlin\nslotMinutes: 30\nid: home-01\nmeter: a.csv",
    });
    const { member } = await loadDevice(join(folder, "device.yaml"));
    expect(member.readingsOn(FRIDAY).netWh).to.eql(Array(48).fill(500));
  });
});

describe("a price series", () => {
  const pricesOn = async (text, day = FRIDAY, entry = "p.csv") => {
    return (await load("0.30", entry, { "p.csv": text })).tariffOn(day).importMicros;
  };
  const cents = ({ hour }) => hour - 2.5;
  const expected = rows.slice(0, 24).map((row) => cents(row) * 10_000);
  const layouts = {
    plain: series("time,price", (row) => `,${cents(row) / 100}`),
    "cents with decimal commas": series(
      "Datum;Preis [ct/kWh]",
      (row) => `;${String(cents(row)).replace(".", ",")}`,
      "DD.MM.YYYY HH:mm",
    ),
    "per MWh in two currencies": series(
      "HourDK,PriceArea,SpotPriceDKK/MWh,SpotPriceEUR/MWh",
      (row) => `,DK1,1,${cents(row) * 10}`,
    ),
    "both sides in one file": series(
      "time,export_price,import_price",
      (row) => `,0,${cents(row) / 100}`,
    ),
    "ranges, as ENTSO-E writes them": series(
      '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency"',
      (row) => ` - ${row.to("DD.MM.YYYY HH:mm")},${cents(row) * 10},EUR`,
      "DD.MM.YYYY HH:mm",
    ),
  };
  for (const [name, text] of Object.entries(layouts)) {
    it(`is read: ${name}`, async () => expect(await pricesOn(text)).to.eql(expected));
  }

  it("is averaged over a longer slot", async () => {
    const quarters = home({ zone: "Europe/Berlin", first: "2025-06-13", days: 1, minutes: 15 });
    const lines = quarters.map((row, n) => `${row.from("YYYY-MM-DD HH:mm")},0.${(n % 4) + 1}`);
    expect(await pricesOn(["time,price", ...lines].join("\n"))).to.eql(Array(24).fill(250_000));
  });

  it("may hold a price a month", async () => {
    const text = "time,price\n2025-04-01,0.1\n2025-05-01,0.2\n2025-06-01,0.3\n2025-07-01,0.4";
    expect((await pricesOn(text, parseDay("2025-05-31")))[23]).to.equal(200_000);
  });

  it("is refused where it ends early, has a blank or conflicts", async () => {
    const lines = layouts.plain.split("\n");
    const faults = {
      "p.csv:21: the price series ends here, too early: there is no price for 2025-06-13 20:00":
        lines.slice(0, 21),
      "p.csv:5: the price series has a gap here": lines.with(4, "2025-06-13 03:00,"),
      "p.csv:74: conflicting rows: line 5": [...lines, "2025-06-13 03:00,1"],
      'p.csv:5: cannot read "free"': lines.with(4, "2025-06-13 03:00,free"),
      "is in GBP, but the community bills in EUR": lines.with(0, "time,price GBP"),
    };
    for (const [cause, text] of Object.entries(faults)) {
      expect(await refusal(pricesOn(text.join("\n")))).to.include(cause);
    }
  });

  it("asks for the unit of prices too high to be per kWh", async () => {
    const text = series("time,price", (row) => `,${cents(row) * 10}`);
    expect(await refusal(pricesOn(text))).to.include('"unit: per-kWh|cents-per-kWh|per-MWh"');
    expect(await pricesOn(text, FRIDAY, "{ file: p.csv, unit: per-mwh }")).to.eql(expected);
  });
});

describe("the example", () => {
  it("loads without a warning, is the same each time, and overwrites nothing", async () => {
    const folders = [scratchFolder(), scratchFolder()];
    for (const folder of folders) {
      await writeExample(folder, { members: 2, days: 2, firstDay: parseDay("2025-10-25") });
    }
    const { members, period, warnings } = await loadCommunity(folders[0]);
    expect(warnings).to.eql([]);
    expect(members[1].readingsOn(period.last).netWh.filter(Number.isInteger)).to.have.length(100);
    const [a, b] = folders.map((folder) =>
      readFileSync(join(folder, "meters/home-01.csv"), "utf8"),
    );
    expect(a).to.equal(b);
    expect(await refusal(writeExample(folders[0]))).to.include("already exists");
  });
});
