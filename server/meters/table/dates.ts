// Finds the column of dates, after giving each row its date where the file writes it elsewhere.
import { sampleOf } from "../files/csv.ts";
import type { Grid, Row } from "../files/csv.ts";
import { FEWEST_IN_A_DAY } from "./day-rows.ts";
import { namesMeasure } from "./meaning.ts";
import { isBlank, isNumber } from "./numbers.ts";
import { holdsDate, numericStamp, parseStamp, splitRange } from "./stamp.ts";
import { normalise, TIME } from "./words.ts";

export const MAX_PREAMBLE_ROWS = 200;
const MAX_DATE_COLUMN = 40;
const SAMPLE_SIZE = 24;

/** Five-minute intervals in a day of 25 hours. */
const MOST_IN_A_DAY = 300;

export function findDates({ rows: written, epochDays }: Grid): {
  rows: Row[];
  dateColumn: number | undefined;
} {
  const rows = fromDayColumns(written) ?? fromDayHeadings(written) ?? fillDown(written) ?? written;
  const dateColumn = findDateColumn(rows);
  if (dateColumn !== undefined) return { rows, dateColumn };
  const rewritten = joinDateParts(rows) ?? spellNumericDates(rows, epochDays) ?? rows;
  return { rows: rewritten, dateColumn: findDateColumn(rewritten) };
}

/** The column that most often holds a date. Rows with a number count for more than a preamble. */
function findDateColumn(rows: readonly Row[]): number | undefined {
  const scores: number[] = [];
  for (const { cells } of sampleOf(rows, SAMPLE_SIZE)) {
    const weight = cells.some(isNumber) ? 10 : 1;
    cells.slice(0, MAX_DATE_COLUMN).forEach((cell, column) => {
      scores[column] = (scores[column] ?? 0) + (holdsDate(cell) ? weight : 0);
    });
  }
  const best = Math.max(0, ...scores);
  // One unreadable date must not hand the choice to another column.
  const enough = best > Math.min(rows.length, 2 * SAMPLE_SIZE) / 4 ? best * 0.8 : Infinity;
  const column = scores.findIndex((score) => score >= enough);
  return column < 0 ? undefined : column;
}

function isDay(cell = ""): boolean {
  const stamp = parseStamp(cell);
  return stamp?.date !== undefined && !stamp.seconds;
}

function isTimeOfDay(cell = ""): boolean {
  const stamp = parseStamp(splitRange(cell)?.[0] ?? cell);
  return stamp !== undefined && !stamp.date;
}

/** The first of the top rows that fits, with the row below it. -1 for none. */
function findNearTop(
  rows: readonly Row[],
  fits: (cells: string[], below: string[]) => boolean,
): number {
  return rows
    .slice(0, MAX_PREAMBLE_ROWS)
    .findIndex(({ cells }, at) => fits(cells, rows[at + 1]?.cells ?? []));
}

/** A column for each day, and a row for each time of day or numbered interval. */
function fromDayColumns(rows: Row[]): Row[] | undefined {
  const isLabel = (cell = ""): boolean => isTimeOfDay(cell) || /^\d{1,3}$/.test(cell);
  const at = findNearTop(rows, (cells, below) => {
    return isDay(cells[1]) && !isLabel(cells[0]) && isLabel(below[0]) && !holdsDate(below[1] ?? "");
  });
  if (at < 0) return undefined;
  const below = rows.slice(at + 1, at + 2 + MOST_IN_A_DAY);
  const end = below.findIndex(({ cells }) => !isLabel(cells[0]));
  const times = end < 0 ? below : below.slice(0, end);
  if (times.length < FEWEST_IN_A_DAY || times.length > MOST_IN_A_DAY) return undefined;

  const { cells: days, line } = rows[at]!;
  const isNumbered = !isTimeOfDay(times[0]!.cells[0]);
  const readings = days.flatMap((day, column) => {
    if (column === 0 || !/\d/.test(day)) return [];
    return times
      .filter(({ cells }) => !isNumbered || !isBlank(cells[column] ?? ""))
      .map(({ cells, line }) => ({ cells: [day, cells[0]!, cells[column] ?? ""], line }));
  });
  const corner = days[0]!;
  const names = namesMeasure(corner)
    ? ["interval", corner]
    : [`${corner} interval`.trim(), "energy"];
  const header = { cells: ["date", ...names], line };
  return [...rows.slice(0, at), header, ...readings, ...rows.slice(at + 1 + times.length)];
}

/** A date on a row of its own, above the rows of that day. */
function fromDayHeadings(rows: Row[]): Row[] | undefined {
  const isHeading = (cells: string[]): boolean => !cells.slice(1).some(Boolean) && isDay(cells[0]);
  const at = findNearTop(rows, (cells, below) => isHeading(cells) && isTimeOfDay(below[0]));
  if (at < 0) return undefined;
  let day = "";
  return rows.flatMap(({ cells, line }, index) => {
    if (index < at) return [{ cells: index === at - 1 ? ["date", ...cells] : cells, line }];
    if (!isHeading(cells)) return [{ cells: [isTimeOfDay(cells[0]) ? day : "", ...cells], line }];
    day = cells[0]!;
    return [];
  });
}

/** A date in the first row of its day only, as a merged cell leaves it. */
function fillDown(rows: Row[]): Row[] | undefined {
  const dayIn = (cells: string[]): number => cells.slice(0, MAX_DATE_COLUMN).findIndex(isDay);
  const at = findNearTop(rows, (cells) => {
    return dayIn(cells) >= 0 && isTimeOfDay(cells[dayIn(cells) + 1]);
  });
  if (at < 0) return undefined;
  const column = dayIn(rows[at]!.cells);
  const lacksDay = ({ cells }: Row): boolean => !cells[column] && isTimeOfDay(cells[column + 1]);
  if (rows.slice(at + 1, at + 4).filter(lacksDay).length < 3) return undefined;
  let day = "";
  return rows.map((row, index) => {
    if (index > at && lacksDay(row)) return { ...row, cells: row.cells.with(column, day) };
    day = row.cells[column] ?? "";
    return row;
  });
}

/** A column each for the year, the month and the day. */
function joinDateParts(rows: Row[]): Row[] | undefined {
  const partsIn = (cells: string[]): number[] => {
    const names = cells.slice(0, MAX_DATE_COLUMN).map(normalise);
    return [TIME.year, TIME.month, TIME.day].map((part) => names.findIndex((n) => part.test(n)));
  };
  const at = findNearTop(rows, (cells) => !partsIn(cells).includes(-1));
  if (at < 0) return undefined;
  const parts = partsIn(rows[at]!.cells);
  return rows.map(({ cells, line }, index) => {
    if (index < at) return { cells, line };
    const written = parts.map((column) => cells[column]?.replace(/^\d$/, "0$&")).filter(Boolean);
    const others = cells.filter((_, column) => !parts.includes(column));
    return { cells: [index === at ? "date" : written.join("-"), ...others], line };
  });
}

/** A number is a date only under a header that speaks of time. Such cells become ISO 8601. */
function spellNumericDates(rows: Row[], epochDays = 0): Row[] | undefined {
  const datesIn = (cells: string[], below: string[]): number[] => {
    return [...cells.keys()].filter((column) => {
      return (
        numericStamp(below[column] ?? "", epochDays) && TIME.any.test(normalise(cells[column]!))
      );
    });
  };
  const at = findNearTop(rows, (cells, below) => datesIn(cells, below).length > 0);
  if (at < 0) return undefined;
  const columns = new Set(datesIn(rows[at]!.cells, rows[at + 1]!.cells));
  const spelt = (cell: string, column: number): string => {
    return (columns.has(column) && numericStamp(cell, epochDays)) || cell;
  };
  return rows.map((row, index) => (index > at ? { ...row, cells: row.cells.map(spelt) } : row));
}
