import { InputError } from "../../core/errors.ts";
import { choose } from "../advice.ts";
import { quote, quoteAll } from "../report.ts";
import type { Report } from "../report.ts";
import { checkSize } from "../source-file.ts";
import { decodeText } from "../text.ts";
import { parseCsv } from "./csv.ts";
import type { Grid } from "./csv.ts";
import { isWorkbook, sheetsOf } from "./xlsx.ts";
import { isZip, unzip } from "./zip.ts";

/** What a file holds, whatever its name says. */
export type Content = { kind: "xml"; text: string } | { kind: "csv" | "xlsx"; grid: Grid };

type Reader<T> = (content: Content, report: Report) => T;

const UNREADABLE: [start: RegExp, what: string][] = [
  [/^%PDF/, "a PDF"],
  [/^ÐÏ.à/, "an old or locked Excel workbook"],
  [/schemas-microsoft-com:office:spreadsheet/, "an Excel 2003 workbook"],
  [/^\s*<(!doctype html|html|table)/i, "a web page"],
  [/^\s*(\{\s*"|\[\s*[{[])/, "JSON"],
  [/^\s*UN[AB][^]*UNH.[^']*MSCONS/, "EDIFACT MSCONS"],
  [/^\s*(UNA\W{5}|UNB\+UNO)/, "an EDIFACT message"],
  [/^\s*ISA\W\d\d\W/, "an ANSI X12 message"],
  [
    /^(?=\s*<)[^]*(<[\w:]*(Validated|Aggregated)MeteredData[^]*strom\.ch|MeteredData_1\d)/,
    "SDAT-CH",
  ],
  [/^(?=\s*<)[^]*<[\w:]*(Validated|Aggregated)MeteredData/, "ebIX XML"],
  [/^(?=\s*<)[^]*<ESLBillingData/, "ESL billing XML"],
  [/^(?=\s*<)[^]*ebutilities\.at/, "ebUtilities XML"],
  [/^(?=\s*<)[^]*<[\w:]*_MarketDocument/, "a CIM market document, as from ENTSO-E"],
  [/^(?=\s*<)[^]*<[\w:]*aseXML/, "aseXML"],
  [/^\s*\/[A-Za-z]{3}\d[^]*\n\d-\d:\d+\.\d+\.\d+\(/, "a log of P1 telegrams"],
  [/\0/, "not text"],
];

/**
 * Unpacks a file and hands `read` its content, or that of the one part that can be read.
 *
 * @param isSummary Whether a part that could be read should give way to another.
 */
export function readContent<T>(
  bytes: Uint8Array,
  sheet: string | undefined,
  report: Report,
  read: Reader<T>,
  isSummary: (result: T) => boolean = () => false,
): T {
  checkSize(report.file, bytes.length);
  if (!isZip(bytes)) return read(textContent(bytes, report), report);
  const files = unzip(bytes, report);
  if (files.has("mimetype") || files.has("xl/workbook.bin")) {
    throw report.error("this file is an ods or xlsb workbook. Save it as CSV or xlsx");
  }
  const parts = new Map<string, (report: Report) => Content>();
  if (isWorkbook(files)) {
    for (const [name, grid] of sheetsOf(files, report)) {
      parts.set(name, () => ({ kind: "xlsx", grid: grid() }));
    }
  } else {
    for (const [name, packed] of files) {
      if (packed.length === 0 || /(^|\/)(\.|__MACOSX)/.test(name)) continue;
      parts.set(name, (partReport) => textContent(packed, partReport));
    }
  }
  return readOnePart(parts, sheet, report, read, isSummary);
}

function textContent(bytes: Uint8Array, report: Report): Content {
  if (isZip(bytes)) throw report.error("this is an archive within an archive. Unpack it first");
  const text = decodeText({ bytes });
  if (!/\S/.test(text)) throw report.error("the file is empty");
  const head = text.slice(0, 1000);
  const what = UNREADABLE.find(([start]) => start.test(head))?.[1];
  if (what) {
    throw report.error(`this file is ${what}, and is not read. Download or save it as CSV or xlsx`);
  }
  if (/^\s*</.test(head)) return { kind: "xml", text };
  return { kind: "csv", grid: parseCsv(text, report) };
}

function readOnePart<T>(
  parts: ReadonlyMap<string, (report: Report) => Content>,
  sheet: string | undefined,
  report: Report,
  read: Reader<T>,
  isSummary: (result: T) => boolean,
): T {
  const wanted = [...parts].filter(
    ([name]) => (sheet ?? name).toLowerCase() === name.toLowerCase(),
  );
  if (parts.size === 0) throw report.error("the archive is empty");
  if (wanted.length === 0) {
    throw report.error(`there is no sheet ${quote(sheet!)}, only ${quoteAll(parts.keys())}`);
  }
  if (parts.size === 1) return read(wanted[0]![1](report), report);

  const readable: { name: string; result: T; partReport: Report }[] = [];
  const faults: InputError[] = [];
  for (const [name, open] of wanted) {
    const partReport = report.about(name);
    try {
      readable.push({ name, result: read(open(partReport), partReport), partReport });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(error);
    }
  }
  // A part that is at fault on some line has data. One with none is a cover sheet, or about gas.
  const flawed = faults.filter((fault) => fault.place?.line !== undefined);
  const detailed = readable.filter(({ result }) => !isSummary(result));
  const [only, second] = detailed.length > 0 ? detailed : readable;
  if (!only) throw flawed[0] ?? faults[0]!;
  if (second) {
    const names = readable.map(({ name }) => name);
    throw report.ask(`several parts hold data: ${quoteAll(names)}`, choose("sheet", names));
  }
  const summaries = readable.filter((part) => part !== only).map(({ name }) => name);
  if (summaries.length > 0) {
    report.warn(`${quoteAll(summaries)} holds longer intervals, and is left out`);
  }
  report.notes.push(`Read ${quote(only.name)}.`, ...only.partReport.notes);
  report.doubts.push(...only.partReport.doubts);
  report.warnings.push(...only.partReport.warnings);
  report.warnings.push(...flawed.map(({ message }) => `${message}. That part is left out`));
  return only.result;
}
