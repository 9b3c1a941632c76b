/**
 * Balances all slots at once where ties join them (ties.ts). Each tie's shift is found so that its
 *
 *   excess = (total energy in the balance) − (total at the points of its lines) + give·shift
 *
 * is zero. The excesses are the gradient of a convex, piecewise quadratic function of the shifts.
 * Newton's method seeks its minimum.
 */
import { Curvature, dot } from "./curvature.ts";
import type { Exchanges } from "./exchanges.ts";
import type { Tie } from "./ties.ts";

/** The next round corrects what is left, so a rough minimum will do. */
const MAX_NEWTON_STEPS = 3;
const MAX_TRIES = 3;
/** The share of the excesses' size at which a step is the last. */
const ENOUGH = 0.1;

/** @param through The energy at the point through which each line was drawn. */
export function balanceWithTies(
  exchanges: Exchanges,
  ties: readonly Tie[],
  through: Float64Array,
): void {
  const lines = new TiedLines(exchanges, ties, through);
  let shifts = lines.shiftsAtLastPrices();
  let excesses = lines.balanceAt(shifts);
  for (let count = 0; count < MAX_NEWTON_STEPS; count++) {
    const curvature = lines.curvature();
    const step = curvature.solve(excesses);
    const [from, descent, size] = [shifts, dot(excesses, step), curvature.sizeOf(excesses)];
    for (let length = 1, tries = 0; tries < MAX_TRIES; tries++) {
      shifts = from.map((shift, tie) => shift - length * step[tie]!);
      excesses = lines.balanceAt(shifts);
      const left = dot(excesses, step);
      if (left >= -descent / 2) break;
      length *= Math.max(0.1, descent / (descent - left));
    }
    if (curvature.sizeOf(excesses) <= ENOUGH * size) return;
  }
}

/** The ties' lines, end to end. */
class TiedLines {
  readonly #exchanges: Exchanges;
  readonly #places: Int32Array;
  /** For each line, the index of its tie. */
  readonly #tieOf: Int32Array;
  readonly #unshifted: Float64Array;
  readonly #gives: Float64Array;
  readonly #totals: Float64Array;

  constructor(exchanges: Exchanges, ties: readonly Tie[], through: Float64Array) {
    const size = ties.reduce((count, { places }) => count + places.length, 0);
    this.#exchanges = exchanges;
    this.#places = new Int32Array(size);
    this.#tieOf = new Int32Array(size);
    this.#unshifted = new Float64Array(size);
    this.#gives = new Float64Array(ties.length);
    this.#totals = new Float64Array(ties.length);
    for (let tie = 0, line = 0; tie < ties.length; tie++) {
      this.#gives[tie] = ties[tie]!.give;
      for (const place of ties[tie]!.places) {
        this.#places[line] = place;
        this.#tieOf[line] = tie;
        this.#unshifted[line++] = exchanges.intercept[place]!;
        this.#totals[tie]! += through[place]!;
      }
    }
  }

  shiftsAtLastPrices(): Float64Array {
    const { stiffness, quoted } = this.#exchanges;
    const [wanting, gives] = [this.#totals.slice(), this.#gives.slice()];
    for (let line = 0; line < this.#places.length; line++) {
      const place = this.#places[line]!;
      const tie = this.#tieOf[line]!;
      wanting[tie]! -= (this.#unshifted[line]! - quoted.value[place]!) / stiffness[place]!;
      gives[tie]! += 1 / stiffness[place]!;
    }
    return wanting.map((energy, tie) => energy / gives[tie]!);
  }

  /** Gives each tie's excess. */
  balanceAt(shifts: Float64Array): Float64Array {
    const { intercept, quoted } = this.#exchanges;
    const places = this.#places;
    const tieOf = this.#tieOf;
    for (let line = 0; line < places.length; line++) {
      intercept[places[line]!] = this.#unshifted[line]! + shifts[tieOf[line]!]!;
    }
    this.#exchanges.balance();
    const excesses = shifts.map((shift, tie) => this.#gives[tie]! * shift - this.#totals[tie]!);
    for (let line = 0; line < places.length; line++) {
      excesses[tieOf[line]!]! += quoted.net[places[line]!]!;
    }
    return excesses;
  }

  /** At the last balance. */
  curvature(): Curvature {
    const { members, intercept } = this.#exchanges;
    const places = this.#places;
    const lines = {
      give: new Float64Array(places.length),
      pulls: new Float64Array(2 * places.length),
    };
    const diagonal = this.#gives.slice();
    const slotOf = new Int32Array(places.length);
    for (let line = 0; line < places.length; line++) {
      this.#exchanges.writeSensitivity(places[line]!, lines, line);
      diagonal[this.#tieOf[line]!]! += lines.give[line]!;
      slotOf[line] = places[line]! / members;
    }
    return new Curvature(diagonal, lines.pulls, this.#tieOf, slotOf, intercept.length / members);
  }
}
