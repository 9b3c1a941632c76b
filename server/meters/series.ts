import type { Instant } from "../core/calendar.ts";
import type { Doubt } from "./advice.ts";

/** What a file says about one stretch of time. */
export interface Interval {
  start: Instant;
  end: Instant;
  /** Wh in a meter file, perhaps with a fraction. Null where the file leaves it open. */
  value: number | null;
  estimated: boolean;
  line: number;
}

/** Intervals in order of time that do not overlap. There may be gaps. */
export type Series = readonly Interval[];

/** Import and export cross the grid connection. Load and generation are the home's own. */
export type Direction = "import" | "export" | "load" | "generation";

/** The times that a file may hold. Any other is a slip of the pen. */
export const EARLIEST: Instant = Date.UTC(1980, 0) / 1000;
export const LATEST: Instant = Date.UTC(2100, 0) / 1000;

/** A file as it was downloaded or uploaded. The name appears in messages. */
export interface SourceFile {
  name: string;
  bytes: Uint8Array;
}

/** A meter file, read and checked, still in its own intervals. */
export interface MeterFile {
  name: string;
  format: "nem12" | "green-button" | "eiep13" | "eda" | "csv" | "xlsx";
  /** The metering point's id, or else the meter's number, where the file clearly gives one. */
  meterId?: string | undefined;
  series: Partial<Record<Direction, Series>>;
  /** How the file was understood, a sentence for each decision. */
  notes: string[];
  warnings: string[];
  /** Those of the warnings that a setting would end. */
  doubts?: Doubt[];
}
