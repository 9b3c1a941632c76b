// One hidden layer of rectified units, and a direct path from the inputs:
//   y = a·x + Σⱼ vⱼ·max(0, wⱼ·x + bⱼ)
// Stochastic gradient descent minimises the weighted mean of |y − target| plus weight decay. It
// starts from y = 0, and its rate shrinks linearly to nothing.
import { sum } from "../../core/units.ts";
import { seededRandom } from "../random.ts";

const HIDDEN_UNITS = 6;
const EPOCHS = 2;
const FIRST_RATE = 0.003;
const DECAY = 0.15;
const SEED = 1;

export interface Network {
  /** a */
  direct: Float64Array;
  units: Unit[];
}

interface Unit {
  /** w, b and v */
  weights: Float64Array;
  bias: number;
  output: number;
}

export interface Example {
  inputs: Float32Array;
  target: number;
  /** What an error of 1 costs in this example. */
  importance: number;
}

export function predict({ direct, units }: Network, inputs: Float32Array): number {
  let y = dot(direct, inputs);
  for (const unit of units) y += unit.output * activation(unit, inputs);
  return y;
}

/** The same examples always give the same network. */
export function train(examples: readonly Example[]): Network {
  const random = seededRandom(SEED);
  const size = examples[0]!.inputs.length;
  const direct = new Float64Array(size);
  const units = Array.from({ length: HIDDEN_UNITS }, () => {
    return { weights: direct.map(() => random.uniform(-0.5, 0.5)), bias: 0, output: 0 };
  });
  const meanImportance = sum(examples.map(({ importance }) => importance)) / examples.length;
  const steps = EPOCHS * examples.length;
  const shuffled = random.shuffle(examples);
  const activations = new Float64Array(units.length);

  for (let step = 0; step < steps; step++) {
    const { inputs, target, importance } = shuffled[step % shuffled.length]!;
    let y = dot(direct, inputs);
    for (let index = 0; index < units.length; index++) {
      activations[index] = activation(units[index]!, inputs);
      y += units[index]!.output * activations[index]!;
    }
    const rate = FIRST_RATE * (1 - step / steps);
    const push = (rate * Math.sign(target - y) * importance) / meanImportance;
    const keep = 1 - rate * DECAY;
    nudge(direct, keep, push, inputs);
    for (let index = 0; index < units.length; index++) {
      const unit = units[index]!;
      if (activations[index] === 0) continue;
      nudge(unit.weights, keep, push * unit.output, inputs);
      unit.bias += push * unit.output;
      unit.output = keep * unit.output + push * activations[index]!;
    }
  }
  return { direct, units };
}

function activation({ weights, bias }: Unit, inputs: Float32Array): number {
  return Math.max(0, dot(weights, inputs) + bias);
}

function dot(weights: Float64Array, inputs: Float32Array): number {
  let total = 0;
  for (let index = 0; index < weights.length; index++) total += weights[index]! * inputs[index]!;
  return total;
}

function nudge(weights: Float64Array, keep: number, push: number, inputs: Float32Array): void {
  for (let index = 0; index < weights.length; index++) {
    weights[index] = keep * weights[index]! + push * inputs[index]!;
  }
}
