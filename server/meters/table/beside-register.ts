// What a register in the same rows says about a column of energy per interval.
import type { Edge } from "./time-columns.ts";

/** One entry per row, in order of time. Wh, or null for a blank. */
type Column = readonly (number | null)[];

export interface Agreement {
  /** `end` if each value is the register in its row less the one before. */
  edge: Edge;
  /** Whether the register is only the sum of the values so far, and so no meter's at any moment. */
  isRunningSum: boolean;
  /** For each row: true if nothing flowed, false if that is not shown, undefined if it cannot be. */
  isIdle: (boolean | undefined)[];
}

const agrees = (value: number, step: number): boolean =>
  Math.abs(value - step) <= 1.5 + 0.01 * value;

/** Undefined unless the values are the register's steps. */
export function compareWithRegister(values: Column, register: Column): Agreement | undefined {
  const fits = (["end", "start"] as const).flatMap((edge) => {
    const shift = edge === "end" ? 0 : 1;
    const steps = values.map(
      (_, at) => (register[at + shift] ?? NaN) - (register[at + shift - 1] ?? NaN),
    );
    const tested = [...values.keys()].filter((at) => values[at] && !Number.isNaN(steps[at]));
    const agreed = tested.filter((at) => agrees(values[at]!, steps[at]!)).length;
    return agreed >= Math.max(3, 0.9 * tested.length) ? [{ edge, steps }] : [];
  });
  if (fits.length !== 1) return undefined;
  const { edge, steps } = fits[0]!;
  // A logger that has lost its meter repeats the last reading, and then catches up in one leap.
  const isIdle = new Array<boolean | undefined>(values.length);
  let resumes = true;
  for (let at = values.length - 1; at >= 0; at--) {
    const [value = null, step = NaN] = [values[at], steps[at]];
    if (step !== 0 && !Number.isNaN(step)) resumes = value !== null && agrees(value, step);
    const isOuter = at === (edge === "end" ? 0 : values.length - 1);
    isIdle[at] = isOuter ? undefined : step === 0 && resumes;
  }
  return {
    edge,
    isRunningSum: edge === "end" && agrees(values[0] ?? 0, register[0] ?? NaN),
    isIdle,
  };
}
