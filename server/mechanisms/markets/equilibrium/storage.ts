/**
 * A battery's best schedule, exactly, by dynamic programming on monotone polylines.
 *
 * Let ν be what a stored kWh is worth. Slot t then adds gainₜ(ν) to the level, and the best level
 * after it is
 *
 *   levelₜ(ν) = clamp(levelₜ₋₁(ν) + gainₜ(ν), 0, capacity).
 *
 * Every corner of that curve remembers the level before the slot and the slot's draw from the home,
 * so the schedule is read off backwards from the level at which the day must end.
 */
import type { Storage } from "./game.ts";

/** What the home gives up to feed the battery. A draw is charge less discharge. */
export interface Home {
  /**
   * Sets `values[at]` to the value of a kWh in the home at `draws[at]`. That rises with the draw,
   * piecewise linearly. Lists are passed because the engine allocates for each number in a call.
   */
  writeValue(slot: number, draws: Float64Array, values: Float64Array, at: number): void;
  /** Writes every draw at which that value has a corner or crosses zero, and gives their count. */
  corners(slot: number, draws: Float64Array): number;
}

// A corner is four numbers in a row. On a gain curve, LEVEL holds the gain.
const WORTH = 0;
const LEVEL = 1;
const DRAW = 2;
const BEFORE = 3;
const STRIDE = 4;

const MAX_DRAWS = 10;
const draws = new Float64Array(MAX_DRAWS);
const values = new Float64Array(MAX_DRAWS);
const gains = new Float64Array(2 * MAX_DRAWS * STRIDE);
/** The level curves of all slots, end to end. Shared between calls, which never overlap. */
let levels = new Float64Array(1 << 14);

/** Writes the battery's draw in each slot. */
export function scheduleStorage(battery: Storage, home: Home, schedule: Float64Array): void {
  const starts = new Array<number>(schedule.length);
  const ends = new Array<number>(schedule.length);
  levels[WORTH] = 0;
  levels[LEVEL] = battery.initial;
  let start = 0;
  let end = STRIDE;
  for (let slot = 0; slot < schedule.length; slot++) {
    const gainsEnd = traceGains(battery, home, slot);
    const sumEnd = addGains(start, end, gainsEnd, battery);
    start = trimBelow(end, sumEnd);
    end = trimAbove(start, sumEnd, battery);
    starts[slot] = start;
    ends[slot] = end;
  }

  let level = battery.initial;
  for (let slot = schedule.length - 1; slot >= 0; slot--) {
    let corner = starts[slot]!;
    while (corner + STRIDE < ends[slot]! && levels[corner + LEVEL]! < level) corner += STRIDE;
    if (corner > starts[slot]! && levels[corner + LEVEL]! > level) {
      slide(corner, corner - STRIDE, level);
    }
    schedule[slot] = levels[corner + DRAW]!;
    level = levels[corner + BEFORE]!;
  }
}

/** Fills `gains` with the slot's gain curve, and gives its end. */
function traceGains(battery: Storage, home: Home, slot: number): number {
  const { maxPerSlot, chargeEfficiency, dischargeEfficiency } = battery;
  const count = sortDraws(home.corners(slot, draws), battery);
  for (let at = 0; at < count; at++) home.writeValue(slot, draws, values, at);
  const cycleLoss = maxPerSlot * (1 / dischargeEfficiency - chargeEfficiency);

  let end = 0;
  let from = draws[0]!;
  let fromValue = values[0]!;
  let lastRate = NaN;
  let lastLoss = NaN;
  for (let index = 1; index < count; index++) {
    const to = draws[index]!;
    if (to === from) continue;
    const toValue = values[index]!;
    // Where energy is worth less than nothing, it pays to charge and discharge at once.
    const wasting = fromValue + toValue < 0;
    const rate = to > 0 !== wasting ? chargeEfficiency : 1 / dischargeEfficiency;
    const loss = wasting ? cycleLoss : 0;
    if (rate !== lastRate || loss !== lastLoss) {
      end = pushGain(end, fromValue / rate, from * rate - loss, from);
    }
    end = pushGain(end, toValue / rate, to * rate - loss, to);
    from = to;
    fromValue = toValue;
    lastRate = rate;
    lastLoss = loss;
  }
  return end;
}

/** Adds zero and both power limits to the draws, drops those beyond the limits, and sorts them. */
function sortDraws(corners: number, { maxPerSlot }: Storage): number {
  draws[corners] = 0;
  draws[corners + 1] = -maxPerSlot;
  draws[corners + 2] = maxPerSlot;
  let count = 0;
  for (let index = 0; index < corners + 3; index++) {
    const draw = draws[index]!;
    if (Math.abs(draw) > maxPerSlot) continue;
    let place = count++;
    for (; place > 0 && draws[place - 1]! > draw; place--) draws[place] = draws[place - 1]!;
    draws[place] = draw;
  }
  return count;
}

function pushGain(end: number, worth: number, gain: number, draw: number): number {
  // Rounding must not turn the curve back.
  gains[end + WORTH] = end > 0 ? Math.max(worth, gains[end - STRIDE + WORTH]!) : worth;
  gains[end + LEVEL] = gain;
  gains[end + DRAW] = draw;
  return end + STRIDE;
}

/**
 * Appends the sum of the last level curve and the gain curve to `levels`, and gives its end. It
 * stops at a corner above `capacity`, since all that follows would be cut off.
 */
function addGains(start: number, end: number, gainsEnd: number, { capacity }: Storage): number {
  const sumEnd = end + (end - start) + gainsEnd;
  if (sumEnd > levels.length) {
    const larger = new Float64Array(2 * sumEnd);
    larger.set(levels);
    levels = larger;
  }
  const curve = levels;
  let old = start;
  let out = end;
  for (let gain = 0; ; gain += STRIDE) {
    // The level curve's corners up to the next gain corner lie on one piece of the gain curve.
    const left = Math.max(gain - STRIDE, 0);
    const right = Math.min(gain, gainsEnd - STRIDE);
    const fromWorth = gains[left + WORTH]!;
    const toWorth = gain < gainsEnd ? gains[right + WORTH]! : Infinity;
    const fromGain = gains[left + LEVEL]!;
    const fromDraw = gains[left + DRAW]!;
    const width = left === right ? 1 : toWorth - fromWorth;
    const gainRate = (gains[right + LEVEL]! - fromGain) / width;
    const drawRate = (gains[right + DRAW]! - fromDraw) / width;
    for (; old < end && curve[old + WORTH]! <= toWorth; old += STRIDE, out += STRIDE) {
      const worth = curve[old + WORTH]!;
      const before = curve[old + LEVEL]!;
      curve[out + WORTH] = worth;
      curve[out + BEFORE] = before;
      curve[out + LEVEL] = before + fromGain + gainRate * (worth - fromWorth);
      curve[out + DRAW] = fromDraw + drawRate * (worth - fromWorth);
    }
    if (gain === gainsEnd) return sumEnd;

    const below = Math.max(old - STRIDE, start);
    const above = Math.min(old, end - STRIDE);
    const before = mix(curve, below + LEVEL, above + LEVEL, shareAt(curve, below, above, toWorth));
    curve[out + WORTH] = toWorth;
    curve[out + BEFORE] = before;
    curve[out + LEVEL] = before + gains[gain + LEVEL]!;
    curve[out + DRAW] = gains[gain + DRAW]!;
    if (curve[out + LEVEL]! > capacity) return out + STRIDE;
    out += STRIDE;
  }
}

/** How far a worth lies from one corner to the next. Beyond its ends a curve is flat. */
function shareAt(curve: Float64Array, left: number, right: number, worth: number): number {
  if (left === right) return 0;
  return (worth - curve[left + WORTH]!) / (curve[right + WORTH]! - curve[left + WORTH]!);
}

function mix(curve: Float64Array, from: number, to: number, share: number): number {
  return curve[from]! + share * (curve[to]! - curve[from]!);
}

/** Cuts off the part of a level curve below empty, and gives its new start. */
function trimBelow(start: number, end: number): number {
  while (start + STRIDE < end && levels[start + STRIDE + LEVEL]! <= 0) start += STRIDE;
  if (start + STRIDE < end && levels[start + LEVEL]! < 0) slide(start, start + STRIDE, 0);
  return start;
}

/** Cuts off the part of a level curve above full, and gives its new end. */
function trimAbove(start: number, end: number, { capacity }: Storage): number {
  let last = end - STRIDE;
  while (last > start && levels[last - STRIDE + LEVEL]! >= capacity) last -= STRIDE;
  if (last > start && levels[last + LEVEL]! > capacity) slide(last, last - STRIDE, capacity);
  return last + STRIDE;
}

/** Moves a corner toward its neighbour until it is at `level`. */
function slide(corner: number, neighbour: number, level: number): void {
  const span = levels[corner + LEVEL]! - levels[neighbour + LEVEL]!;
  const share = (level - levels[neighbour + LEVEL]!) / span;
  for (let field = 0; field < STRIDE; field++) {
    levels[corner + field] = mix(levels, neighbour + field, corner + field, share);
  }
  levels[corner + LEVEL] = level;
}
