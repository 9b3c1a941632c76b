import { Temporal } from "temporal-polyfill";

/** A local calendar date, as days since 1970-01-01. The contracts number days the same way. */
export type Day = number;

/** Seconds since 1970-01-01T00:00Z. */
export type Instant = number;

export const SLOT_MINUTES = [5, 15, 30, 60] as const;
export type SlotMinutes = (typeof SLOT_MINUTES)[number];

export const MINUTES_PER_DAY = 1440;
export const SECONDS_PER_HOUR = 3600;
export const SECONDS_PER_DAY = 86_400;

/** Where a local day lies in time. It has 23, 24 or 25 hours. */
export interface DaySpan {
  day: Day;
  start: Instant;
  slotMinutes: SlotMinutes;
  slots: number;
}

/** Reads `YYYY-MM-DD`. Anything else, or a date that does not exist, gives undefined. */
export function parseDay(text: string): Day | undefined {
  if (!/^\d{4}-\d{2}-\d{2}$/.test(text)) return undefined;
  const day = Date.parse(text) / 1000 / SECONDS_PER_DAY;
  return Number.isInteger(day) && formatDay(day) === text ? day : undefined;
}

export function formatDay(day: Day): string {
  return new Date(day * SECONDS_PER_DAY * 1000).toISOString().slice(0, 10);
}

/** Ascending days in words, as in `2025-06-02` or `3 days from 2025-06-02 to 2025-06-09`. */
export function formatDays(days: readonly Day[]): string {
  if (days.length === 0) return "no days";
  if (days.length === 1) return formatDay(days[0]!);
  return `${days.length} days from ${formatDay(days[0]!)} to ${formatDay(days.at(-1)!)}`;
}

/** The days from `first` to `last`, inclusive. */
export function daysBetween(first: Day, last: Day): Day[] {
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, index) => first + index);
}

/** 0 for Monday to 6 for Sunday. */
export function weekdayOf(day: Day): number {
  return (day + 3) % 7;
}

export function slotStart(span: DaySpan, slot: number): Instant {
  return span.start + slot * span.slotMinutes * 60;
}

export function endOf(span: DaySpan): Instant {
  return slotStart(span, span.slots);
}

/** A community's local days and their slots. */
export class Calendar {
  readonly timezone: string;
  readonly slotMinutes: SlotMinutes;
  readonly #starts = new Map<Day, Instant>();
  /** The clock's minutes on a day of 24 hours. */
  readonly #regularMinutes: number[] = [];

  constructor(timezone: string, slotMinutes: SlotMinutes) {
    this.timezone = timezone;
    this.slotMinutes = slotMinutes;
    for (let minutes = 0; minutes < MINUTES_PER_DAY; minutes += slotMinutes) {
      this.#regularMinutes.push(minutes);
    }
  }

  /** `slots` is fractional where a clock change does not fit the slots, as on Lord Howe Island. */
  span(day: Day): DaySpan {
    const start = this.#startOf(day);
    const slots = (this.#startOf(day + 1) - start) / (this.slotMinutes * 60);
    return { day, start, slotMinutes: this.slotMinutes, slots };
  }

  dayOf(instant: Instant): Day {
    let day = Math.floor(instant / SECONDS_PER_DAY) + 1;
    while (this.#startOf(day) > instant) day -= 1;
    return day;
  }

  /** What the clock on the wall shows as each slot starts, in minutes after midnight. */
  clockMinutes(day: Day): number[] {
    const span = this.span(day);
    if (endOf(span) - span.start === SECONDS_PER_DAY) return [...this.#regularMinutes];
    return Array.from({ length: span.slots }, (_, slot) => {
      const instant = Temporal.Instant.fromEpochMilliseconds(slotStart(span, slot) * 1000);
      const { hour, minute } = instant.toZonedDateTimeISO(this.timezone);
      return hour * 60 + minute;
    });
  }

  #startOf(day: Day): Instant {
    let start = this.#starts.get(day);
    if (start === undefined) {
      const midnight = Temporal.PlainDate.from(formatDay(day)).toZonedDateTime(this.timezone);
      start = midnight.epochMilliseconds / 1000;
      this.#starts.set(day, start);
    }
    return start;
  }
}

/** Such as `2025-06-02 14:30 UTC`. */
export function formatInstant(instant: Instant): string {
  return `${new Date(instant * 1000).toISOString().slice(0, 16).replace("T", " ")} UTC`;
}
