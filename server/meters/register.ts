// A register that counts up, as the dial on a meter does.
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
  const points = known.filter(({ value, line }, at) => {
    const [before, after] = [known[at - 1]?.value ?? -Infinity, known[at + 1]?.value ?? -Infinity];
    const isDip = value! < before && after >= before;
    if (isDip) report.warn("the register dips for this one reading, which is left out", line);
    return !isDip;
  });
  const step = commonest(points.slice(1).map(({ start }, at) => start - points[at]!.start));
  if (!step) throw report.error("a register needs at least two readings", readings[0]?.line);

  const series = points.slice(1).map(({ start: end, value, estimated, line }, at): Interval => {
    const before = points[at]!;
    const wh = Math.round((value! - before.value!) * 1000) / 1000;
    const isBridged = end - before.start > Math.max(1.5 * step, 900);
    return {
      start: before.start,
      end,
      value: wh < 0 ? null : wh,
      estimated: estimated || isBridged,
      line,
    };
  });
  const resets = series.filter(({ value }) => value === null);
  if (resets.length > 0) {
    const cause = `the register runs backwards in ${counted(resets.length, "interval")}, first here`;
    report.warn(`${cause}. That energy is missing`, resets[0]!.line);
  }
  return series;
}
