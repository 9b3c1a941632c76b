// Brings common layouts into the plain one, with a cell per time and the unit in the header.
import type { Report } from "../report.ts";
import { FEWEST_IN_A_DAY } from "./day-rows.ts";
import { unitOf } from "./meaning.ts";
import { isBlank, isNumber } from "./numbers.ts";
import { parseStamp, splitRange } from "./stamp.ts";
import type { Table, Unsampled } from "./table.ts";
import { zonesIn } from "./zone-names.ts";

/** Turns a column of ranges into one of starts and one of ends. */
export function splitRanges(table: Table): Unsampled {
  const column = table.header.findIndex((_, candidate) => {
    const cells = table.sample.map((row) => row.cells[candidate] ?? "");
    if (!cells.slice(0, 3).some(splitRange)) return false;
    // In 00:00-08:00 the second half is an offset if it stays the same from row to row.
    const ends = new Set(cells.map((cell) => splitRange(cell)?.[1]));
    return !parseStamp(cells[0]!) || ends.size > 3;
  });
  if (column < 0) return table;
  const zones = zonesIn(table.header[column]!).join(", ");
  const zone = zones ? `(${/local/i.test(table.header[column]!) ? "local, " : ""}${zones})` : "";
  const header = table.header.toSpliced(column, 1, `start ${zone}`.trim(), `end ${zone}`.trim());
  const rows = table.rows.map(({ cells, line }) => {
    const cell = cells[column] ?? "";
    return { cells: cells.toSpliced(column, 1, ...(splitRange(cell) ?? [cell, cell])), line };
  });
  return { ...table, header, rows };
}

/** Of tables that stand side by side, each with its own times, keeps the one with the most rows. */
export function oneOfSeveral(
  table: Unsampled,
  names: readonly string[],
  dateColumn: number,
  report: Report,
): Unsampled {
  const differs = (column: number): boolean => {
    return table.rows.some(({ cells }) => cells[column] !== cells[dateColumn]);
  };
  const twins = [...names.keys()].filter(
    (column) => names[column] && names[column] === names[dateColumn],
  );
  if (!twins.some(differs)) return table;
  const end = twins.find((column) => column > dateColumn);
  report.warn(
    `tables stand side by side. Only the one from column ${dateColumn + 1} is read`,
    table.headerLine,
  );
  const rows = table.rows.map(({ cells, line }) => ({ cells: cells.slice(dateColumn, end), line }));
  return { ...table, header: table.header.slice(dateColumn, end), rows };
}

/** Moves a unit that follows the numbers of a column, as in `0.25 kWh`, up to its header. */
export function liftUnits(table: Unsampled): Unsampled {
  const header = table.header.map((name, column) => {
    const written = table.rows.slice(0, 100).map(({ cells }) => cells[column] ?? "");
    const unit = written
      .map((cell) => /^-?[\d.,]+\s?((?:[\p{L}\p{Sc}]+\/)?[kM]?Wh?)$/iu.exec(cell)?.[1])
      .find(Boolean);
    if (!unit || (unitOf(name) ?? unitOf(unit)) !== unitOf(unit)) return name;
    for (const { cells } of table.rows) {
      const number = cells[column]?.endsWith(unit)
        ? cells[column].slice(0, -unit.length).trim()
        : "";
      if (isNumber(number)) cells[column] = number;
    }
    return unitOf(name) ? name : `${name} (${unit})`;
  });
  return { ...table, header };
}

/** Where several columns of numbers are each followed by their unit, moves it up to the header. */
export function liftUnitColumns(table: Table): Unsampled {
  const units = table.header.map((_, column) => {
    const unit = table.sample.find(({ cells }) => !isBlank(cells[column] ?? ""))?.cells[column];
    if (!unit || !/^[km]?(wh?|var?h?)$/i.test(unit)) return undefined;
    const followsNumbers = table.rows.every(({ cells }) => {
      const [value = "", cell = ""] = cells.slice(column - 1, column + 1);
      return (cell === unit || isBlank(cell)) && (isNumber(value) || isBlank(value));
    });
    return column > 0 && followsNumbers ? unit : undefined;
  });
  if (units.filter(Boolean).length < 2) return table;
  const isKept = (_: string, column: number): boolean => !units[column];
  const header = table.header.map((name, column) => {
    return units[column + 1] ? `${name} (${units[column + 1]})` : name;
  });
  const rows = table.rows.map(({ cells, line }) => ({ cells: cells.filter(isKept), line }));
  return { ...table, header: header.filter(isKept), rows };
}

/** Some portals give the meter, the unit and the direction in the first row only, for all rows. */
export function liftFirstRow(table: Unsampled): Unsampled {
  const [first, ...rest] = table.rows;
  const lone = [...table.header.keys()].filter((column) => {
    return first?.cells[column] && rest.every(({ cells }) => !cells[column]);
  });
  if (rest.length < FEWEST_IN_A_DAY || lone.length < 3) return table;
  const facts = lone.map((column) => [table.header[column]!, first!.cells[column]!]);
  const cells = first!.cells.map((cell, column) => (lone.includes(column) ? "" : cell));
  return {
    ...table,
    preamble: [...table.preamble, ...facts],
    rows: table.rows.with(0, { ...first!, cells }),
  };
}
