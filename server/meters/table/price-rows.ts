// Tables with several prices for one time, each in a row of its own.
import { choose } from "../advice.ts";
import { quote, quoteAll } from "../report.ts";
import type { TimedTable } from "./clock.ts";
import { remembered } from "./stamp.ts";
import { normalise } from "./words.ts";

const MAX_SERIES = 100;

/** Where ENTSO-E lists two auctions, the first is the coupled day-ahead market. */
const LATER_SEQUENCE = /\b(sequence|sequenz) [2-9]$/;
const FIRST_SEQUENCE = /\b(sequence|sequenz) 1$/;

/** The rows of one series: the one that is wanted, or the only one, or the day-ahead market's. */
export function priceRows(timed: TimedTable, price: number, wanted: string | undefined): number[] {
  const { table, clock, report } = timed;
  const cellOf = (row: number, column: number): string => table.rows[row]!.cells[column] ?? "";
  const textsIn = (column: number, rows: number[]): string[] => [
    ...new Set(rows.map((row) => cellOf(row, column))),
  ];
  let rows = [...table.rows.keys()];
  const keys = [...table.header.keys()].filter((column) => {
    if (column === price || clock.columns.has(column)) return false;
    if (table.sample.some(({ cells }) => /^-?\d+[.,]\d/.test(cells[column] ?? ""))) return false;
    return textsIn(column, rows).length <= MAX_SERIES;
  });
  const countOf = (column?: number): number => {
    return new Set(rows.map((row) => `${clock.walls[row]} ${cellOf(row, column ?? -1)}`)).size;
  };
  // More than the repeated autumn hour can account for.
  const splits = (column: number): boolean => countOf(column) > 1.1 * countOf();
  const labelOf = (row: number, columns: number[]): string =>
    columns.map((column) => cellOf(row, column)).join(" ");

  if (wanted !== undefined) {
    const parts = keys.filter(splits);
    const isWanted = remembered((text) =>
      ` ${normalise(text)} `.includes(` ${normalise(wanted)} `),
    );
    const labels = new Set(rows.map((row) => labelOf(row, parts)));
    rows = rows.filter((row) => {
      if (labels.has(wanted)) return labelOf(row, parts) === wanted;
      return isWanted(labelOf(row, parts.length > 0 ? parts : keys));
    });
    if (rows.length === 0) {
      const others = parts.length > 0 ? `, only ${quoteAll(labels)}` : "";
      throw report.error(`there is no series ${quote(wanted)}${others}`, table.headerLine);
    }
  }
  for (const column of keys) {
    const matching = (pattern: RegExp): string[] => {
      return textsIn(column, rows).filter((text) =>
        pattern.test(normalise(`${table.header[column]} ${text}`)),
      );
    };
    const later = matching(LATER_SEQUENCE);
    if (matching(FIRST_SEQUENCE).length > 0) {
      rows = rows.filter((row) => !later.includes(cellOf(row, column)));
    }
  }
  const parts = keys.filter(splits);
  if (parts.length === 0 || !splits(price)) return rows;
  const labels = new Set(rows.map((row) => labelOf(row, parts)));
  const cause = `the file holds several prices for each time: ${quoteAll(labels)}`;
  throw report.ask(cause, choose("series", labels), table.headerLine);
}
