// Some portals write a table for each direction, even for one that they have no values for.
import type { Row } from "../files/csv.ts";
import type { Report } from "../report.ts";
import { isNumber } from "./numbers.ts";
import { holdsDate } from "./stamp.ts";

/** Dated rows, and what stands above them. */
interface Section {
  head: Row[];
  body: Row[];
}

/** Fewer dated rows on end may be part of a title. */
const FEWEST_ROWS = 3;

const isWide = ({ cells }: Row): boolean => cells.filter(Boolean).length > 1;
const headerOf = ({ head }: Section): string | undefined => head.findLast(isWide)?.cells.join();

function sectionsOf(rows: readonly Row[], dateColumn: number): Section[] {
  const sections: Section[] = [{ head: [], body: [] }];
  for (const row of rows) {
    const last = sections.at(-1)!;
    const cell = row.cells[dateColumn] ?? "";
    const continues =
      last.body.length > 0 &&
      cell.length === last.body.at(-1)!.cells[dateColumn]!.length &&
      /^\d/.test(cell);
    if (continues || holdsDate(cell)) last.body.push(row);
    else if (last.body.length >= FEWEST_ROWS) sections.push({ head: [row], body: [] });
    else last.head.push(...last.body.splice(0), row);
  }
  return sections;
}

/** A long number that stays the same is an id. */
function hasValues({ body }: Section): boolean {
  return body.some(({ cells }) => {
    return cells.some(
      (cell, column) =>
        isNumber(cell) && !(/^\d{6,}$/.test(cell) && cell === body[0]!.cells[column]),
    );
  });
}

/** Leaves out each table without values, unless it carries on another under the same header. */
export function withoutEmptyTables(rows: Row[], dateColumn: number, report: Report): Row[] {
  const sections = sectionsOf(rows, dateColumn);
  const full = sections.filter(hasValues);
  const empty = sections.filter((section) => !full.includes(section));
  const suspects = empty.filter((section) => section.body.length > 0 && headerOf(section));
  if (full.length === 0 || suspects.length === 0) return rows;
  const dateOf = ({ cells }: Row): string | undefined => cells[dateColumn];
  const headers = new Set(full.map(headerOf));
  const openings = new Set(full.map(({ body }) => dateOf(body[0]!)));
  const dropped = new Set(
    suspects.filter(
      (section) => !headers.has(headerOf(section)) || openings.has(dateOf(section.body[0]!)),
    ),
  );
  for (const { head } of dropped) {
    report.note(`The table from line ${head[0]!.line} has no values, and is left out.`);
  }
  return sections.flatMap((section) =>
    dropped.has(section) ? [] : [...section.head, ...section.body],
  );
}
