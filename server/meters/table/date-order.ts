import { CHOICES } from "../../core/meter-choices.ts";
import { choose } from "../advice.ts";
import type { Row } from "../files/csv.ts";
import { quote } from "../report.ts";
import type { Report } from "../report.ts";
import { parseStamp } from "./stamp.ts";
import type { DateOrder, WrittenDate } from "./stamp.ts";

const ORDER_NAMES = { dmy: "day first", mdy: "month first", ymd: "year first" };

/**
 * The order under which every date exists. Where several remain, as in the first twelve days of a
 * month, it is the one under which the days follow one another.
 *
 * @param hasTimes Without times of day, rows may as well be a month apart.
 */
export function detectDateOrder(
  dates: ReadonlySet<WrittenDate>,
  hasTimes: boolean,
  { rows, column }: { rows: readonly Row[]; column: number },
  report: Report,
): DateOrder {
  const all = [...dates];
  if (all.every(({ dmy, mdy, ymd }) => dmy === mdy && dmy === ymd)) return "ymd";
  const readings = CHOICES.dateOrder.map((order) => {
    const days = all.map((date) => date[order]).filter(Number.isFinite);
    const sorted = Float64Array.from(new Set(days)).sort();
    const span = sorted.at(-1)! - sorted[0]! + 1;
    return { order, days, isDense: hasTimes && sorted.length > 1 && span <= 3 * sorted.length };
  });
  const most = Math.max(...readings.map(({ days }) => days.length));
  const valid = readings.filter(({ days }) => days.length === most);
  const dense = valid.filter(({ isDense }) => isDense);
  // Only where nothing else fits does a year of two digits come first.
  const likely =
    dense.length > 0 ? dense : valid.filter(({ order }) => order !== "ymd" || valid.length === 1);
  const { order, days } = likely[0]!;
  if (likely.every((other) => String(other.days) === String(days))) {
    report.note(`Dates are written ${ORDER_NAMES[order]}.`);
    return order;
  }
  const row = rows.find(({ cells }) => {
    const date = parseStamp(cells[column] ?? "")?.date;
    return date && date[order] !== date[likely[1]!.order];
  });
  const { cells, line } = row ?? rows[0]!;
  const ways = likely.map((reading) => ORDER_NAMES[reading.order]).join(" or ");
  const advice = choose(
    "dateOrder",
    likely.map((reading) => reading.order),
  );
  throw report.ask(`the date in ${quote(cells[column]!)} may be ${ways}`, advice, line);
}
