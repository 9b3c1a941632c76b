// Tables with a row for each day and a column for each interval.
import type { Report } from "../report.ts";
import { checkCells } from "../source-file.ts";
import { isBlank, isNumber } from "./numbers.ts";
import type { Unsampled } from "./table.ts";
import { COLUMN, normalise } from "./words.ts";

interface IntervalColumn {
  column: number;
  /** A time, a range of times, or the interval's number. */
  label: string;
  isNumbered: boolean;
}

export const FEWEST_IN_A_DAY = 23;
const CLOCK = String.raw`\d{1,2}(?:[:h]\d\d(?::00)?(?: ?[ap]m)?| ?[ap]m)`;
const HOURS = String.raw`^\d\d?\s?[-–]\s?\d\d?$`;
const CLOCK_LABEL = new RegExp(`${CLOCK}(?: ?(?:-|–|to) ?${CLOCK})?|${HOURS}`, "i");
const NUMBER_LABEL = /^(?:h|he|hr|hour|hora|p|tp|q|period|interval|kwh|v)?[ _]?(\d{1,3})h?$/i;

/** The columns of a header that has one for each interval of the day. Otherwise none. */
export function intervalColumns(header: readonly string[]): IntervalColumn[] {
  if (header.length < FEWEST_IN_A_DAY) return [];
  const clocks = header.flatMap((name, column) => {
    const label = CLOCK_LABEL.exec(name.slice(0, 80))?.[0];
    const isRemark = COLUMN.quality.test(normalise(name));
    return label && !isRemark ? [{ column, label, isNumbered: false }] : [];
  });
  if (clocks.length >= FEWEST_IN_A_DAY) return clocks;
  const numbered = header.flatMap((name, column) => {
    const label = NUMBER_LABEL.exec(name)?.[1];
    return label ? [{ column, label, isNumbered: true }] : [];
  });
  const counts = numbered.every(({ label }, n) => Number(label) === Number(numbered[0]!.label) + n);
  return counts && numbered.length >= FEWEST_IN_A_DAY ? numbered : [];
}

/** Turns a row per day into a row per interval. */
export function unfoldDays(table: Unsampled, report: Report): Unsampled {
  const intervals = intervalColumns(table.header);
  const [first] = intervals;
  if (!first) return table;
  const taken = new Set(intervals.map(({ column }) => column));
  // Other numbers on a day's row are totals or sizes, unless they name the meter.
  const kept = [...table.header.keys()].filter((column) => {
    const name = normalise(table.header[column]!);
    if (taken.has(column) || CLOCK_LABEL.test(table.header[column]!.slice(0, 80))) return false;
    const namesMeter = [COLUMN.point, COLUMN.owner, COLUMN.serial].some((id) => id.test(name));
    return namesMeter || !isNumber(table.rows[0]?.cells[column] ?? "");
  });
  checkCells(report.file, 0, table.rows.length * intervals.length);
  const rows = table.rows.flatMap(({ cells, line }) => {
    const shared = kept.map((column) => cells[column] ?? "");
    return intervals
      .filter(({ column, isNumbered }) => !isNumbered || !isBlank(cells[column] ?? ""))
      .map(({ column, label }) => ({ cells: [...shared, label, cells[column] ?? ""], line }));
  });
  const aroundLabel = table.header[first.column]!.replace(first.label, "").trim();
  const names = [first.isNumbered ? "period" : "time of day", `energy ${aroundLabel}`.trim()];
  return { ...table, header: [...kept.map((column) => table.header[column]!), ...names], rows };
}
