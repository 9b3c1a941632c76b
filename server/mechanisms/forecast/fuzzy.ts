import { weekdayOf } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";

const HOURS_PER_DAY = 24;

/** The hours at which night, morning, noon, afternoon, evening and late evening are fully true. */
const TIMES_OF_DAY = [2, 6, 10, 14, 18, 22];
const HOURS_BETWEEN = HOURS_PER_DAY / TIMES_OF_DAY.length;

/** Triangular memberships round the clock. They add up to 1. */
export function timesOfDay(hour: number): number[] {
  return TIMES_OF_DAY.map((peak) => {
    const apart = Math.abs(hour - peak);
    return Math.max(0, 1 - Math.min(apart, HOURS_PER_DAY - apart) / HOURS_BETWEEN);
  });
}

/** How much it is the weekend, which fades in on Friday evening and out on Sunday evening. */
export function weekend(day: Day, hour: number): number {
  const hoursSinceFriday = (weekdayOf(day) - 4) * HOURS_PER_DAY + hour;
  return ramp(hoursSinceFriday, 16, 24) - ramp(hoursSinceFriday, 64, 72);
}

/** Both are working days, or both at the weekend. */
export function isSameKindOfDay(a: Day, b: Day): boolean {
  return weekend(a, 12) === weekend(b, 12);
}

export function cold(temperatureC: number): number {
  return ramp(temperatureC, 16, -10);
}

export function hot(temperatureC: number): number {
  return ramp(temperatureC, 20, 40);
}

export function sunny(irradianceWm2: number): number {
  return ramp(irradianceWm2, 0, 1000);
}

/** 0 at `from`, 1 at `to`, and straight between. */
function ramp(value: number, from: number, to: number): number {
  return Math.min(1, Math.max(0, (value - from) / (to - from)));
}
