// A register that counts up, as the dial on a meter does.
import { SECONDS_PER_DAY } from "../core/calendar.ts";
import type { Instant } from "../core/calendar.ts";
import { toSeries } from "./intervals.ts";
import { counted } from "./report.ts";
import type { Report } from "./report.ts";
import type { Interval, Series } from "./series.ts";
import { commonest } from "./table/steps.ts";

export interface RegisterReading {
  instant: Instant;
  /** Wh. */
  value: number | null;
  estimated: boolean;
  line: number;
}

/** A longer gap says nothing of any one day, and may be a wrong date. */
const MAX_BRIDGE_DAYS = 31;
/** A first step beyond this, and far beyond all others, is a logger that starts from nothing. */
const LEAP_WH = 10_000;

/** How often a run of numbers goes up and down. */
export function trendOf(values: Iterable<number | null>): { rises: number; falls: number } {
  let [rises, falls, last] = [0, 0, NaN];
  for (const value of values) {
    if (value === null) continue;
    if (value > last) rises++;
    if (value < last) falls++;
    last = value;
  }
  return { rises, falls };
}

/** For each value, where the next one that is no smaller stands. */
function recoveries(values: readonly number[]): (number | undefined)[] {
  const found = new Array<number | undefined>(values.length);
  const waiting: number[] = [];
  values.forEach((value, at) => {
    while (waiting.length > 0 && values[waiting.at(-1)!]! <= value) found[waiting.pop()!] = at;
    waiting.push(at);
  });
  return found;
}

/**
 * The readings that are the logger's and not the meter's: a fall that leaps back, a lone peak, and
 * zeros at either end. A meter that starts afresh climbs back step by step, if at all.
 */
function faultyReadings(wh: readonly number[]): Set<number> {
  const faulty = new Set<number>();
  const drop = (from: number, to: number): void => {
    for (let at = from; at < to; at++) faulty.add(at);
  };
  const back = recoveries(wh);
  for (let at = 0; at < wh.length - 1; at++) {
    const [level, next, to] = [wh[at]!, wh[at + 1]!, back[at]];
    if (next >= level) continue;
    if (to !== undefined && 2 * (wh[to]! - wh[to - 1]!) >= level - next) {
      drop(at + 1, to);
      at = to - 1;
    } else if (wh[at - 1]! > 0 && next >= wh[at - 1]! && !faulty.has(at - 1)) faulty.add(at);
  }
  const [first, last] = [wh.findIndex(Boolean), wh.findLastIndex(Boolean)];
  if (first < 0) return faulty;
  const kept = wh.filter((_, at) => at >= first && !faulty.has(at));
  const largest = kept.reduce(
    (most, value, at) => Math.max(most, value - (kept[at - 1] ?? value)),
    0,
  );
  if (wh[first]! > Math.max(LEAP_WH, 10 * largest)) drop(0, first);
  drop(last + 1, wh.length);
  return faulty;
}

/**
 * The energy between each reading and the next. Across a gap the sum is known but not its timing,
 * so it counts as estimated. Where the register starts afresh, the energy is missing.
 */
export function differences(readings: readonly RegisterReading[], report: Report): Series {
  const moments = readings.map(({ instant, ...rest }) => ({
    ...rest,
    start: instant,
    end: instant + 1e-3,
  }));
  const known = toSeries(moments, report).filter(({ value }) => value !== null);
  const faulty = faultyReadings(known.map(({ value }) => value!));
  if (faulty.size > 0) {
    const cause = `the register dips or leaps for ${counted(faulty.size, "reading")}, first here`;
    report.warn(`${cause}. Those are left out`, known.find((_, at) => faulty.has(at))!.line);
  }
  const points = known.filter((_, at) => !faulty.has(at));
  const step = commonest(points.slice(1).map(({ start }, at) => start - points[at]!.start));
  if (!step) throw report.error("a register needs at least two readings", readings[0]?.line);

  const series = points.slice(1).map(({ start: end, value, estimated, line }, at): Interval => {
    const before = points[at]!;
    const wh = Math.round((value! - before.value!) * 1000) / 1000;
    const isBridged = end - before.start > Math.max(1.5 * step, 900);
    return {
      start: before.start,
      end,
      value:
        wh < 0 ||
        (end - before.start > MAX_BRIDGE_DAYS * SECONDS_PER_DAY && step < 28 * SECONDS_PER_DAY)
          ? null
          : wh,
      estimated: estimated || isBridged,
      line,
    };
  });
  const long = series.find(({ start, end }) => end - start > Math.max(1.5 * step, SECONDS_PER_DAY));
  if (long) {
    const cause = `the register has no reading for ${counted(Math.round((long.end - long.start) / SECONDS_PER_DAY), "day")} before this one`;
    report.warn(
      `${cause}. That energy is ${long.value === null ? "missing" : "spread evenly"}`,
      long.line,
    );
  }
  const resets = series.filter((_, at) => points[at + 1]!.value! < points[at]!.value!);
  if (resets.length > 0) {
    const cause = `the register runs backwards in ${counted(resets.length, "interval")}, first here`;
    report.warn(`${cause}. That energy is missing`, resets[0]!.line);
  }
  return series;
}
