// Reads the cells of an Office Open XML workbook (ECMA-376) as text. No formula is evaluated.
import type { Report } from "../report.ts";
import { checkCells } from "../source-file.ts";
import { serialStamp } from "../table/stamp.ts";
import { decodeText } from "../text.ts";
import type { Grid, Row } from "./csv.ts";
import { walkXml, xmlWalker } from "./xml.ts";
import type { XmlElement } from "./xml.ts";
import { isZip, unpack, unzip } from "./zip.ts";

type Walk = (path: string, visit: (element: XmlElement) => void) => void;

interface Workbook {
  strings: string[];
  /** Whether each cell style shows a date or a time. */
  isDateStyle: boolean[];
  /** What to add to a serial date to count from 1899-12-30. */
  epochDays: number;
}

const WORKBOOK = "xl/workbook.xml";
const LINKS = "xl/_rels/workbook.xml.rels";
const STRINGS = "xl/sharedStrings.xml";
const STYLES = "xl/styles.xml";
const PROPERTIES = "docProps/core.xml";
/** First and last ids. Besides the general ones, East Asian and Thai editions have their own. */
// prettier-ignore
const BUILT_IN_DATE_FORMATS = [[14, 22], [27, 36], [45, 47], [50, 58], [71, 81]].flatMap(
  ([first, last]) => Array.from({ length: last! - first! + 1 }, (_, n) => first! + n),
);
const DAYS_FROM_1900_TO_1904 = 1462;

/** A sheet that is read row by row takes little memory, so it may be larger than other files. */
const MAX_STREAMED_BYTES = 2 ** 30;
const MAX_STREAMED_CELLS = 50_000_000;
const MAX_ROW_BYTES = 16 * 2 ** 20;

export function isWorkbook(files: ReadonlyMap<string, Uint8Array>): boolean {
  return files.has(WORKBOOK);
}

/** The visible sheets by name, each read when it is asked for. */
export function sheetsOf(
  files: ReadonlyMap<string, Uint8Array>,
  report: Report,
): Map<string, () => Grid> {
  const walk = walkerOf(files, report);
  const { paths, epochDays } = listSheets(walk);
  const workbook = { strings: readStrings(walk), isDateStyle: readStyles(walk), epochDays };
  const readSheet = (path: string): Grid => {
    const rows: Row[] = [];
    walk(
      path,
      rowCollector(rows, workbook, (cells) => checkCells(report.file, 0, cells)),
    );
    return { rows, epochDays };
  };
  return new Map([...paths].map(([name, path]) => [name, () => readSheet(path)]));
}

/** The rows of the first sheet that is wanted, never all in memory. Undefined if there is none. */
export function streamSheet(
  bytes: Uint8Array,
  isWanted: (name: string) => boolean,
  report: Report,
): Iterable<Row> | undefined {
  if (!isZip(bytes)) return undefined;
  const walkOver = (...parts: string[]): Walk => {
    return walkerOf(
      unzip(bytes, report, (name) => parts.includes(name)),
      report,
    );
  };
  const { paths, epochDays } = listSheets(walkOver(WORKBOOK, LINKS));
  const path = [...paths].find(([name]) => isWanted(name))?.[1];
  if (path === undefined) return undefined;
  const walk = walkOver(STRINGS, STYLES);
  const workbook = { strings: readStrings(walk), isDateStyle: readStyles(walk), epochDays };
  return streamRows(bytes, path, workbook, report);
}

/** When the workbook says it was first written, in seconds. Saving it again does not change that. */
export function creationTimeOf(bytes: Uint8Array, report: Report): number | undefined {
  if (!isZip(bytes)) return undefined;
  let created = NaN;
  const files = unzip(bytes, report, (name) => name === PROPERTIES);
  walkerOf(files, report)(PROPERTIES, ({ name, text }) => {
    if (name === "created") created = Date.parse(text) / 1000;
  });
  return created || undefined;
}

function* streamRows(
  bytes: Uint8Array,
  path: string,
  workbook: Workbook,
  report: Report,
): Generator<Row> {
  const limit = (most: number, what: string) => (count: number) => {
    if (count <= most) return;
    throw report.error(`the sheet unpacks to more than the limit of ${what}. Split it by month`);
  };
  const limitCells = limit(MAX_STREAMED_CELLS, `${MAX_STREAMED_CELLS / 1e6} million cells`);
  const limitRow = limit(MAX_ROW_BYTES, `${MAX_ROW_BYTES / 2 ** 20} MiB in one row`);
  const limitSheet = limit(MAX_STREAMED_BYTES, `${MAX_STREAMED_BYTES / 2 ** 30} GiB`);
  const rows: Row[] = [];
  const walker = xmlWalker(report.about(path), rowCollector(rows, workbook, limitCells));
  const decoder = new TextDecoder();
  let rowBytes = 0;
  for (const { chunk } of unpack(bytes, report, (name) => name === path, limitSheet)) {
    walker.write(decoder.decode(chunk, { stream: true }));
    limitRow((rowBytes = rows.length > 0 ? 0 : rowBytes + chunk.length));
    yield* rows.splice(0);
  }
  walker.close();
}

function walkerOf(files: ReadonlyMap<string, Uint8Array>, report: Report): Walk {
  return (path, visit) => {
    const bytes = files.get(path);
    if (bytes) walkXml(decodeText({ bytes }), report.about(path), visit);
  };
}

/** Where each visible sheet lies in the archive, by its name. */
function listSheets(walk: Walk): { paths: Map<string, string>; epochDays: number } {
  const paths = new Map<string | undefined, string>();
  walk(LINKS, ({ attributes: { Id, Target = "" } }) => {
    paths.set(Id, Target.startsWith("/") ? Target.slice(1) : `xl/${Target}`);
  });
  const sheets = new Map<string, string>();
  let epochDays = 0;
  walk(WORKBOOK, ({ name, attributes }) => {
    if (/^(1|true)$/.test(attributes.date1904 ?? "")) epochDays = DAYS_FROM_1900_TO_1904;
    if (name !== "sheet" || /hidden/i.test(attributes.state ?? "")) return;
    const id = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
    const path = paths.get(id) ?? `xl/worksheets/sheet${sheets.size + 1}.xml`;
    paths.set(id, ""); // Sheets that share one part would multiply the work.
    sheets.set(attributes.name ?? path, path);
  });
  return { paths: sheets, epochDays };
}

function readStrings(walk: Walk): string[] {
  const strings: string[] = [];
  let runs = "";
  walk(STRINGS, ({ name, parent, text }) => {
    if (name === "t" && parent !== "rPh") runs += text;
    if (name !== "si") return;
    strings.push(runs);
    runs = "";
  });
  return strings;
}

function readStyles(walk: Walk): boolean[] {
  const dateFormats = new Set(BUILT_IN_DATE_FORMATS);
  const isDateStyle: boolean[] = [];
  walk(STYLES, ({ name, parent, attributes: { numFmtId, formatCode = "" } }) => {
    const codes = formatCode.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|\\./g, "");
    if (name === "numFmt" && /[dmyh]/i.test(codes)) dateFormats.add(Number(numFmtId));
    if (name === "xf" && parent === "cellXfs") isDateStyle.push(dateFormats.has(Number(numFmtId)));
  });
  return isDateStyle;
}

/** Takes a sheet's elements, and adds each row to `rows` as it closes. */
function rowCollector(
  rows: Row[],
  workbook: Workbook,
  limitCells: (count: number) => void,
): (element: XmlElement) => void {
  let cells: string[] = [];
  let [value, line, cellCount] = ["", 0, 0];
  return ({ name, parent, attributes, text }) => {
    if (name === "v" || (name === "t" && parent !== "rPh")) value += text;
    if (name === "c") {
      const column = columnOf(attributes.r) ?? cells.length;
      if (value || !attributes.r) {
        limitCells((cellCount += Math.max(1, column + 1 - cells.length)));
        while (cells.length < column) cells.push("");
        cells[column] = cellText(value, attributes, workbook).trim();
      }
      value = "";
    }
    if (name === "row") {
      line = Number(attributes.r) || line + 1;
      if (cells.some(Boolean)) rows.push({ cells, line });
      cells = [];
    }
  };
}

/** From 0 for `A7`. */
function columnOf(reference = ""): number | undefined {
  let column = 0;
  for (let at = 0; at < 3; at++) {
    const letter = reference.charCodeAt(at) - 64;
    if (!(letter >= 1 && letter <= 26)) break;
    column = column * 26 + letter;
  }
  return column > 0 ? column - 1 : undefined;
}

/** A fraction is written with an exponent, the one form that no decimal comma puts in doubt. */
function cellText(
  value: string,
  { t: type, s: style }: Record<string, string>,
  book: Workbook,
): string {
  if (type === "s") return book.strings[Number(value)] ?? "";
  // A spreadsheet knows no zones, and shows such a date without its Z.
  if (type === "d") return value.replace(/Z$/, "");
  if (type === "b") return value === "1" ? "TRUE" : "FALSE";
  const number = Number(value);
  if ((type ?? "n") !== "n" || value === "" || !Number.isFinite(number)) return value;
  if (!book.isDateStyle[Number(style ?? 0)]) {
    return Number.isInteger(number) ? value.replace(/\.0+$/, "") : number.toExponential();
  }
  return serialStamp(number < 2 ? number : number + book.epochDays) ?? value;
}
