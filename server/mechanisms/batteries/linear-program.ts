import type { Highs } from "highs";
import { CommonwattError } from "../../core/errors.ts";

/** A variable and its coefficient. */
export type Term = readonly [variable: number, coefficient: number];

let solver: Promise<Highs> | undefined;

async function loadSolver(): Promise<Highs> {
  // The package's types describe its CommonJS build, so they nest the loader one level too deep.
  const loaded = (await import("highs")) as unknown as { default(): Promise<Highs> };
  return loaded.default();
}

/** A cost to minimise over variables that are never negative, solved by HiGHS. */
export class LinearProgram {
  readonly #costs: number[] = [];
  readonly #limits: number[] = [];
  readonly #rows: { terms: readonly Term[]; least: number; most: number }[] = [];

  variable(cost: number, most = Infinity): number {
    this.#costs.push(cost);
    return this.#limits.push(most) - 1;
  }

  holdAtZero(variable: number): void {
    this.#limits[variable] = 0;
  }

  constrain(terms: readonly Term[], least: number, most = Infinity): void {
    this.#rows.push({ terms, least, most });
  }

  /** Each variable's value at an optimum. The solver is loaded on first use. */
  async solve(): Promise<Float64Array> {
    const highs = await (solver ??= loadSolver());
    const size = { numCols: this.#costs.length, numRows: this.#rows.length };
    const terms = this.#rows.flatMap((row) => row.terms);
    const starts = [0];
    for (const row of this.#rows) starts.push(starts.at(-1)! + row.terms.length);
    const model = highs.createModel({
      ...size,
      colCost: this.#costs,
      colLower: this.#costs.map(() => 0),
      colUpper: this.#limits,
      rowLower: this.#rows.map((row) => row.least),
      rowUpper: this.#rows.map((row) => row.most),
      matrix: {
        ...size,
        format: "csr",
        starts,
        indices: terms.map(([variable]) => variable),
        values: terms.map(([, coefficient]) => coefficient),
      },
    });
    try {
      model.options.set({ output_flag: false });
      model.run();
      const status = model.getModelStatus();
      if (status === highs.constants.modelStatus.optimal) return model.getSolution().colValue;
      throw new CommonwattError(
        `the linear program has no optimum: HiGHS ended with status ${status}`,
      );
    } finally {
      model.dispose();
    }
  }
}
