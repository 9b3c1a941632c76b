import { formatDay, parseDay } from "./calendar.ts";
import type { Day } from "./calendar.ts";

/** A calendar month as `YYYY-MM`, which sorts as time does. */
export type Month = string;

export function isMonth(text: string): boolean {
  return parseDay(`${text}-01`) !== undefined;
}

export function monthOf(day: Day): Month {
  return formatDay(day).slice(0, 7);
}

export function monthAfter(month: Month): Month {
  return monthOf(parseDay(`${month}-01`)! + 31);
}

/** A month's first and last day. */
export function daysOf(month: Month): { from: Day; to: Day } {
  const from = parseDay(`${month}-01`)!;
  const later = from + 31;
  return { from, to: later - Number(formatDay(later).slice(-2)) };
}

/** The months that have any of the days from `from` to `to`. */
export function monthsBetween(from: Day, to: Day): Month[] {
  const months: Month[] = [];
  for (let day = from; day <= to; day = daysOf(monthOf(day)).to + 1) months.push(monthOf(day));
  return months;
}
