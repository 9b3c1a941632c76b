import { expect } from "chai";
import { readPrices } from "../../server/meters/read-prices.ts";
import { home, kwh, read, refusal, summarise, triples, valuesOf, workbook } from "./fixtures.ts";

const zone = "Europe/Berlin";
const PLAIN = "YYYY-MM-DD HH:mm";
const table = (head, rows, write) => [head, ...rows.flatMap(write)].join("\n");
const drawnOf = (rows) => rows.map(({ start, end, drawn }) => [start, end, drawn]);
const july = home({ zone, first: "2024-07-14", days: 2 });
const quarters = (head, ...rows) => {
  const times = home({ zone, first: "2024-07-14", days: 1, minutes: 15 });
  return table(head, rows, (cells, n) => `${times[n].from(PLAIN)},${cells}`);
};
const doubtOf = (action) => {
  try {
    action();
  } catch (error) {
    return error.doubt;
  }
  return expect.fail("the file was read");
};

describe("a zone that a file names", () => {
  const startOf = (head, settings, beside = "") => {
    const text = table(head, july, (row) => `${row.from(PLAIN)},${beside}${row.drawn}`);
    return summarise(text, { timezone: "Europe/Lisbon", ...settings }).start.slice(11, 16);
  };
  const STARTS = {
    "Start (CET)": "22:00",
    "Start CEST": "22:00",
    "Start [MEZ/MESZ]": "22:00",
    start_cet: "22:00",
    StartEET: "21:00",
    "Start (Europe/Athens)": "21:00",
    "Start (Pacific Time)": "07:00",
    "Start (GMT/BST)": "23:00",
    "Start (UTC+3)": "21:00",
    "Start (NZST)": "12:00",
    "Start (local standard time)": "00:00",
    "Start est": "23:00",
    "Hora (PT)": "23:00",
    "Bidding zone,PT\nStart": "23:00",
    "Readings for July (CET)\nStart": "22:00",
    "All times are in CET\nStart": "22:00",
    "Time zone,(UTC+00:00) Dublin\nStart": "23:00",
    "Made on 1 August at 10:00 EEST\nStart": "23:00",
    "latitude,timezone,height\n52.5,Europe/Athens,3\nStart": "21:00",
  };
  for (const [head, start] of Object.entries(STARTS)) {
    it(`${head.replaceAll("\n", " / ")} puts a July midnight at ${start} UTC`, () => {
      expect(startOf(`${head},Import Wh`)).to.equal(start);
    });
  }

  it("holds all year if the setting says so", () => {
    expect(startOf("Start (CET),Import Wh", { timezone: "Etc/GMT-1" })).to.equal("23:00");
    expect(startOf("Start (MST),Import Wh", { timezone: "America/Phoenix" })).to.equal("07:00");
  });

  it("may stand in a column, but is not a status", () => {
    expect(startOf("Start,TZ,Import Wh", {}, "EST,")).to.equal("05:00");
    expect(startOf("Start,Basis,Import Wh", {}, "CET/CEST,")).to.equal("22:00");
    expect(startOf("Start,UTC offset,Import Wh", {}, "+03:00,")).to.equal("21:00");
    expect(startOf("Start,Status,Import Wh", {}, "EST,")).to.equal("23:00");
  });
});

describe("one odd row in the skipped hour", () => {
  const withRow = (rows, time) => {
    return table("Start,Import Wh", rows, (row) => [
      ...(row.from(PLAIN) === "2024-03-31 03:00" ? [`2024-03-31 ${time},999`] : []),
      `${row.from(PLAIN)},${row.drawn}`,
    ]);
  };

  it("is no evidence of another zone", () => {
    const fine = home({ zone, first: "2024-03-30", minutes: 15 });
    const year = ["2024-03-30", "2024-10-26"].flatMap((first) => home({ zone, first }));
    for (const text of [withRow(fine, "02:15"), withRow(year, "02:00")]) {
      expect(refusal(() => read(text)))
        .to.include("Keep the right one")
        .and.not.include("timezone");
    }
  });
});

describe("numbered hours that follow the clock", () => {
  it("may repeat either 2 or 3 in autumn, beside a gap and a second register", () => {
    const rows = home({ zone, first: "2024-10-26" }).toSpliced(40, 1);
    for (const numberOf of [(row) => Number(row.to("H")) || 24, (row) => row.hour + 1]) {
      const text = table("Fecha;Hora;Tipo;Wh", rows, (row) => [
        `${row.day};${numberOf(row)};Consumo;${row.drawn}`,
        `${row.day};${numberOf(row)};Vertido;${row.fed}`,
      ]);
      expect(triples(read(text).series.import)).to.eql(drawnOf(rows));
    }
  });
});

describe("numbered periods", () => {
  it("may change their length from one day to the next, but a last day may be unfinished", () => {
    const fine = home({ zone, first: "2024-07-16", days: 2, minutes: 15 });
    const rows = [...july, ...fine.slice(0, 96 + 24)];
    const text = table(
      "Date,Period,Import Wh",
      rows,
      (row) => `${row.day},${row.number},${row.drawn}`,
    );
    expect(triples(read(text).series.import)).to.eql(drawnOf(rows));
  });
});

describe("ranges of hours", () => {
  it("may follow the date in one cell, or head a column each", () => {
    const range = (row) => `${row.from("HH")} - ${row.to("HH")}`;
    const days = [...Map.groupBy(july, ({ day }) => day)];
    for (const text of [
      table("Time;Import Wh", july, (row) => `${row.day} ${range(row)};${row.drawn}`),
      table(["Date", ...days[0][1].map(range)].join(";"), days, ([day, rows]) =>
        [day, ...rows.map(({ drawn }) => drawn)].join(";"),
      ),
    ]) {
      expect(triples(read(text, { unit: "Wh" }).series.import)).to.eql(drawnOf(july));
    }
  });
});

describe("a register", () => {
  const valuesIn = (...dial) => valuesOf(read(quarters("Time,Import kWh", ...dial)).series.import);

  it("is bridged where the logger fails, at either end too", () => {
    expect(valuesIn(0, 0, 8000.1, 8000.3, 0, 0, 8000.9, 8001, 0)).to.eql([200, 600, 100]);
    expect(valuesIn(8000.1, 0, 8000.3, 12.5, 8000.9, 8001)).to.eql([200, 600, 100]);
    const leaps = [1, 2, 3, 4, 99_999, 6, 7, 8, 9, 10, 11, 12].map((n) => 8000 + n);
    expect(valuesIn(...leaps)).to.eql([1, 1, 1, 2, 1, 1, 1, 1, 1, 1].map((n) => n * 1000));
  });

  it("is asked about where few rows leave it open", () => {
    for (const text of [
      quarters("time,Export kWh", 0.22, 0.231, 0.233, 0.26),
      quarters("time,Import kWh", 18.456, 18.456, 18.456),
      quarters("time,import_kwh", 8000.1, 8000.3, 0, 8000.9, 8001),
    ]) {
      expect(doubtOf(() => read(text)).advice).to.eql([
        { setting: "values", values: ["interval", "cumulative"] },
      ]);
    }
  });

  it("does not fill months from one wrong date", () => {
    const text = `${quarters("Time,Import kWh", 8000.1, 8000.3, 8000.4)}\n2025-02-14 00:45,8000.6`;
    expect(valuesOf(read(text).series.import)).to.eql([200, 100, null]);
  });
});

describe("a blank", () => {
  const valuesIn = (head, ...rows) => valuesOf(read(quarters(head, ...rows)).series.import);
  const head = "Start,Meter reading import kWh,Import kWh";
  const opening = ["900,0.5", "900.1,0.1", "900.4,0.3", "900.6,0.2"];

  it("is zero only while its register stands still", () => {
    const rows = [...opening, "900.6,", "901,0.4", "901.2,", "901.3,0.1"];
    expect(valuesIn(head, ...rows).slice(4)).to.eql([0, 400, null, 100]);
  });

  it("is zero if it is marked as valid, in a column without zeros", () => {
    const marked = "Start,Import kWh,Status";
    expect(valuesIn(marked, "0.5,VAL", ",VAL", ",", "0.1,VAL")).to.eql([500, 0, null, 100]);
    expect(valuesIn(marked, "0.5,VAL", ",VAL", "0,VAL")).to.eql([500, null, 0]);
  });
});

describe("a setting that leaves out much", () => {
  it("says so", () => {
    const text = table("Start,EAN,Import Wh,Export Wh", july, (row, n) => {
      return `${row.from(PLAIN)},${n < 2 ? 54101 : 54102},${row.drawn},${row.fed}`;
    });
    expect(read(text, { meterId: "54101" }).warnings.join()).to.include("2 of the file's 48 rows");
    expect(read(text, { meterId: "54102" }).warnings).to.eql([]);
    const [doubt] = read(text, { meterId: "54102", importColumn: ["Import Wh"] }).doubts;
    expect(doubt.advice).to.eql([{ setting: "exportColumn", values: ["Export Wh"] }]);
  });

  it("is not advised: a doubt about the import asks for the export too", () => {
    const text = quarters("Start,House usage Wh,Barn usage Wh,Export Wh", "5,1,0", "2,3,4");
    const { advice, cause } = doubtOf(() => read(text));
    expect(advice.map(({ setting }) => setting)).to.eql(["importColumn", "exportColumn"]);
    expect(cause).to.not.include("--");
  });
});

describe("a file's meter id", () => {
  const idOf = (head, beside = "") => {
    return summarise(quarters(head, `${beside}5`, `${beside}2`)).meterId;
  };
  const POINT = "AT0010000000000000001000000000001";

  it("comes from a column, a title or a header, the point before the meter", () => {
    expect(idOf("Start,Meter number,EAN,Wh", "1SAG123456,541400000001,")).to.equal("541400000001");
    expect(idOf("Meter Number,12341234\nStart,Wh")).to.equal("12341234");
    expect(idOf(`Start,Haus - ${POINT} - Verbrauch [Wh]`)).to.equal(POINT);
  });

  it("is never a name, an account or a rounded number", () => {
    expect(idOf("Start,Customer,Wh", "Home 123456,")).to.equal(null);
    expect(idOf("Name,12345678\nAccount Number,13371337\nMeter,Kitchen\nStart,Wh")).to.equal(null);
    expect(idOf("Start,EAN,Wh", "5.41449E+17,")).to.equal(null);
  });
});

describe("a workbook that counts days from 1904", () => {
  it("does so in cells without a date format too", () => {
    const rows = [0, 1, 2].map((hour) => [44_205 + hour / 24, 3 - hour]);
    const file = workbook({ A: [["Start time", "Import kWh"], ...rows] }, 'date1904="1"');
    expect(summarise(file, { timezone: "UTC" }).start).to.equal("2025-01-10T00:00:00Z");
  });
});

describe("a format that is not read", () => {
  it("is named", () => {
    const heads = {
      MSCONS: "UNB+UNOC:3+1:500+2:500+250602:0800+1'\nUNH+1+MSCONS:D:04B:UN:2.4c'",
      "SDAT-CH":
        '<?xml version="1.0"?>\n<rsm:ValidatedMeteredData_14 xmlns:rsm="http://www.strom.ch">',
      "ENTSO-E": "<Publication_MarketDocument>",
    };
    for (const [name, head] of Object.entries(heads)) {
      expect(refusal(() => read(head))).to.include(name);
    }
  });
});

describe("a price file", () => {
  const prices = (text, settings, currency = "EUR") => {
    const file = { name: "prices.csv", bytes: Buffer.from(text) };
    return readPrices(file, { timezone: zone, ...settings }, "import", currency).series;
  };
  const autumn = home({ zone, first: "2024-10-26" });
  const perKwh = autumn.map(({ start, end, drawn }) => [start, end, drawn / 1000]);
  const twice = (key, names) => {
    return table(`MTU CET/CEST,${key},Price (EUR/MWh)`, autumn, (row) => {
      return names.map(
        (name, n) => `${row.from(PLAIN)} - ${row.to(PLAIN)},${name},${n ? row.drawn : 7}`,
      );
    });
  };

  it("with two auctions gives the first", () => {
    for (const names of [
      ["Sequence 2", "Sequence 1"],
      ["2", "1"],
    ]) {
      expect(triples(prices(twice("Sequence", names), { timezone: "UTC" }))).to.eql(perKwh);
    }
    expect(prices(twice("Sequence", ["2", "1"]), { series: "2" })[0].value).to.equal(0.007);
  });

  it("with two areas asks which", () => {
    const text = twice("Area", ["DK1", "DK2"]);
    expect(doubtOf(() => prices(text)).advice).to.eql([
      { setting: "series", values: ["DK1", "DK2"] },
    ]);
    expect(triples(prices(text, { series: "DK2" }))).to.eql(perKwh);
  });

  it("may give each edge its own zone", () => {
    const name = (edge) => (edge("Z") === "+02:00" ? "CEST" : "CET");
    const text = table(
      "Datum;von;Zeitzone von;bis;Zeitzone bis;Preis in EUR/kWh",
      autumn,
      (row) => {
        const edges = [row.from, row.to].map((edge) => `${edge("HH:mm")};${name(edge)}`);
        return `${row.day};${edges.join(";")};${kwh(row.drawn)}`;
      },
    );
    expect(triples(prices(text, { timezone: "UTC" }))).to.eql(perKwh);
  });

  it("is refused where its title names another currency", () => {
    const text = table("Prices in DKK/MWh\n;Hours;DK1", july, (row) => {
      return `${row.day};${row.from("HH")} - ${row.to("HH")};${row.drawn}`;
    });
    expect(refusal(() => prices(text))).to.include("is in DKK");
    expect(prices(text, {}, "DKK")).to.have.length(48);
  });
});
