import { z } from "zod";
import { formatDay, MINUTES_PER_DAY, weekdayOf } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { MAX_PRICE_MICROS } from "../core/units.ts";

const WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split(" ");
const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );
const GROUPS: Record<string, string> = {
  weekday: "mon-fri",
  weekdays: "mon-fri",
  workdays: "mon-fri",
  weekend: "sat-sun",
  weekends: "sat-sun",
};

/** `"07:30"`, or a whole hour as a number, in minutes after midnight. */
function parseClock(written: string | number): number | undefined {
  const match = /^(\d{1,2})(?::([0-5]\d)(?::00)?)?$/.exec(String(written).trim());
  const minutes = match ? Number(match[1]) * 60 + Number(match[2] ?? 0) : Infinity;
  return minutes <= MINUTES_PER_DAY ? minutes : undefined;
}

/** Positions in a cycle of names, from words, numbers from 1, and ranges such as `nov-feb`. */
function parseCycle(written: unknown, names: readonly string[]): number[] | undefined {
  const positionOf = (word: string): number => {
    if (/^\d+$/.test(word)) return Number(word) <= names.length ? Number(word) - 1 : -1;
    return word.length < 3 ? -1 : names.findIndex((name) => name.startsWith(word));
  };
  const positions: number[] = [];
  for (const item of String(written)
    .toLowerCase()
    .split(/\s*,\s*/)) {
    const range = Object.hasOwn(GROUPS, item) ? GROUPS[item]! : item;
    const ends = range.split(/\s*[-–]\s*/).map(positionOf);
    if (ends.length > 2 || ends.includes(-1)) return undefined;
    const count = ((ends.at(-1)! - ends[0]! + names.length) % names.length) + 1;
    for (let step = 0; step < count; step++) positions.push((ends[0]! + step) % names.length);
  }
  return positions;
}

function parsedBy<T>(
  parse: (written: string) => T | undefined,
  example: string,
): z.ZodType<T | undefined> {
  return z
    .unknown()
    .refine((written) => parse(String(written)) !== undefined, `expected ${example}`)
    .transform((written) => parse(String(written)))
    .optional();
}

const clock = parsedBy(parseClock, 'a time of day such as "07:00"');

/** A time-of-use band. `start` and `end` are other words for `from` and `to`. */
export const band = z
  .strictObject({
    name: z.string().optional(),
    price: z
      .number()
      .min(-MAX_PRICE_MICROS / 1e6)
      .max(MAX_PRICE_MICROS / 1e6),
    from: clock,
    to: clock,
    start: clock,
    end: clock,
    days: parsedBy((days) => parseCycle(days, WEEKDAYS), "days such as mon-fri or [sat, sun]"),
    months: parsedBy((months) => parseCycle(months, MONTHS), "months such as nov-feb or [6, 7]"),
  })
  .transform(({ price, from, to, start, end, days, months }): Band => {
    return { price, from: from ?? start, to: to ?? end, days, months };
  });

export interface Band {
  price: number;
  /** Minutes after midnight on the wall clock. */
  from?: number | undefined;
  to?: number | undefined;
  /** From 0 for Monday, and from 0 for January. */
  days?: number[] | undefined;
  months?: number[] | undefined;
}

/** What is wrong with a set of bands, and the position of the band at fault if one is. */
export type Refuse = (cause: string, band?: number) => Error;

/** The price in each minute of a day on the wall clock. */
export type BandPrices = (day: Day) => Float64Array;

/** Bands that give only a start run until the next of them starts. */
function withEnds(bands: readonly Band[]): Band[] {
  return bands.map((band) => {
    if (band.from === undefined || band.to !== undefined) return band;
    const starts = bands
      .filter(
        (other) =>
          String([other.days, "in", other.months]) === String([band.days, "in", band.months]),
      )
      .flatMap((other) => other.from ?? [])
      .sort((a, b) => a - b);
    const next = starts.find((start) => start > band.from!);
    return { ...band, to: next ?? (starts.length > 1 ? starts[0] : MINUTES_PER_DAY) };
  });
}

/** The minutes of the year's 12 × 7 kinds of day in which a band applies. */
function minutesOf({ from = 0, to = MINUTES_PER_DAY, days, months }: Band): Set<number> {
  const length = (to - from + MINUTES_PER_DAY) % MINUTES_PER_DAY || MINUTES_PER_DAY;
  const minutes = new Set<number>();
  for (const month of months ?? MONTHS.keys()) {
    for (const weekday of days ?? WEEKDAYS.keys()) {
      const midnight = (month * 7 + weekday) * MINUTES_PER_DAY;
      for (let step = 0; step < length; step++) {
        minutes.add(midnight + ((from + step) % MINUTES_PER_DAY));
      }
    }
  }
  return minutes;
}

function describeMinute(position: number): string {
  const kind = Math.floor(position / MINUTES_PER_DAY);
  const time = new Date(position * 60_000).toISOString().slice(11, 16);
  const titled = (name: string): string => name[0]!.toUpperCase() + name.slice(1);
  return `${time} on a ${titled(WEEKDAYS[kind % 7]!)} in ${titled(MONTHS[Math.floor(kind / 7)]!)}`;
}

/**
 * A band that lies wholly inside another is an exception to it, whatever their order. Where two
 * merely cross, nothing says which is meant, so that is refused, as is a time with no price.
 */
export function bandPrices(written: readonly Band[], refuse: Refuse): BandPrices {
  const bands = withEnds(written).map((band, index) => ({ ...band, index, at: minutesOf(band) }));
  const prices = new Float64Array(12 * 7 * MINUTES_PER_DAY).fill(NaN);
  const owners = new Array<(typeof bands)[number] | undefined>(prices.length);
  for (const band of bands.toSorted((a, b) => b.at.size - a.at.size)) {
    const wider = new Map([...band.at].map((minute) => [owners[minute], minute]));
    for (const [other, minute] of wider) {
      if (!other || other.price === band.price) continue;
      if (other.at.size > band.at.size && [...band.at].every((at) => other.at.has(at))) continue;
      const pair = [other.index + 1, band.index + 1].sort((a, b) => a - b).join(" and ");
      const cause = `bands ${pair} give different prices for ${describeMinute(minute)}`;
      throw refuse(`${cause}. Narrow one with from, to, days or months`, band.index);
    }
    for (const minute of band.at) [prices[minute], owners[minute]] = [band.price, band];
  }
  const gap = prices.findIndex(Number.isNaN);
  if (gap >= 0) {
    throw refuse(`no band covers ${describeMinute(gap)}. A band with only a price covers the rest`);
  }
  return (day) => {
    const month = Number(formatDay(day).slice(5, 7)) - 1;
    const midnight = (month * 7 + weekdayOf(day)) * MINUTES_PER_DAY;
    return prices.subarray(midnight, midnight + MINUTES_PER_DAY);
  };
}
