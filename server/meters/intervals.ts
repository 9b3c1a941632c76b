// Series as wholes: putting one in order, adding several, and laying one over another.
import { SECONDS_PER_DAY, SECONDS_PER_HOUR } from "../core/calendar.ts";
import type { Instant } from "../core/calendar.ts";
import { counted } from "./report.ts";
import type { Report } from "./report.ts";
import type { Interval, Series } from "./series.ts";
import { commonest } from "./table/steps.ts";

export function usualLength(series: Series): number {
  return commonest(series.slice(0, 100_000).map(({ start, end }) => end - start)) ?? 0;
}

/** Among intervals of up to a day, a longer one has a wrong date. */
export function refuseOverlong(series: Series, usual: number, report: Report): void {
  // Among whole days, one may have 25 hours.
  const hasDays = series.some(({ start, end }) => end - start === SECONDS_PER_DAY);
  const limit = SECONDS_PER_DAY + (hasDays ? SECONDS_PER_HOUR : 0);
  const row = series.find(({ start, end }) => end - start > limit);
  if (!row || usual > SECONDS_PER_DAY) return;
  const hours = (row.end - row.start) / SECONDS_PER_HOUR;
  const length =
    hours < 48 ? `${Number(hours.toFixed(2))} hours` : `${Math.round(hours / 24)} days`;
  throw report.error(
    `this interval lasts ${length}, and the limit is a day. Check its dates`,
    row.line,
  );
}

/** A long row among short ones is their total, unless it stands where a short one is lacking. */
function totalsTest(intervals: readonly Interval[]): (interval: Interval) => boolean {
  const usual = usualLength(intervals);
  const isLong = ({ start, end }: Interval): boolean => end - start >= 23 * SECONDS_PER_HOUR;
  if (usual > SECONDS_PER_HOUR || !intervals.some(isLong)) return () => false;
  const short = intervals.filter((row) => !isLong(row));
  const [starts, ends] = [
    new Set(short.map(({ start }) => start)),
    new Set(short.map(({ end }) => end)),
  ];
  const lengths = [...new Set(short.map(({ start, end }) => end - start))].slice(0, 10);
  const fillsGap = (edges: Set<Instant>, edge: Instant, inward: 1 | -1): boolean => {
    return !edges.has(edge) && lengths.some((length) => edges.has(edge + inward * length));
  };
  return (row) => {
    if (row.end - row.start <= SECONDS_PER_DAY) return isLong(row);
    return !fillsGap(starts, row.start, 1) && !fillsGap(ends, row.end, -1);
  };
}

/** Sorts intervals and drops exact repeats. Two values for one time are refused. */
export function toSeries(intervals: Interval[], report: Report): Series {
  if (intervals.every(({ start }, at) => at === 0 || start >= intervals[at - 1]!.end)) {
    return intervals;
  }
  const isTotal = totalsTest(intervals);
  const total = intervals.find(isTotal);
  if (total) {
    report.warn("rows that sum up a day or more are left out, such as this one", total.line);
  }

  const series: Interval[] = [];
  const repeats: number[] = [];
  for (const next of intervals
    .filter((interval) => !isTotal(interval))
    .sort((a, b) => a.start - b.start)) {
    const last = series.at(-1);
    if (!last || next.start >= last.end) {
      series.push(next);
      continue;
    }
    const [earlier, later] = [Math.min(last.line, next.line), Math.max(last.line, next.line)];
    if (next.start !== last.start || next.end !== last.end) {
      refuseOverlong([last, next], usualLength(intervals), report);
      throw report.error(
        `conflicting rows: this interval overlaps the one on line ${earlier}`,
        later,
      );
    }
    if (last.value !== null && next.value !== null && last.value !== next.value) {
      const cause = `conflicting rows: line ${earlier} gives another value for the same time`;
      throw report.error(`${cause}. Keep the right one`, later);
    }
    if (last.value === null) series[series.length - 1] = next;
    repeats.push(later);
  }
  if (repeats.length > 0) {
    report.warn(
      `${counted(repeats.length, "repeated reading")} counted once, first here`,
      repeats[0],
    );
  }
  return series;
}

/** The same for amounts of energy, which cannot be spread over more than a day. */
export function toEnergySeries(intervals: Interval[], report: Report): Series {
  const series = toSeries(intervals, report);
  const usual = usualLength(series);
  refuseOverlong(series, usual, report);
  const long = series.find(({ start, end }) => end - start > Math.max(usual, SECONDS_PER_HOUR));
  if (long && usual <= SECONDS_PER_HOUR) {
    report.warn("this interval is longer than the others, and is spread evenly", long.line);
  }
  return series;
}

/** Visits each stretch in which no series changes, with the piece of each that covers it. */
function sweep(all: readonly Series[], visit: (pieces: (Interval | undefined)[]) => void): void {
  const cursors = all.map(() => 0);
  let now: Instant = -Infinity;
  for (;;) {
    const current = all.map((series, index) => series[cursors[index]!]);
    const start = Math.max(
      now,
      Math.min(...current.map((interval) => interval?.start ?? Infinity)),
    );
    if (start === Infinity) return;
    const edges = current.map((interval) => {
      return !interval ? Infinity : interval.start > start ? interval.start : interval.end;
    });
    const end = (now = Math.min(...edges));
    visit(
      current.map((interval, index) => {
        if (!interval || interval.start > start) return undefined;
        if (interval.end === end) cursors[index]!++;
        if (interval.start === start && interval.end === end) return interval;
        const share = (end - start) / (interval.end - interval.start);
        return {
          ...interval,
          start,
          end,
          value: interval.value === null ? null : interval.value * share,
        };
      }),
    );
  }
}

const hasValue = (piece: Interval | undefined): piece is Interval =>
  (piece?.value ?? null) !== null;

/** For each series, whether it mostly has values while another has too. Tariff registers take turns. */
export function runSideBySide(all: readonly Series[]): boolean[] {
  const balance = all.map(() => 0);
  sweep(all, (pieces) => {
    const vote = pieces.filter(hasValue).length > 1 ? 1 : -1;
    pieces.forEach((piece, index) => (balance[index]! += hasValue(piece) ? vote : 0));
  });
  return balance.map((votes) => votes > 0);
}

/** The sum is missing wherever a series that runs beside the others has a blank or a gap. */
export function addSeries(all: readonly Series[]): Series {
  if (all.length === 1) return all[0]!;
  const isNeeded = runSideBySide(all);
  const sum: Interval[] = [];
  sweep(all, (pieces) => {
    const any = pieces.find(Boolean)!;
    const known = pieces.filter(hasValue);
    const lacks = all.some((series, index) => {
      const isInService = any.start >= series[0]!.start && any.end <= series.at(-1)!.end;
      return isNeeded[index] && isInService && !hasValue(pieces[index]);
    });
    const value =
      lacks || known.length === 0 ? null : known.reduce((wh, piece) => wh + piece.value!, 0);
    sum.push({ ...any, value, estimated: known.some(({ estimated }) => estimated) });
  });
  return sum;
}

/** `newer` wherever it has a value, else `older`; and the pieces of `newer` that change a value. */
export function records(older: Series, newer: Series): { series: Series; changed: Interval[] } {
  const changed: Interval[] = [];
  if (older.length === 0) return { series: newer, changed };
  const series: Interval[] = [];
  sweep([older, newer], ([old, fresh]) => {
    series.push(hasValue(fresh) ? fresh : (old ?? fresh)!);
    if (hasValue(old) && hasValue(fresh) && Math.abs(old.value! - fresh.value!) >= 0.5) {
      changed.push(fresh);
    }
  });
  return { series, changed };
}

/** The seconds in which every series has a value, and how many of those are estimated. */
export function coverage(all: readonly Series[]): { known: number; estimated: number } {
  const seconds = { known: 0, estimated: 0 };
  sweep(all, (pieces) => {
    if (!pieces.every(hasValue)) return;
    const length = pieces[0]!.end - pieces[0]!.start;
    seconds.known += length;
    if (pieces.some(({ estimated }) => estimated)) seconds.estimated += length;
  });
  return seconds;
}

export function totalOf(series: Series = []): number {
  return series.reduce((total, { value }) => total + (value ?? 0), 0);
}

export function mapValues(series: Series, change: (value: number) => number): Series {
  return series.map((interval) => {
    return interval.value === null ? interval : { ...interval, value: change(interval.value) };
  });
}
