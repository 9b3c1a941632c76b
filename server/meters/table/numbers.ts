import { choose } from "../advice.ts";
import { quote } from "../report.ts";
import type { Report } from "../report.ts";
import type { TableSettings } from "../settings.ts";
import type { Table } from "./table.ts";

type Mark = NonNullable<TableSettings["decimal"]>;

/** Gives null for a blank, and NaN for what is no number. */
export type NumberParser = (text: string) => number | null;

const BLANK = /^(|-+|–|—|\?|#?n\/?[adv]|n\.a\.|nan|null|none|nil|missing|unknown|unavailable)$/i;
const SCIENTIFIC = /^[-+]?\d+([.,]\d+)?e[-+]?\d{1,3}$/i;
const SIMPLE = { point: /^[-+]?(\d+\.?\d*|\.\d+)$/, comma: /^[-+]?(\d+,?\d*|,\d+)$/ };
const GROUPED = {
  point: /^[-+]?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d+)?$/,
  comma: /^[-+]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d+)?$/,
};
const MAX_LENGTH = 40;

export function isBlank(text: string): boolean {
  return BLANK.test(text);
}

/** Without a currency sign or a spreadsheet's guard, and with a plain minus. */
function bare(text: string): string {
  return text
    .replace(/^'|\s?\p{Sc}\s?/gu, "")
    .replace(/^[−–]/, "-")
    .replace(/^\((.*)\)$|^(.*\d)-$/, "-$1$2");
}

function parse(text: string, mark: Mark): number | null {
  if (text.length > MAX_LENGTH) return NaN;
  if (SIMPLE[mark].test(text)) return Number(mark === "point" ? text : text.replace(",", "."));
  if (isBlank(text)) return null;
  const number = bare(text);
  if (SIMPLE[mark].test(number) || SCIENTIFIC.test(number)) {
    const value = Number(number.replace(",", "."));
    return Number.isFinite(value) ? value : NaN;
  }
  if (!GROUPED[mark].test(number)) return NaN;
  return Number(number.replace(mark === "point" ? /[^-\d.]/g : /[^-\d,]/g, "").replace(",", "."));
}

export function isNumber(text: string): boolean {
  return (
    Number.isFinite(parse(text, "point") ?? NaN) || Number.isFinite(parse(text, "comma") ?? NaN)
  );
}

/** How many numbers that can be read only one way are enough to settle the decimal mark. */
const ENOUGH_VOTES = 50;

/** Works out the decimal mark from the numbers that can be read only one way, such as `0,25`. */
export function numberParser(
  table: Table,
  columns: readonly number[],
  { decimal }: TableSettings,
  report: Report,
): NumberParser {
  const mark = decimal ?? detectMark(table, columns, report);
  if (mark === "comma") report.note("The decimal mark is a comma.");
  return (text) => parse(text, mark);
}

function detectMark({ rows, separator }: Table, columns: readonly number[], report: Report): Mark {
  const votes = { point: 0, comma: 0 };
  let doubtful: { text: string; line: number } | undefined;
  let hasWholeNumbers = false;
  for (const { cells, line } of rows) {
    for (const text of columns.map((column) => cells[column] ?? "")) {
      const [point, comma] = [parse(text, "point"), parse(text, "comma")];
      if (Object.is(point, comma)) hasWholeNumbers ||= Boolean(point);
      else if (Number.isNaN(point)) votes.comma++;
      else if (Number.isNaN(comma)) votes.point++;
      else doubtful ??= { text, line };
    }
    if (votes.point + votes.comma >= ENOUGH_VOTES) break;
  }
  if (votes.point + votes.comma > 0 || !doubtful) {
    return votes.comma > votes.point ? "comma" : "point";
  }
  if (separator === "," && doubtful.text.includes(".")) return "point";
  if (separator === ";" && doubtful.text.includes(",") && !hasWholeNumbers) return "comma";
  const cause = `${quote(doubtful.text)} may have a decimal mark or a thousands separator`;
  throw report.ask(cause, choose("decimal"), doubtful.line);
}

export function unreadableNumber(table: Table, row: number, column: number, report: Report): Error {
  const { cells, line } = table.rows[row]!;
  const text = cells[column]!;
  const hint = isNumber(text) ? ": its decimal mark differs from the rest of the file" : "";
  const cause = `cannot read ${quote(text)} in column ${quote(table.header[column]!)} as a number`;
  return report.error(cause + hint, line);
}
