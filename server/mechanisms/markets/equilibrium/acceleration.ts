/**
 * Draws the demand lines from the last few rounds, by Anderson's acceleration.
 *
 * Each round gives a point for every line to pass through, and a gap between answer and quote. Near
 * the equilibrium both depend linearly on the quotes, so a weighted mean of rounds is like a round
 * that was never asked. The weights w add up to one, may be negative, and minimise
 *
 *   Σ stiffness·(Σ w·gap in energy)² + (Σ w·gap in value)² / stiffness.
 */
import { sum } from "../../../core/units.ts";
import type { Points } from "./game.ts";
import type { Trail } from "./stiffness.ts";

const ROUNDS_KEPT = 4;

/** Keeps the weights moderate when rounds are much alike. */
const DAMPING = 0.004;

/**
 * How far a line's point lies from the quote toward the answer. Plain ADMM takes a half, and more
 * saves rounds. At one, fixed loads and batteries would swing for ever.
 */
const STEP = 0.85;

interface Round {
  through: Points;
  gap: Points;
}

export class Acceleration {
  /** The oldest first. */
  #rounds: Round[] = [];

  /** The next lines then follow from their own round alone, as in plain ADMM. */
  forget(): void {
    this.#rounds = [];
  }

  /** Takes in a round. Writes each line's value at a net energy of zero, and the energy at its point. */
  drawLines(trail: Trail, intercept: Float64Array, net: Float64Array): void {
    const isFull = this.#rounds.length === ROUNDS_KEPT;
    const round = isFull ? this.#rounds.shift()! : emptyRound(intercept.length);
    record(trail, round);
    this.#rounds.push(round);

    const weights = weightsOf(this.#rounds, trail.stiffness);
    intercept.fill(0);
    net.fill(0);
    this.#rounds.forEach(({ through }, index) => {
      addLines(intercept, net, weights[index]!, through, trail.stiffness);
    });
  }
}

function emptyRound(size: number): Round {
  const points = (): Points => ({ net: new Float64Array(size), value: new Float64Array(size) });
  return { through: points(), gap: points() };
}

function record({ answered, quoted, responsive }: Trail, { through, gap }: Round): void {
  for (let at = 0; at < responsive.length; at++) {
    const net = answered.net[at]! - quoted.net[at]!;
    const value = answered.value[at]! - quoted.value[at]!;
    gap.net[at] = net;
    gap.value[at] = value;
    // An answer that has never changed is taken as it is, at the quoted price.
    through.net[at] = responsive[at] ? quoted.net[at]! + STEP * net : answered.net[at]!;
    through.value[at] = quoted.value[at]! + (responsive[at] ? STEP * value : 0);
  }
}

function addLines(
  intercept: Float64Array,
  net: Float64Array,
  weight: number,
  through: Points,
  slopes: Float64Array,
): void {
  for (let at = 0; at < intercept.length; at++) {
    intercept[at]! += weight * (through.value[at]! + slopes[at]! * through.net[at]!);
    net[at]! += weight * through.net[at]!;
  }
}

function weightsOf(rounds: readonly Round[], stiffness: Float64Array): number[] {
  if (rounds.length === 1) return [1];
  const products = rounds.map((): number[] => []);
  for (let row = 0; row < rounds.length; row++) {
    for (let column = 0; column <= row; column++) {
      const product = productOf(rounds[row]!.gap, rounds[column]!.gap, stiffness);
      products[row]![column] = products[column]![row] = product;
    }
    products[row]![row]! *= 1 + DAMPING;
  }
  const unscaled = solveForOnes(products);
  const total = sum(unscaled);
  // A round with no gap at all makes the equations singular.
  if (!(total > 0 && total < Infinity)) return rounds.map((one) => Number(one === rounds.at(-1)));
  return unscaled.map((weight) => weight / total);
}

function productOf(a: Points, b: Points, stiffness: Float64Array): number {
  let product = 0;
  for (let at = 0; at < stiffness.length; at++) {
    const slope = stiffness[at]!;
    product += a.net[at]! * b.net[at]! * slope + (a.value[at]! * b.value[at]!) / slope;
  }
  return product;
}

/** Solves matrix·x = (1, …, 1) by elimination. The matrix is positive definite, and is overwritten. */
function solveForOnes(matrix: number[][]): number[] {
  const x = matrix.map(() => 1);
  for (let pivot = 0; pivot < x.length; pivot++) {
    for (let row = 0; row < x.length; row++) {
      if (row === pivot) continue;
      const factor = matrix[row]![pivot]! / matrix[pivot]![pivot]!;
      for (let at = pivot; at < x.length; at++) matrix[row]![at]! -= factor * matrix[pivot]![at]!;
      x[row]! -= factor * x[pivot]!;
    }
  }
  return x.map((value, row) => value / matrix[row]![row]!);
}
