// csv-parse does not fit portals' files. It splits Excel's ="1,5" in two, stops at text after a
// closing quote, cannot limit the cells of a row, and builds an error for each row under a title.
import type { Report } from "../report.ts";
import { checkCells } from "../source-file.ts";
import { holdsDate, numericStamp } from "../table/stamp.ts";

/** A row that is not blank. Its cells are trimmed. */
export interface Row {
  cells: string[];
  line: number;
}

/** The rows of a text file or of a worksheet. */
export interface Grid {
  rows: Row[];
  separator?: string;
  /** In a workbook: what to add to a count of days to count from 1899-12-30. */
  epochDays?: number;
}

/** In order of preference: a comma may also be a decimal mark. */
const SEPARATORS = ["\t", ";", "|", ","];
const MAX_COLUMNS = 4000;
const MAX_LINES_IN_CELL = 20;

export function parseCsv(text: string, report: Report): Grid {
  let lineCount = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) lineCount++;
  checkCells(report.file, lineCount, 0);
  const lines = unwrapped(text.split("\n"));
  const declared = /^"?sep=(.)/i.exec(lines[0]!)?.[1];
  const separator = declared ?? detectSeparator(lines);
  const rows: Row[] = [];
  let cellCount = 0;
  for (let index = declared ? 1 : 0; index < lines.length; index++) {
    const line = index + 1;
    let record = lines[index]!;
    let cells = splitRecord(record, separator);
    while (!cells && index + 1 < Math.min(lines.length, line + MAX_LINES_IN_CELL)) {
      record += ` ${lines[++index]}`;
      cells = splitRecord(record, separator);
    }
    if (!cells) throw report.error("a quotation mark opens here and never closes", line);
    if (cells.length > MAX_COLUMNS) {
      throw report.error(`this row has more than the limit of ${MAX_COLUMNS} cells`, line);
    }
    checkCells(report.file, 0, (cellCount += cells.length));
    if (cells.some(Boolean)) rows.push({ cells, line });
  }
  return { rows, separator };
}

/** A spreadsheet that missed the separator saves each whole line as one quoted cell. */
function unwrapped(lines: string[]): string[] {
  const isWrapped = (line: string): boolean => {
    return /^".*"$/.test(line) && !line.slice(1, -1).replaceAll('""', "").includes('"');
  };
  const sample = sampleOf(lines, 16).filter(Boolean);
  if (sample.filter(isWrapped).length < 0.8 * sample.length) return lines;
  return lines.map((line) => (isWrapped(line) ? line.slice(1, -1).replaceAll('""', '"') : line));
}

/** Evenly spaced items, and the first few, since an even stride may see one time of day only. */
export function sampleOf<T>(items: readonly T[], size: number): T[] {
  if (items.length <= 2 * size) return [...items];
  const stride = (items.length - size) / size;
  const spread = Array.from({ length: size }, (_, n) => size - 1 + Math.round((n + 1) * stride));
  return [...items.slice(0, size), ...spread.map((index) => items[index]!)];
}

/** The separator that most often sets a date apart. */
function detectSeparator(lines: readonly string[]): string {
  const sample = sampleOf(lines.filter(Boolean), 16).map((line) => line.slice(0, 2000));
  const present = SEPARATORS.filter((mark) => sample.some((line) => line.includes(mark)));
  if (present.length < 2) return present[0] ?? ",";
  const scores = present.map((mark) => {
    const rows = sample.map((line) => splitRecord(line, mark) ?? []);
    const split = rows.filter((cells) => cells.length > 1);
    const dated = split.filter((cells) => cells.some((c) => holdsDate(c) || numericStamp(c)));
    return dated.length * 100 + split.length;
  });
  return present[scores.indexOf(Math.max(...scores))]!;
}

/** Undefined while a quoted cell is open. A quotation mark within a cell is just a character. */
function splitRecord(record: string, separator: string): string[] | undefined {
  const pieces = record.split(separator, MAX_COLUMNS + 1);
  if (!record.includes('"')) return pieces.map((piece) => piece.trim());
  const cells: string[] = [];
  for (let index = 0; index < pieces.length; index++) {
    let cell = pieces[index]!.trimStart().replace(/^="/, '"');
    if (cell.startsWith('"')) {
      let isOpen = hasOddQuotes(cell);
      while (isOpen) {
        const piece = pieces[++index];
        if (piece === undefined) return undefined;
        cell += separator + piece;
        isOpen = !hasOddQuotes(piece);
      }
      cell = cell.trimEnd().slice(1).replace(/"$/, "").replaceAll('""', '"');
    }
    cells.push(cell.trim());
  }
  return cells;
}

function hasOddQuotes(text: string): boolean {
  let odd = false;
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) odd = !odd;
  return odd;
}
