import type { Grid, Row } from "../files/csv.ts";

export interface Table extends Grid {
  preamble: string[][];
  /** Lines of text below the header, among the rows or after them. */
  captions: string[][];
  /** A name for every column. */
  header: string[];
  headerLine: number;
  /** A few rows from all over the table, by which to tell what a column holds. */
  sample: Row[];
}

/** A table whose shape may still change. */
export type Unsampled = Omit<Table, "sample">;
