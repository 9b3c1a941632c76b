// The stretches of time over which a member looks back.
import { daysBetween, formatDay, parseDay } from "../../server/core/calendar.ts";
import type { Day } from "../../server/core/calendar.ts";
import { daysOf, monthOf, monthsBetween } from "../../server/core/months.ts";

export const SPANS = ["day", "week", "month", "year"] as const;

export type Span = (typeof SPANS)[number];

export interface Stretch {
  from: Day;
  to: Day;
}

/** Day 0, 1 January 1970, came three days after a Monday. */
const FIRST_WEEKDAY = 3;

/** The day, week, month or year that a day is in. A week starts on Monday. */
export function stretchAround(span: Span, day: Day): Stretch {
  if (span === "day") return { from: day, to: day };
  if (span === "month") return daysOf(monthOf(day));
  if (span === "week") {
    const from = day - ((day + FIRST_WEEKDAY) % 7);
    return { from, to: from + 6 };
  }
  const year = formatDay(day).slice(0, 4);
  return { from: parseDay(`${year}-01-01`)!, to: parseDay(`${year}-12-31`)! };
}

/** What gets a bar each: a year's months, or else days. */
export function partsOf(span: Span, { from, to }: Stretch): Stretch[] {
  if (span === "year") return monthsBetween(from, to).map(daysOf);
  return daysBetween(from, to).map((day) => ({ from: day, to: day }));
}

/** One of these ascending days for each stretch that has any: the chosen day, or else the last. */
export function oneDayEach(span: Span, days: readonly Day[], chosen: Day): Day[] {
  const groups = Map.groupBy(days, (day) => stretchAround(span, day).from);
  return [...groups.values()].map((group) => (group.includes(chosen) ? chosen : group.at(-1)!));
}
