/**
 * The stiffness is the slope of the demand line that the platform assumes for a member in a slot.
 * With the slopes of their true demand, the equilibrium would be reached at once. So each stiffness
 * moves toward the slope that the last rounds showed,
 *
 *   (change in value) / (change in energy),
 *
 * counting both the member's answers and the platform's quotes.
 */
import { clamp } from "../../clamp.ts";
import type { Points } from "./game.ts";

/** Relative to the price level and the energy at stake, so that rounding stays below tolerance. */
const MIN_STIFFNESS = 1e-6;
const MAX_STIFFNESS = 1e5;
/** On that scale too. */
const FIRST_STIFFNESS = 0.25;
const BRAKING_STIFFNESS = 0.05;
/** In a tie the slope seen is zero, and any softer line would only make the answers swing. */
const MIN_TIED_STIFFNESS = 3e-4;

/** The most that a stiffness rises, and falls, in one step. */
const MAX_RISE = 8;
const MAX_FALL = 5.5;
/** For an answer that has never changed, the true demand line is vertical. */
const UNRESPONSIVE_RISE = 30;
/** An answer that stays put while its value moves is at a limit. */
const AT_LIMIT_RISE = 1.6;
/** An answer that keeps moving one way is heading for a limit. A softer line gets it there sooner. */
const DRIFT_FALL = 1.3;

/** How the members and the platform have moved. Each list is by slot and then by member. */
export interface Trail {
  priceLevel: number;
  stiffness: Float64Array;
  /** One where the answer has changed at least once. */
  responsive: Uint8Array;
  answered: Points;
  quoted: Points;
  /** Both as they were when the stiffness last changed. */
  earlier: { answered: Points; quoted: Points };
  /** By how much the answer had moved at that time. */
  lastMove: Float64Array;
  /** One where the last answer was in a tie (ties.ts). */
  tied: Uint8Array;
  /** There, the slope of each line if all in the tie move together. Elsewhere, the stiffness. */
  totalSlope: Float64Array;
}

export function startTrail(size: number, priceLevel: number): Trail {
  const points = (): Points => ({ net: new Float64Array(size), value: new Float64Array(size) });
  return {
    priceLevel,
    stiffness: new Float64Array(size).fill(FIRST_STIFFNESS * priceLevel),
    responsive: new Uint8Array(size),
    answered: points(),
    quoted: points(),
    earlier: { answered: points(), quoted: points() },
    lastMove: new Float64Array(size),
    tied: new Uint8Array(size),
    totalSlope: new Float64Array(size),
  };
}

/** The intervals grow, because ADMM is only sure to converge while the stiffness stays the same. */
export function nextAdaptation(round: number): number {
  return round + Math.max(1, Math.floor(round / 25));
}

export function adaptStiffness(trail: Trail): void {
  const { priceLevel, stiffness, responsive, tied, answered, quoted, earlier, lastMove } = trail;
  // Added to both sides of the ratio, so that rounding errors alone leave the factor at one.
  const noise = 1e-22 * priceLevel;
  for (let at = 0; at < stiffness.length; at++) {
    const old = stiffness[at]!;
    let factor = UNRESPONSIVE_RISE;
    if (responsive[at]) {
      const netMove = answered.net[at]! - earlier.answered.net[at]!;
      const valueMove = answered.value[at]! - earlier.answered.value[at]!;
      const anchorMove = quoted.net[at]! - earlier.quoted.net[at]!;
      const priceMove = quoted.value[at]! - earlier.quoted.value[at]!;
      const values = (valueMove * valueMove + priceMove * priceMove) / old;
      const energies = (netMove * netMove + anchorMove * anchorMove) * old;
      // Half way to the slope seen, on a log scale.
      factor = Math.sqrt(Math.sqrt((values + noise) / (energies + noise)));

      const last = lastMove[at]!;
      if (!tied[at] && Math.abs(netMove) <= 1e-10) {
        if (Math.abs(valueMove) > 1e-11 * priceLevel) factor *= AT_LIMIT_RISE;
      } else if (
        2 * netMove * last > last * last &&
        Math.abs(netMove) * old > Math.abs(valueMove)
      ) {
        factor /= DRIFT_FALL;
      }
      lastMove[at] = netMove;
      // Where the platform holds a tied member at zero, softer lines lead nowhere.
      factor = clamp(factor, tied[at] && quoted.net[at] === 0 ? 1 : 1 / MAX_FALL, MAX_RISE);
    }
    const unit = priceLevel / Math.max(1, Math.abs(answered.net[at]!));
    const least = tied[at] ? MIN_TIED_STIFFNESS : MIN_STIFFNESS;
    stiffness[at] = clamp(old * factor, least * unit, MAX_STIFFNESS * unit);
    if (!tied[at]) trail.totalSlope[at] = stiffness[at]!;
  }
}

/**
 * After the prices have settled, energy can keep moving between slots for a gain too small to
 * count. Stiffer lines stop that.
 */
export function brake({ priceLevel, stiffness, answered }: Trail): void {
  for (let at = 0; at < stiffness.length; at++) {
    const unit = priceLevel / Math.max(1, Math.abs(answered.net[at]!));
    stiffness[at] = clamp(2 * stiffness[at]!, BRAKING_STIFFNESS * unit, MAX_STIFFNESS * unit);
  }
}

/** Makes the present points the earlier ones. */
export function markTrail(trail: Trail): void {
  for (const side of ["answered", "quoted"] as const) {
    trail.earlier[side].net.set(trail[side].net);
    trail.earlier[side].value.set(trail[side].value);
  }
}

/** Every list of a trail, always in the same order. */
export function listsOf(trail: Trail): (Float64Array | Uint8Array)[] {
  const { stiffness, responsive, lastMove, totalSlope, answered, quoted, earlier } = trail;
  const points = [answered, quoted, earlier.answered, earlier.quoted];
  return [
    stiffness,
    responsive,
    lastMove,
    totalSlope,
    ...points.flatMap(({ net, value }) => [net, value]),
  ];
}
