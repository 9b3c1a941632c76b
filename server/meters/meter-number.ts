// The id by which a file can be matched to a member. None is better than a wrong one.
import { holdsDate } from "./table/stamp.ts";
import { COLUMN, normalise } from "./table/words.ts";

/** Ids that their shape gives away: the 33 characters of central Europe, CUPS, CPE and POD. */
const SHAPES =
  /(?<![\dA-Z])(?:(?:AT|DE|CH|LU)\d{6}[\dA-Z]{25}|(?:ES|PT)\d{16}[A-Z]{2}(?:\d[A-Z])?|IT\d{3}E\d{8,9})(?![\dA-Z])/g;

/** Mostly digits. Not a name, a date, a placeholder, or a number that a spreadsheet has rounded. */
export function asMeterNumber(cell: string): string | undefined {
  const id = cell.replace(/^'/, "").replace(/(?<=\d) (?=\d)|(?<=^[A-Z]{2}) (?=\d)/g, "");
  const digits = id.replace(/\D/g, "");
  const isId = /^[\dA-Z][\dA-Z-]{4,39}$/i.test(id) && digits.length >= 5 && /[1-9]/.test(digits);
  return isId && !holdsDate(id) && !/[a-z]{3}|^[A-Z]{6}/.test(id.replace(/[a-f]/g, "0"))
    ? id
    : undefined;
}

/** The ids in some texts that need no label. */
export function shapedIds(texts: readonly string[]): string[] {
  return texts.flatMap((text) => text.slice(0, 300).match(SHAPES) ?? []);
}

/**
 * The one point that is named, or else the one meter.
 *
 * @param facts Labels, each with the text that stands beside it or below it.
 */
export function meterNumberIn(
  facts: readonly (readonly [label: string, text: string])[],
): string | undefined {
  const labelled = (kind: RegExp): string[] => {
    return facts.flatMap(([label, text]) => {
      return (kind.test(normalise(label)) && asMeterNumber(text)) || [];
    });
  };
  const found = [labelled(COLUMN.point), shapedIds(facts.flat()), labelled(COLUMN.serial)];
  const ids = new Set(found.find((some) => some.length > 0));
  return ids.size === 1 ? [...ids][0] : undefined;
}

/** Each cell about a table as a label: of what follows its colon, or else of a neighbour. */
export function factsIn(rows: readonly string[][]): [label: string, text: string][] {
  return rows.flatMap((cells, row) => {
    const isList = cells.filter(Boolean).length > 2 && !cells.some((cell) => /\d{4}/.test(cell));
    return cells.slice(0, 40).map((cell, column): [string, string] => {
      const [, label, text] = /^([^:]{2,60}): *(.+)$/.exec(cell) ?? [];
      if (label) return [label, text!];
      const [beside = "", below = ""] = [cells[column + 1], rows[row + 1]?.[column]];
      return [cell, isList || !/\d/.test(beside) ? below : beside];
    });
  });
}
