/**
 * How the ties' excesses change with their shifts (tied-balance.ts): a diagonal, less what each slot's
 * prices take back. The matrix is never formed, since it is as wide as there are ties.
 */

/** Conjugate gradients stop after so many steps, or at this share of the excesses' size. */
const MAX_STEPS = 20;
const ENOUGH = 1e-6;

export class Curvature {
  readonly #diagonal: Float64Array;
  readonly #pulls: Float64Array;
  readonly #tieOf: Int32Array;
  readonly #slotOf: Int32Array;
  readonly #slotPulls: Float64Array;

  constructor(
    diagonal: Float64Array,
    pulls: Float64Array,
    tieOf: Int32Array,
    slotOf: Int32Array,
    slots: number,
  ) {
    this.#diagonal = diagonal;
    this.#pulls = pulls;
    this.#tieOf = tieOf;
    this.#slotOf = slotOf;
    this.#slotPulls = new Float64Array(2 * slots);
  }

  sizeOf(excesses: Float64Array): number {
    let size = 0;
    for (let tie = 0; tie < excesses.length; tie++) {
      size += excesses[tie]! ** 2 / this.#diagonal[tie]!;
    }
    return size;
  }

  /** The shifts that would bring about these excesses, by conjugate gradients. */
  solve(excesses: Float64Array): Float64Array {
    const diagonal = this.#diagonal;
    const shifts = new Float64Array(excesses.length);
    const direction = new Float64Array(excesses.length);
    const residual = excesses.slice();
    const first = this.sizeOf(residual);
    for (
      let count = 0, size = first, last = Infinity;
      count < MAX_STEPS && size > ENOUGH * first;
      count++
    ) {
      for (let tie = 0; tie < shifts.length; tie++) {
        direction[tie] = residual[tie]! / diagonal[tie]! + (size / last) * direction[tie]!;
      }
      const effect = this.#times(direction);
      const length = size / dot(direction, effect);
      // Rounding can hide a curvature that is nearly zero.
      if (!(length > 0 && length < Infinity)) break;
      for (let tie = 0; tie < shifts.length; tie++) {
        shifts[tie]! += length * direction[tie]!;
        residual[tie]! -= length * effect[tie]!;
      }
      last = size;
      size = this.sizeOf(residual);
    }
    return shifts;
  }

  #times(shifts: Float64Array): Float64Array {
    const pulls = this.#pulls;
    const tieOf = this.#tieOf;
    const slotOf = this.#slotOf;
    const slotPulls = this.#slotPulls.fill(0);
    const effect = new Float64Array(shifts.length);
    for (let tie = 0; tie < shifts.length; tie++) effect[tie] = this.#diagonal[tie]! * shifts[tie]!;
    for (let line = 0; line < tieOf.length; line++) {
      const at = 2 * slotOf[line]!;
      slotPulls[at]! += pulls[2 * line]! * shifts[tieOf[line]!]!;
      slotPulls[at + 1]! += pulls[2 * line + 1]! * shifts[tieOf[line]!]!;
    }
    for (let line = 0; line < tieOf.length; line++) {
      const at = 2 * slotOf[line]!;
      effect[tieOf[line]!]! -=
        pulls[2 * line]! * slotPulls[at]! + pulls[2 * line + 1]! * slotPulls[at + 1]!;
    }
    return effect;
  }
}

export function dot(a: Float64Array, b: Float64Array): number {
  let product = 0;
  for (let at = 0; at < a.length; at++) product += a[at]! * b[at]!;
  return product;
}
