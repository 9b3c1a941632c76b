import { sum } from "../core/units.ts";

/** A chart as data. The report draws it. */
export interface Chart {
  title: string;
  /** `bars` groups one bar per series over each x. */
  kind: "lines" | "bars";
  xLabel: string;
  yLabel: string;
  x: readonly (number | string)[];
  series: readonly { name: string; values: readonly (number | null)[] }[];
}

export interface Table {
  title: string;
  columns: readonly string[];
  rows: readonly (readonly (string | number)[])[];
}

/** A paper's claim beside what was measured, as a mean and standard deviation over seeds. */
export interface Finding {
  claim: string;
  measured: { mean: number; deviation: number; unit: string };
  /** Computed from the measurement, never written in. */
  reproduces: boolean;
  note?: string;
}

export interface StudyResult {
  title: string;
  /** Authors and title of the paper. */
  paper: string;
  /** The generated inputs, in a few sentences. */
  setting: string;
  seeds: number;
  findings: Finding[];
  tables: Table[];
  charts: Chart[];
}

/** What one experiment adds to a study. */
export type StudyPart = Pick<StudyResult, "findings" | "tables" | "charts">;

export function joinParts(parts: readonly StudyPart[]): StudyPart {
  return {
    findings: parts.flatMap((part) => part.findings),
    tables: parts.flatMap((part) => part.tables),
    charts: parts.flatMap((part) => part.charts),
  };
}

interface StudyOptions {
  /** Fewer seeds and smaller inputs, done in seconds. */
  quick: boolean;
  seed: number;
  /** A study that takes long calls this after each of its steps. */
  onProgress?: (done: number, total: number) => void;
}

export type Study = (options: StudyOptions) => Promise<StudyResult>;

/** The mean and sample standard deviation of one figure over seeds. */
export function overSeeds(values: readonly number[], unit: string): Finding["measured"] {
  const mean = sum(values) / values.length;
  const squares = sum(values.map((value) => (value - mean) ** 2));
  return { mean, deviation: Math.sqrt(squares / Math.max(1, values.length - 1)), unit };
}

/** The mean over seeds at each x, from one row for each seed. */
export function meansOf(rows: readonly (readonly number[])[]): number[] {
  return rows[0]!.map((_, at) => sum(rows.map((row) => row[at]!)) / rows.length);
}
