// Finds the table in a grid: what stands above it, its header, and its dated rows.
import { sampleOf } from "../files/csv.ts";
import type { Grid, Row } from "../files/csv.ts";
import { quote } from "../report.ts";
import type { Report } from "../report.ts";
import { findDates, MAX_PREAMBLE_ROWS } from "./dates.ts";
import { intervalColumns, unfoldDays } from "./day-rows.ts";
import { withoutEmptyTables } from "./empty-tables.ts";
import { isNumber } from "./numbers.ts";
import { liftFirstRow, liftUnitColumns, liftUnits, oneOfSeveral, splitRanges } from "./reshape.ts";
import { holdsDate } from "./stamp.ts";
import type { Table, Unsampled } from "./table.ts";
import { spellTimes } from "./times-of-day.ts";
import { COLUMN, normalise } from "./words.ts";

const SAMPLE_SIZE = 24;

const BARE_UNIT = /^[[(]?[km]?(wh?|var?h?)[\])]?$/i;

export function findTable(grid: Grid, report: Report): Table {
  const { rows: dated, dateColumn } = findDates(grid);
  if (dateColumn === undefined) throw noDates(dated, report);
  const rows = withoutEmptyTables(dated, dateColumn, report);
  const isDated = ({ cells }: Row): boolean => holdsDate(cells[dateColumn] ?? "");
  const first = firstDataRow(rows, isDated);
  const headerAt = rows.slice(0, first).findLastIndex((row) => isHeader(row, dateColumn));
  if (headerAt > MAX_PREAMBLE_ROWS) throw noDates(rows, report);
  const above = rows.slice(0, headerAt + 1).map(({ cells }) => cells);
  const names = takeHeader(above, dateColumn);
  const body = dataRows(rows.slice(headerAt + 1), rows[headerAt], dateColumn, report);
  const width = body.reduce((widest, { cells }) => Math.max(widest, cells.length), names.length);
  if (headerAt >= 0) refuseSpills(body, names.findLastIndex(Boolean) + 1, report);
  const table = {
    ...grid,
    preamble: above,
    captions: captionsOf(rows.slice(headerAt + 1)),
    header: nameColumns(names, width),
    headerLine: (rows[headerAt] ?? rows[0]!).line,
    rows: body,
  };
  const long = liftFirstRow(unfoldDays(oneOfSeveral(table, names, dateColumn, report), report));
  const steps = [liftUnits, liftUnitColumns, spellTimes, splitRanges];
  return steps.reduce((shaped, step) => sampled(step(shaped)), sampled(long));
}

function sampled(table: Unsampled): Table {
  return { ...table, sample: sampleOf(table.rows, SAMPLE_SIZE) };
}

function captionsOf(rows: readonly Row[]): string[][] {
  const isCaption = ({ cells }: Row): boolean =>
    /^\D/.test(cells[0]!) && !cells.slice(1).some(Boolean);
  return rows
    .filter(isCaption)
    .slice(0, MAX_PREAMBLE_ROWS)
    .map(({ cells }) => cells);
}

function noDates(rows: readonly Row[], report: Report): Error {
  const suspect = rows.find(({ cells }) => /^\d/.test(cells[0]!) && cells.length > 1);
  if (!suspect) return report.error("found no rows with a date, a time and a value");
  const cause = `found no column of dates. A row starts with ${quote(suspect.cells[0]!)}`;
  return report.error(`${cause}; write times as 2025-06-30T14:00`, suspect.line);
}

/** A preamble may hold a date and a number too, but not in several rows on end. */
function firstDataRow(rows: readonly Row[], isDated: (row: Row) => boolean): number {
  for (const run of [3, 2, 1]) {
    const first = rows.findIndex((row, index) => {
      if (!isDated(row) || !row.cells.some(isNumber)) return false;
      return rows.slice(index, index + run).filter(isDated).length === run;
    });
    if (first >= 0) return first;
  }
  return rows.findIndex(isDated);
}

/** Leaves out remarks, totals and repeats of the header. Any other row must be readable later. */
function dataRows(rows: Row[], header: Row | undefined, dateColumn: number, report: Report): Row[] {
  const looksDated = ({ cells }: Row): boolean => {
    const cell = cells[dateColumn] ?? "";
    return /^\d/.test(cell) || holdsDate(cell);
  };
  const last = rows.findLastIndex(looksDated);
  const headerText = normalise(header?.cells.join(" ") ?? "");
  return rows.filter((row, index) => {
    if (looksDated(row)) return true;
    const filled = row.cells.filter(Boolean);
    const text = normalise(filled.join(" "));
    const hasNumber = filled.some(isNumber);
    if (text === headerText || filled[0]!.startsWith("#")) return false;
    if (!hasNumber && (filled.length === 1 || index > last)) return false;
    if (!hasNumber) {
      throw report.error("another table starts here. Save each in a file of its own", row.line);
    }
    if (COLUMN.total.test(text)) report.note("Rows of totals are left out.");
    else if (index > last && !row.cells[dateColumn]) {
      report.warn("this row has no date, and is left out", row.line);
    } else return true;
    return false;
  });
}

/** A decimal comma in a file of commas pushes numbers out past the header. */
function refuseSpills(rows: readonly Row[], width: number, report: Report): void {
  const row = rows.find(({ cells }) => cells.length > width && cells.slice(width).some(isNumber));
  if (!row) return;
  const cause = `this row has ${row.cells.length} cells, but the header names ${width}`;
  throw report.error(`${cause}. Is a decimal comma splitting a number in two?`, row.line);
}

// Tells a table's header from the rows above it, and names each column.
function isHeader({ cells }: Row, dateColumn: number): boolean {
  const overDates = cells[dateColumn] ?? "";
  if (/^\d/.test(overDates) || holdsDate(overDates)) return false;
  if (intervalColumns(cells).length > 0) return true;
  const others = cells.filter((cell, column) => cell && column !== dateColumn);
  // A long number may be the id of a meter.
  return others.length > 0 && !others.some((cell) => cell.length < 10 && isNumber(cell));
}

/** Removes the header from the rows above the data. A second row of units is joined to it. */
function takeHeader(above: string[][], dateColumn: number): string[] {
  const names = above.pop() ?? [];
  const upper = above.at(-1) ?? [];
  const overUnits = upper.filter((name, column) => {
    return /\p{L}/u.test(name) && BARE_UNIT.test(names[column] ?? "");
  });
  const isUnitRow = /^$|^[[(]|yy/i.test(names[dateColumn] ?? "") || overUnits.length >= 2;
  if (!isUnitRow || upper.filter(Boolean).length < 2) return names;
  above.pop();
  const length = Math.max(names.length, upper.length);
  return Array.from({ length }, (_, column) =>
    `${upper[column] ?? ""} ${names[column] ?? ""}`.trim(),
  );
}

/** A column with no name, or with that of an earlier one, goes by its letter in a spreadsheet. */
function nameColumns(names: readonly string[], width: number): string[] {
  const seen = new Set<string>();
  return Array.from({ length: width }, (_, column) => {
    const name = names[column];
    const place = `column ${column < 20 ? String.fromCharCode(65 + column) : column + 1}`;
    if (!name) return place;
    const isRepeat = seen.has(name) && !/^\d/.test(name);
    seen.add(name);
    return isRepeat ? `${name} (${place})` : name;
  });
}
