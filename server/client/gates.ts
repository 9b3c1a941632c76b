import { SECONDS_PER_DAY, SECONDS_PER_HOUR } from "../core/calendar.ts";
import type { Day, DaySpan, Instant } from "../core/calendar.ts";
import { GATES } from "../core/community.ts";
import type { Gate } from "../core/community.ts";

/** One book of orders. */
export interface BookId {
  day: Day;
  gate: Gate;
}

/** How many dates before delivery each gate closes, at about noon. */
const DAYS_AHEAD: Record<Gate, number> = { "day-ahead": 1, "week-ahead": 7 };

/** The gate as the contracts number it. */
export function gateNumber(gate: Gate): number {
  return GATES.indexOf(gate);
}

/** The first second at which a gate takes no more orders. */
export function gateCloses(gate: Gate, { start }: Pick<DaySpan, "start">): Instant {
  return start - DAYS_AHEAD[gate] * SECONDS_PER_DAY + 12 * SECONDS_PER_HOUR;
}

/** A week-ahead book must be firm well before members order for the same day again. */
export function clearingDeadline(gate: Gate, { start }: Pick<DaySpan, "start">): Instant {
  return gate === "week-ahead" ? start - 36 * SECONDS_PER_HOUR : start;
}

/** The last day that is over when the gate closes. */
export function lastDayBefore({ day, gate }: BookId): Day {
  return day - DAYS_AHEAD[gate] - 1;
}
