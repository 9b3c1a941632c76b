import { z } from "zod";
import type { DaySpan } from "../../core/calendar.ts";
import { MINUTES_PER_DAY } from "../../core/calendar.ts";

const clockTime = z
  .string()
  .regex(/^(([01]\d|2[0-3]):[0-5]\d|24:00)$/, 'expected a time of day such as "16:30"');

/** Local times, `from` included and `to` not. It may run past midnight. */
export const clockWindow = z
  .strictObject({ from: clockTime, to: clockTime })
  .refine(({ from, to }) => from !== to, "from and to must differ");
type ClockWindow = z.output<typeof clockWindow>;

/** No window means the whole day. */
export function isWithin(window: ClockWindow | undefined, clockMinutes: number): boolean {
  if (!window) return true;
  const from = minutesOf(window.from);
  const to = minutesOf(window.to);
  if (from < to) return clockMinutes >= from && clockMinutes < to;
  return clockMinutes >= from || clockMinutes < to;
}

/**
 * The time on the wall as a slot starts. A book has no time zone, so a short day is taken to jump
 * forward at 02:00 and a long one to fall back at 03:00. That is exact from 04:00 on wherever
 * clocks change in the small hours.
 */
export function clockMinutesOf(span: DaySpan, slot: number): number {
  const jump = MINUTES_PER_DAY - span.slots * span.slotMinutes;
  const elapsed = slot * span.slotMinutes;
  const changesAt = jump > 0 ? 120 : 180;
  return elapsed < changesAt ? elapsed : elapsed + jump;
}

export function minutesOf(time: string): number {
  return Number(time.slice(0, 2)) * 60 + Number(time.slice(3));
}
