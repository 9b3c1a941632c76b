// From a point's columns to what it metered and shared.
import { MAX_SLOT_WH } from "../../core/units.ts";
import type { Row } from "../files/csv.ts";
import { counted, quote } from "../report.ts";
import type { Report } from "../report.ts";
import { isBlank } from "../table/numbers.ts";
import { QUALITY } from "./eda-report.ts";
import type { EdaPoint } from "./eda-report.ts";
import { saysNoData } from "./header.ts";
import type { Column, PointHeader, Quantity } from "./header.ts";

/** No quarter-hour needs a thousands separator, so a comma is a decimal mark. */
const NUMBER = /^'?[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?$/i;

/** Reports round each value to a millionth or a thousandth of a kWh. */
const ROUNDING_WH = 1;

const GRADES = new Map<string, number>([
  ["", QUALITY.measured],
  ["L1", QUALITY.measured],
  ["L2", QUALITY.substitute],
]);

/** Gathers one point's values, row by row. */
export class PointValues {
  readonly #header: PointHeader;
  readonly #report: Report;
  readonly #columns: [Quantity, Column, number[]][];
  readonly #grades: number[] = [];
  #saysNoData = false;

  constructor(header: PointHeader, report: Report) {
    this.#header = header;
    this.#report = report;
    this.#columns = Object.entries(header.columns).map(([quantity, column]) => {
      return [quantity as Quantity, column, []];
    });
  }

  hasEnergyIn({ cells }: Row): boolean {
    return this.#columns.some(([, { index }]) => /[1-9]/.test(cells[index] ?? ""));
  }

  /** A row is as good as its worst value. A grade that is not known counts as provisional. */
  add({ cells, line }: Row): void {
    let worst: number = QUALITY.measured;
    for (const [, column, values] of this.#columns) {
      const wh = this.#parse(cells[column.index] ?? "", column, line);
      values.push(wh);
      if (!column.isGraded || Number.isNaN(wh)) continue;
      const grade = GRADES.get(cells[column.index + 1]?.toUpperCase() ?? "");
      worst = Math.max(worst, grade ?? QUALITY.provisional);
    }
    this.#grades.push(worst);
  }

  /**
   * Undefined for a point of which the report says only that it has no data.
   *
   * @param positions The interval that each row gives.
   * @param lines The line of each interval.
   */
  finish(positions: readonly number[], lines: Uint32Array): EdaPoint | undefined {
    const filled: Partial<Record<Quantity, Float64Array>> = {};
    for (const [quantity, , values] of this.#columns) {
      if (values.every(Number.isNaN)) continue;
      const placed = (filled[quantity] = new Float64Array(lines.length).fill(NaN));
      positions.forEach((position, row) => (placed[position] = values[row]!));
    }
    if (!filled.metered && !filled.part && this.#saysNoData) return undefined;
    const meteredWh = filled.metered ?? filled.part ?? new Float64Array(lines.length).fill(NaN);
    const part = meteredWh.map((wh, at) => Math.min(wh, or(filled.part?.[at], wh)));
    const partWh = part.every((wh, at) => Object.is(wh, meteredWh[at])) ? meteredWh : part;
    const quality = new Uint8Array(lines.length).fill(QUALITY.blank);
    positions.forEach((position, row) => {
      if (!Number.isNaN(meteredWh[position])) quality[position] = this.#grades[row]!;
    });
    const { columns, ...point } = this.#header;
    const hasShared = Boolean(columns.covered ?? columns.rest ?? columns.surplus);
    const shared = hasShared ? sharedOf(filled, meteredWh, partWh) : undefined;
    const sharedWh = shared && this.#within(shared, partWh, lines);
    return { ...point, meteredWh, partWh, sharedWh, quality };
  }

  #parse(text: string, { label, toWh }: Column, line: number): number {
    const isNumber = NUMBER.test(text);
    const wh = isNumber ? Number(text.replace(",", ".").replace("'", "")) * toWh : NaN;
    // Whole millionths of a Wh, so that 0.007 kWh is exactly 7 Wh.
    if (wh > -ROUNDING_WH && wh <= MAX_SLOT_WH) return Math.max(0, Math.round(wh * 1e6) / 1e6);
    if (isBlank(text)) return NaN;
    if (saysNoData(text)) {
      this.#saysNoData = true;
      return NaN;
    }
    const fault = !isNumber ? "no number" : wh < 0 ? "negative" : "too large";
    const where = `${quote(label)} of point ${this.#header.id}`;
    throw this.#report.error(
      `${quote(isNumber ? `${wh / toWh}` : text)} in ${where} is ${fault}`,
      line,
    );
  }

  /** Nobody is billed for more than they used, or paid for less than nothing. */
  #within(sharedWh: Float64Array, partWh: Float64Array, lines: Uint32Array): Float64Array {
    const kept = sharedWh.map((wh, at) => Math.max(0, Math.min(wh, partWh[at]!)));
    const cut = lines.filter((_, at) => Math.abs(kept[at]! - sharedWh[at]!) > ROUNDING_WH);
    if (cut.length > 0) {
      const cause = `point ${this.#header.id} shares more than it metered, or less than nothing`;
      const count = counted(cut.length, "value");
      this.#report.warn(`${cause}. That is cut to what is possible: ${count}, first here`, cut[0]);
    }
    return kept;
  }
}

function or(wh: number | undefined, otherwise: number): number {
  return wh === undefined || Number.isNaN(wh) ? otherwise : wh;
}

/** A producer shared what was not left over. A point that metered nothing shared nothing. */
function sharedOf(
  { covered, rest, surplus }: Partial<Record<Quantity, Float64Array>>,
  meteredWh: Float64Array,
  partWh: Float64Array,
): Float64Array {
  const left = partWh.map((_, at) => or(rest?.[at], surplus?.[at] ?? NaN));
  // What is left over exceeds the part that takes part only where it is counted from the whole.
  const whole = left.some((wh, at) => wh > partWh[at]! + ROUNDING_WH) ? meteredWh : partWh;
  return partWh.map((wh, at) => {
    return or(covered ? covered[at] : whole[at]! - left[at]!, wh === 0 ? 0 : NaN);
  });
}
