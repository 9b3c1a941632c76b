// The ways in which people and portals write a date and a time.
import { SECONDS_PER_DAY } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { EARLIEST, LATEST } from "../series.ts";
import { monthOf } from "./words.ts";
import { parseOffset } from "./zone-names.ts";

export type DateOrder = "dmy" | "mdy" | "ymd";

/** The day that a date means under each order, or NaN. */
export type WrittenDate = Record<DateOrder, Day>;

export interface Stamp {
  date: WrittenDate | undefined;
  /** After midnight. 24:00 is 86,400. */
  seconds: number | undefined;
  /** Seconds ahead of UTC. */
  offset: number | undefined;
}

const MAX_LENGTH = 80;
const SERIAL_DAY_OF_1970 = 25_569;

const WEEKDAY = String.raw`(?:\p{L}{2,10}\.?,? )??`;
const NUMERIC_DATE = String.raw`\d{1,4}(?:[-/]\d{1,2}[-/]|\. ?\d{1,2}\. ?)(?:\d{4}|\d{1,2})\.?`;
const DAY_FIRST = String.raw`\d{1,4}(?:st|nd|rd|th|er|\.)?(?: de |[- /])?\p{L}{3,10}\.?,?(?: de |[- /])?(?:\d{4}|\d{2})`;
const MONTH_FIRST = String.raw`\p{L}{3,10}\.? \d{1,2}(?:st|nd|rd|th)?,? \d{4}`;
const DATED = new RegExp(
  `^'?${WEEKDAY}(${NUMERIC_DATE}|${DAY_FIRST}|${MONTH_FIRST})(?:(?:T|_|:|,? +(?:at |um |à |kl\\.? |klo |- )?)(\\d.*))?$`,
  "iu",
);
const TIME =
  /^'?(\d{1,2})(?:[:.h](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)?|(?= ?[ap]\.? ?m))(?: ?([ap])\.? ?m\.?)?(?: ?(?:Uhr|h|uur))? ?(.*)$/i;
const TIME_FIRST = /^(\d\d?:\d\d(?::\d\d)?(?: [ap]m)?),? (\d+[-/.]\d+[-/.]\d+)$/i;
const DATED_HOURS = /^(.{6,}) (\d\d?) ?[-–] ?(\d\d?)$/;
const RANGE = /^(.*?\d:\d\d.*?) ?(?:-|–|to|bis|tot|à) ?(\d[^:]*:\d\d.*)$/i;

/** Rows repeat their dates and times of day, so each spelling is worked out once. */
export function remembered<T>(parse: (text: string) => T): (text: string) => T {
  const known = new Map<string, T>();
  return (text) => {
    const found = known.get(text);
    if (found !== undefined) return found;
    if (known.size > 20_000) known.clear();
    const parsed = parse(text);
    known.set(text, parsed);
    return parsed;
  };
}

function dayOf(year: string, month: number, day: string): Day {
  if (year.length % 2 === 1 || day.length > 2) return NaN;
  const century = year.length === 4 ? 0 : Number(year) < 80 ? 2000 : 1900;
  const date = new Date(Date.UTC(century + Number(year), month - 1, Number(day)));
  const instant = date.getTime() / 1000;
  const exists = date.getUTCMonth() === month - 1 && instant >= EARLIEST && instant < LATEST;
  return exists ? instant / SECONDS_PER_DAY : NaN;
}

const parseDate = remembered((text): WrittenDate | undefined => {
  const [a = "", b = "", c = ""] = text.match(/\d+/g) ?? [];
  const name = /\p{L}{3,}/u.exec(text)?.[0];
  const certain = (day: Day): WrittenDate => ({ dmy: day, mdy: day, ymd: day });
  let date: WrittenDate;
  if (name) {
    date = certain(a.length === 4 ? dayOf(a, monthOf(name), b) : dayOf(b, monthOf(name), a));
  } else if (a.length === 4) date = certain(dayOf(a, Number(b), c));
  else {
    const dmy = dayOf(c, Number(b), a);
    // Where dates are written with points, the day comes first.
    const isPlainlyDmy = text.includes(".") && !Number.isNaN(dmy);
    const mdy = isPlainlyDmy ? NaN : dayOf(c, Number(a), b);
    date = { dmy, mdy, ymd: isPlainlyDmy ? NaN : dayOf(a, Number(b), c) };
  }
  return Object.values(date).every(Number.isNaN) ? undefined : date;
});

const parseTime = remembered((text): Stamp | undefined => {
  const [, hours, minutes = 0, seconds = 0, half, zone] = TIME.exec(text) ?? [];
  if (hours === undefined || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  if (half && Number(hours) > 12) return undefined;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const total = hour * 3600 + Number(minutes) * 60 + Number(seconds);
  const offset = zone ? parseOffset(zone) : undefined;
  if (total > SECONDS_PER_DAY || (zone && offset === undefined)) return undefined;
  return { date: undefined, seconds: total, offset };
});

/** A date, a time of day, or both. */
export function parseStamp(text: string): Stamp | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const isIso = text[10] === "T" && text[4] === "-" && text[7] === "-";
  const spaced = isIso ? text : text.replace(/\s+/g, " ").replace(TIME_FIRST, "$2 $1");
  const [day, clock] = isIso
    ? [text.slice(0, 10), text.slice(11)]
    : (DATED.exec(spaced) ?? []).slice(1);
  // On its own, 12.30 is a number.
  if (day === undefined) return /[:hm]/i.test(text) ? parseTime(spaced) : undefined;
  const date = parseDate(day);
  const time = clock === undefined ? undefined : parseTime(clock);
  if (!date || (clock !== undefined && !time)) return undefined;
  return { date, seconds: time?.seconds, offset: time?.offset };
}

/** The two ends of `00:00-00:15`, of `2025-06-01 00 - 01` or of `2025-06-01 00:00 to 2025-06-01 01:00`. */
export function splitRange(text: string): [from: string, to: string] | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const spaced = text.replace(/\s+/g, " ");
  const [, day, first, last] = DATED_HOURS.exec(spaced) ?? [];
  if (day && parseStamp(day)?.date && parseStamp(day)?.seconds === undefined) {
    return [`${day} ${first}:00`, `${day} ${last}:00`];
  }
  const halves = spaced.split(/ (?:-|–|to|bis|tot|à) /i);
  const [from, to] = halves.length === 2 ? halves : (RANGE.exec(spaced) ?? []).slice(1);
  return from && to && parseStamp(from) && parseStamp(to) ? [from, to] : undefined;
}

export function holdsDate(text: string): boolean {
  return (parseStamp(text) ?? parseStamp(splitRange(text)?.[0] ?? ""))?.date !== undefined;
}

/** A spreadsheet's count of days as ISO 8601, or as a time of day where it is one. */
export function serialStamp(days: number): string | undefined {
  const seconds = Math.round(days * SECONDS_PER_DAY);
  if (seconds === SECONDS_PER_DAY) return "24:00:00";
  if (days >= 0 && days < 1) return new Date(seconds * 1000).toISOString().slice(11, 19);
  return isoOf(seconds - SERIAL_DAY_OF_1970 * SECONDS_PER_DAY);
}

function isoOf(seconds: number, zone = ""): string | undefined {
  if (!(seconds >= EARLIEST && seconds < LATEST)) return undefined;
  return new Date(seconds * 1000).toISOString().slice(0, 19) + zone;
}

/**
 * As ISO 8601: `20250601`, `202506010015`, Unix time, or a spreadsheet's count of days.
 *
 * @param epochDays What to add to that count to count from 1899-12-30.
 */
export function numericStamp(text: string, epochDays = 0): string | undefined {
  const compact = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:[T :]?(\d\d):?(\d\d):?(\d\d)?(Z|[+-][\d:]+)?)?$/;
  const [, year, month, day, hour, minute, second = "00", zone = ""] = compact.exec(text) ?? [];
  if (year) return `${year}-${month}-${day}${hour ? `T${hour}:${minute}:${second}${zone}` : ""}`;
  const number = Number(text.replace(",", "."));
  const days = number + epochDays;
  if (days >= 36_526 && days < 73_051) return serialStamp(days);
  if (number >= 9e8 && number < 5e9) return isoOf(number, "Z");
  return number >= 9e11 ? isoOf(number / 1000, "Z") : undefined;
}
