// Sorts the rows of a meter table by their meter and register.
import type { Row } from "../files/csv.ts";
import type { Table } from "./table.ts";

/** The rows that belong to one meter and register. */
export interface Group {
  meterIds: [point: string, serial: string];
  /** Every column of ids, with its text. */
  ids: [column: number, text: string][];
  register: string[];
  rows: number[];
}

/**
 * A column's text in each row. A blank id continues the one above, and so does any blank in a column
 * that is written only at the head of each block.
 */
function continued(rows: readonly Row[], column: number, isId: boolean): string[] {
  const texts = rows.map(({ cells }) => cells[column] ?? "");
  if (!isId && !(texts[0] && 10 * texts.filter(Boolean).length < texts.length)) return texts;
  let above = texts.find(Boolean) ?? "";
  return texts.map((text) => (above = text || above));
}

export function groupRows(
  { rows }: Table,
  points: number[],
  serials: number[],
  registers: number[],
): Group[] {
  const ids = [...points, ...serials];
  const texts = new Map(
    [...ids, ...registers].map((column) => [column, continued(rows, column, ids.includes(column))]),
  );
  const columns = [...texts.values()];
  const keyOf = (row: number): string => columns.map((column) => column[row]).join("\n");
  const groups =
    columns.length === 0 ? [[...rows.keys()]] : [...Map.groupBy(rows.keys(), keyOf).values()];
  const cellOf = (members: number[], column: number): string => {
    return (texts.get(column)?.[members[0]!] ?? "").replace(/^'/, "");
  };
  const varies = (column: number): boolean => {
    return groups.some((members) => cellOf(members, column) !== cellOf(groups[0]!, column));
  };
  const [point = -1, serial = -1] = [points, serials].map((some) => some.find(varies) ?? some[0]);
  return groups.map((members) => ({
    meterIds: [cellOf(members, point), cellOf(members, serial)],
    ids: ids.map((column) => [column, cellOf(members, column)]),
    register: registers.map((column) => cellOf(members, column)).filter(Boolean),
    rows: members,
  }));
}
