import { slotStart } from "../core/calendar.ts";
import type { DaySpan, Instant } from "../core/calendar.ts";
import type { Interval, Series } from "./series.ts";

/** The position of the first interval that ends after `instant`. */
export function firstEndingAfter(series: Series, instant: Instant): number {
  let [low, high] = [0, series.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (series[middle]!.end > instant) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Visits each piece into which the slots of a day cut the intervals that have a value. */
function forEachPiece(
  series: Series,
  span: DaySpan,
  visit: (slot: number, seconds: number, interval: Interval) => void,
): void {
  const slotSeconds = span.slotMinutes * 60;
  for (let index = firstEndingAfter(series, span.start); index < series.length; index++) {
    const interval = series[index]!;
    const firstSlot = Math.max(0, Math.floor((interval.start - span.start) / slotSeconds));
    if (firstSlot >= span.slots) return;
    if (interval.value === null) continue;
    for (let slot = firstSlot; slot < span.slots && slotStart(span, slot) < interval.end; slot++) {
      const from = Math.max(interval.start, slotStart(span, slot));
      visit(slot, Math.min(interval.end, slotStart(span, slot + 1)) - from, interval);
    }
  }
}

/** The mean over time in each slot. Null in a slot that the series does not cover in full. */
export function meanPerSlot(series: Series, span: DaySpan): (number | null)[] {
  const slotSeconds = span.slotMinutes * 60;
  const means = new Array<number>(span.slots).fill(0);
  const covered = new Array<number>(span.slots).fill(0);
  forEachPiece(series, span, (slot, seconds, { value }) => {
    means[slot]! += value! * (seconds / slotSeconds);
    covered[slot]! += seconds;
  });
  return means.map((mean, slot) => (covered[slot] === slotSeconds ? mean : null));
}

/** A day's energy in whole Wh per slot. NaN in a slot that the series does not cover in full. */
export interface SlotEnergy {
  wh: Float64Array;
  estimated: Uint8Array;
}

/**
 * Spreads each interval evenly over its time. With E(s) the exact energy from the day's start to
 * the end of slot s, the slot gets round(E(s)) − round(E(s − 1)), so rounding never adds up.
 * Each day is rounded by itself, so that a correction to one day leaves the others as they were.
 */
export function energyPerSlot(series: Series, span: DaySpan): SlotEnergy {
  const wh = new Float64Array(span.slots);
  const estimated = new Uint8Array(span.slots);
  const covered = new Float64Array(span.slots);
  forEachPiece(series, span, (slot, seconds, interval) => {
    wh[slot]! += interval.value! * (seconds / (interval.end - interval.start));
    covered[slot]! += seconds;
    if (interval.estimated) estimated[slot] = 1;
  });
  let exact = 0;
  for (let slot = 0; slot < span.slots; slot++) {
    const complete = covered[slot] === span.slotMinutes * 60;
    const before = Math.round(exact);
    if (complete) exact += wh[slot]!;
    wh[slot] = complete ? Math.round(exact) - before : NaN;
  }
  return { wh, estimated };
}
