// From the meter files that a member names to their readings.
import type { Calendar } from "../core/calendar.ts";
import type { Place } from "../core/errors.ts";
import type { EdaReport } from "../meters/eda/eda-report.ts";
import { readEda } from "../meters/eda/read-eda.ts";
import { readMeter } from "../meters/read-meter.ts";
import { toReadings } from "../meters/readings.ts";
import type { Readings } from "../meters/readings.ts";
import type { MeterFile, SourceFile } from "../meters/series.ts";
import { inZone } from "../meters/settings.ts";
import type { MeterSettings } from "../meters/settings.ts";
import { openFile } from "../meters/source-file.ts";

export interface MeterSource {
  path: string;
  /** What messages call the file. */
  name: string;
  settings: Partial<MeterSettings>;
  /** Where the path was written. */
  namedAt?: Place;
}

export type OpenSource = MeterSource & SourceFile;

export type ReportSource = Pick<MeterSource, "path" | "namedAt">;

export interface MeterReader {
  /** @param owner Whose files these are. What is read for an owner replaces what was before. */
  read(sources: readonly MeterSource[], calendar: Calendar, owner: string): Promise<Readings>;
  /** All of a community's reports from its grid operator. */
  readReports(sources: readonly ReportSource[], timezone: string): Promise<EdaReport[]>;
  /** A folder of further reports, which need not exist. */
  readonly uploadedReports?: string;
}

/** Parses every file, every time. */
export const PLAIN_READER: MeterReader = {
  read: async (sources, calendar) => readingsOf(await openSources(sources), calendar),
  async readReports(sources, timezone) {
    const reports: EdaReport[] = [];
    for (const { path, namedAt } of sources) {
      reports.push(readEda(await openFile(path, namedAt), timezone));
    }
    return reports;
  },
};

export async function openSources(sources: readonly MeterSource[]): Promise<OpenSource[]> {
  const opened: OpenSource[] = [];
  for (const source of sources) {
    opened.push({ ...source, bytes: (await openFile(source.path, source.namedAt)).bytes });
  }
  return opened;
}

export function parseSources(sources: readonly OpenSource[], { timezone }: Calendar): MeterFile[] {
  return sources.map((source) => readMeter(source, inZone(source.settings, timezone)));
}

/** With the warnings of each file, and then those about the files together. */
export function readingsOf(sources: readonly OpenSource[], calendar: Calendar): Readings {
  const meters = parseSources(sources, calendar);
  const readings = toReadings(meters, calendar);
  const warnings = [...meters.flatMap((meter) => meter.warnings), ...readings.warnings];
  const meterIds = [...new Set(meters.flatMap(({ meterId }) => meterId ?? []))];
  return { ...readings, warnings, ...(meterIds.length > 0 && { meterIds }) };
}
