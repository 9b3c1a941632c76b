// Generated readings, and the means to write them as portals do.
import { expect } from "chai";
import { strToU8, zipSync } from "fflate";
import { InputError } from "../../server/core/errors.ts";
import { readMeter } from "../../server/meters/read-meter.ts";
import { summariseMeter } from "../../server/meters/summary.ts";

const formats = new Map();

/** The clock in a zone at an instant, as `YYYY-MM-DD HH:mm:ss`. */
function wallClock(instant, timeZone) {
  const options = { timeZone, dateStyle: "short", timeStyle: "medium" };
  if (!formats.has(timeZone)) formats.set(timeZone, new Intl.DateTimeFormat("sv-SE", options));
  return formats.get(timeZone).format(instant * 1000);
}

/** Gives a function that writes the instant by a pattern such as `DD.MM.YYYY HH:mm`. */
export function stamp(instant, zone) {
  const wall = wallClock(instant, zone);
  const [YYYY, MM, DD, HH, mm, ss] = wall.split(/\D/);
  const ahead = (Date.parse(`${wall}Z`) / 1000 - instant) * 1000;
  const Z = (ahead < 0 ? "-" : "+") + new Date(Math.abs(ahead)).toISOString().slice(11, 16);
  const MMM = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ")[MM - 1];
  const [h, A] = [HH % 12 || 12, HH < 12 ? "AM" : "PM"];
  const parts = {
    YYYY,
    YY: YYYY.slice(2),
    MMM,
    MM,
    M: +MM,
    DD,
    D: +DD,
    HH,
    H: +HH,
    h,
    mm,
    ss,
    A,
    Z,
  };
  return (pattern) => pattern.replace(/YYYY|YY|MMM|MM?|DD?|HH?|h|mm|ss|A|Z/g, (key) => parts[key]);
}

/** A made-up home over whole local days. `drawn` and `fed` are Wh, and differ from row to row. */
export function home({ zone, first, days = 3, minutes = 60 }) {
  const rows = [];
  const noon = Date.parse(`${first}T12:00Z`) / 1000;
  const last = new Date((noon + (days - 1) * 86_400) * 1000).toISOString().slice(0, 10);
  const totals = { drawn: 4_210_500, fed: 980_400 };
  for (let start = noon - 30 * 3600; ; start += minutes * 60) {
    const from = stamp(start, zone);
    const day = from("YYYY-MM-DD");
    if (day > last) return rows;
    if (day < first) continue;
    const [index, end, hour] = [rows.length, start + minutes * 60, Number(from("H"))];
    const drawn = 40 + ((index * 37) % 211);
    const fed = hour >= 9 && hour < 16 ? 10 + ((index * 53) % 307) : 0;
    const number = rows.at(-1)?.day === day ? rows.at(-1).number + 1 : 1;
    totals.drawn += drawn;
    totals.fed += fed;
    const times = {
      from,
      to: stamp(end, zone),
      last: stamp(end - 1, zone),
      utc: stamp(start, "UTC"),
    };
    rows.push({ start, end, day, hour, number, drawn, fed, totals: { ...totals }, ...times });
  }
}

export const kwh = (wh) => (wh / 1000).toFixed(3);
export const comma = (wh) => kwh(wh).replace(".", ",");

const fileOf = (content, name = "meter.csv") => {
  return { name, bytes: typeof content === "string" ? Buffer.from(content) : content };
};
export const read = (content, settings) =>
  readMeter(fileOf(content), { timezone: "Europe/Berlin", ...settings });
export const summarise = (content, settings) => {
  return summariseMeter(fileOf(content), { timezone: "Europe/Berlin", ...settings });
};

/** Each interval as `[start, end, Wh]`, to the thousandth. */
export const triples = (series) => {
  return series?.map(({ start, end, value }) => [
    start,
    end,
    value && Math.round(value * 1000) / 1000,
  ]);
};
export const valuesOf = (series) => triples(series).map(([, , value]) => value);

export function refusal(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  return expect.fail("the file was read");
}

export const zip = (files) => {
  const entries = Object.entries(files).map(([name, file]) => [
    name,
    typeof file === "string" ? strToU8(file) : file,
  ]);
  return zipSync(Object.fromEntries(entries), { level: 1 });
};

/** A workbook. A cell is text, a number, or `{ serial }` for a date or time. */
export function workbook(sheets, properties = "") {
  const strings = [];
  const cellXml = (cell, at) => {
    if (cell === null) return "";
    if (typeof cell === "string") return `<c r="${at}" t="s"><v>${strings.push(cell) - 1}</v></c>`;
    return `<c r="${at}" s="${cell.serial === undefined ? 0 : 1}"><v>${cell.serial ?? cell}</v></c>`;
  };
  const rowXml = (cells, row) => {
    const xml = cells.map((cell, column) => cellXml(cell, "ABCDEFGH"[column] + (row + 1)));
    return `<row r="${row + 1}">${xml.join("")}</row>`;
  };
  const names = Object.keys(sheets);
  const parts = names.map((name, n) => {
    const xml = `<worksheet><sheetData>${sheets[name].map(rowXml).join("")}</sheetData></worksheet>`;
    return [`xl/worksheets/part${n}.xml`, xml];
  });
  const listed = names.map((name, n) => `<sheet name="${name}" r:id="rId${n}"/>`).join("");
  const links = names.map(
    (_, n) => `<Relationship Id="rId${n}" Target="worksheets/part${n}.xml"/>`,
  );
  return zip({
    ...Object.fromEntries(parts),
    "xl/workbook.xml": `<workbook><workbookPr ${properties}/><sheets>${listed}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${links.join("")}</Relationships>`,
    "xl/sharedStrings.xml": `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join("")}</sst>`,
    "xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy\\ hh:mm"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
  });
}
