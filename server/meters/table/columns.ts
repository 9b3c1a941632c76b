// Sorts the columns of a meter table by what they hold.
import { flowOf, isAside, isDelivery, namesMeasure, unitOf } from "./meaning.ts";
import { isBlank, isNumber } from "./numbers.ts";
import type { Table } from "./table.ts";
import { COLUMN, normalise, OTHER_COMMODITY } from "./words.ts";

/**
 * `register` says in each row what is measured. `grouping` may do so, as a tariff does, but only
 * where rows share their times. `remark` is the reading's quality.
 */
export type Role = "value" | "point" | "serial" | "register" | "grouping" | "remark" | "none";

export function roleOf(table: Table, column: number): Role {
  const header = table.header[column]!;
  const name = normalise(header);
  const cells = [...new Set(table.sample.map((row) => row.cells[column] ?? ""))].filter(
    (cell) => !isBlank(cell),
  );
  const isNumeric = cells.filter(isNumber).length * 2 >= cells.length;
  const hasUnit = unitOf(header) !== undefined;
  if (COLUMN.estimate.test(name)) return "remark";
  if (COLUMN.quality.test(name) && !isAside(header) && !(hasUnit && isNumeric)) return "remark";
  const hasFractions =
    isNumeric && cells.some((cell) => /^-?\d{0,6}[.,]\d/.test(cell) && isNumber(cell));
  if (hasUnit || hasFractions) return "value";
  if (COLUMN.point.test(name) || COLUMN.owner.test(name)) return "point";
  if (COLUMN.serial.test(name)) return "serial";
  if (COLUMN.personal.test(name) && !COLUMN.register.test(name)) return "none";
  if (/^column \w+$/.test(name) && (cells.length === 0 || !isNumeric)) {
    return cells.some(flowOf) ? "register" : "remark";
  }
  const isMeasure = namesMeasure(header);
  if (cells.length === 0 && !isMeasure) return "remark";
  if (isNumeric) return COLUMN.register.test(name) && !isMeasure ? "grouping" : "value";
  if (isAside(header)) return "none";
  const namesSeries = (cell: string): boolean => {
    return (
      Boolean(flowOf(cell) ?? unitOf(cell)) ||
      isDelivery(cell) ||
      /va[rh]/i.test(cell) ||
      OTHER_COMMODITY.test(normalise(cell))
    );
  };
  if (cells.some((cell) => namesSeries(cell) && !/^[-\d.,]+ ?[km]?wh?$/i.test(cell))) {
    return "register";
  }
  if (COLUMN.register.test(name)) return "grouping";
  return isMeasure && cells.some((cell) => /\d/.test(cell)) ? "value" : "remark";
}
