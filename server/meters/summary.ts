import type { Instant } from "../core/calendar.ts";
import type { Wh } from "../core/units.ts";
import type { Doubt } from "./advice.ts";
import { coverage, totalOf, usualLength } from "./intervals.ts";
import { readMeter } from "./read-meter.ts";
import type { Direction, MeterFile, SourceFile } from "./series.ts";
import type { MeterSettings } from "./settings.ts";

/** How a meter file is read. The totals are the file's own, before netting. */
export interface MeterSummary {
  format: MeterFile["format"];
  /** The metering point's id, or else the meter's number, where the file clearly gives one. */
  meterId: string | null;
  /** The file's usual interval. */
  slotMinutes: number;
  start: string;
  end: string;
  /** Where the file gives load and generation in place of import and export, these are those. */
  importWh: Wh;
  exportWh: Wh;
  /** What the file measures. */
  directions: Direction[];
  /** Intervals between `start` and `end` that are blank or absent in either direction. */
  missing: number;
  estimated: number;
  notes: string[];
  warnings: string[];
  /** Those of the warnings that a setting would end. */
  doubts: Doubt[];
}

function formatInstant(instant: Instant): string {
  return new Date(instant * 1000).toISOString().replace(".000", "");
}

/** Reads a meter file as `bills` and `run` would. Throws an `InputError` where they would. */
export function summariseMeter(file: SourceFile, settings: MeterSettings): MeterSummary {
  const {
    format,
    meterId = null,
    series,
    notes,
    warnings,
    doubts = [],
  } = readMeter(file, settings);
  const [drawn, fed] = [series.import ?? series.load, series.export ?? series.generation];
  const sides = [drawn, fed].filter((side) => side !== undefined);
  const start = Math.min(...sides.map((side) => side[0]!.start));
  const end = Math.max(...sides.map((side) => side.at(-1)!.end));
  const length = usualLength(sides[0]!);
  const { known, estimated } = coverage(sides);
  return {
    format,
    meterId,
    slotMinutes: length / 60,
    start: formatInstant(start),
    end: formatInstant(end),
    importWh: Math.round(totalOf(drawn)),
    exportWh: Math.round(totalOf(fed)),
    directions: Object.keys(series) as Direction[],
    missing: Math.ceil((end - start - known) / length),
    estimated: Math.ceil(estimated / length),
    notes,
    warnings,
    doubts,
  };
}
