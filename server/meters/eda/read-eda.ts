import { listSome } from "../../core/errors.ts";
import { parseCsv } from "../files/csv.ts";
import type { Grid, Row } from "../files/csv.ts";
import { readContent } from "../files/open.ts";
import { creationTimeOf, streamSheet } from "../files/xlsx.ts";
import { isZip } from "../files/zip.ts";
import { Report } from "../report.ts";
import type { SourceFile } from "../series.ts";
import { checkSize } from "../source-file.ts";
import { decodeText } from "../text.ts";
import { Zone } from "../zone.ts";
import type { EdaReport } from "./eda-report.ts";
import { bare, isEdaHeader, pointRowOf, readHeader } from "./header.ts";
import { instantsOf, RowTimes } from "./times.ts";
import { PointValues } from "./values.ts";

/** The zone in which Austria's grid operators write their times. */
export const EDA_TIMEZONE = "Europe/Vienna";

const SHEET = "energiedaten";
const MAX_HEADER_ROWS = 50;

/** Points times intervals: a month of 2,000 points, or a year of 170. */
const MAX_VALUES = 6_000_000;

const POINT_ROW = /metering[ _]?point[ _]?id/i;
const SUMS = /summe|^total/;

/** Reads a report, or throws an `InputError` that names the line and the cause. */
export function readEda(file: SourceFile, timezone: string): EdaReport {
  const whole = new Report(file.name, "other");
  const read =
    readEdaWorkbook(file, timezone, whole) ??
    readContent(file.bytes, undefined, whole, (content, report) => {
      if ("grid" in content && isEda(content.grid)) {
        return readEdaGrid(content.grid, timezone, report);
      }
      throw report.error(
        'this is no EDA report with quarter-hour values: it lacks the sheet "Energiedaten" with the rows "MeteringPointId" and "MeterCode"',
      );
    });
  const created = creationTimeOf(file.bytes, whole);
  return { ...read, name: file.name, created, notes: whole.notes, warnings: whole.warnings };
}

/** As `readEda`, but a file that is no report gives undefined, and is not read to its end. */
export function findEda(file: SourceFile, timezone: string): EdaReport | undefined {
  const report = new Report(file.name, "other");
  checkSize(file.name, file.bytes.length);
  if (!isZip(file.bytes)) {
    const isLikely = POINT_ROW.test(decodeText(file));
    return isLikely && isEda(parseCsv(decodeText(file), report))
      ? readEda(file, timezone)
      : undefined;
  }
  const rows =
    streamSheet(file.bytes, isDataSheet, report) ?? streamSheet(file.bytes, () => true, report);
  const header: Row[] = [];
  for (const row of rows ?? []) if (header.push(row) === MAX_HEADER_ROWS) break;
  return isEdaHeader(header) ? readEda(file, timezone) : undefined;
}

function isDataSheet(name: string): boolean {
  return bare(name) === SHEET;
}

/** A workbook as the portal gives it, read row by row. Undefined for any other file. */
export function readEdaWorkbook(
  { bytes }: SourceFile,
  timezone: string,
  report: Report,
): EdaReport | undefined {
  checkSize(report.file, bytes.length);
  const rows = streamSheet(bytes, isDataSheet, report);
  return rows && readRows(rows, Zone.named(timezone), report);
}

/** Whether these rows are a report's, as when it was saved as CSV. */
export function isEda({ rows }: Grid): boolean {
  return isEdaHeader(rows.slice(0, MAX_HEADER_ROWS));
}

export function readEdaGrid({ rows }: Grid, timezone: string, report: Report): EdaReport {
  const read = readRows(rows, Zone.named(timezone), report);
  if (read) return read;
  throw report.error('values stand above the rows "MeteringPointId" and "MeterCode"');
}

function readRows(rows: Iterable<Row>, zone: Zone, report: Report): EdaReport | undefined {
  const header: Row[] = [];
  const times = new RowTimes(zone, report);
  let points: PointValues[] | undefined;
  for (const row of rows) {
    const label = row.cells[0] ?? "";
    if (!points) {
      if (header.length === MAX_HEADER_ROWS) break;
      if (!isEdaHeader(header) || !(instantsOf(label, zone) ?? /^\d/.test(label))) {
        header.push(row);
        continue;
      }
      points = readHeader(header, zone, report).map((point) => new PointValues(point, report));
    }
    if (SUMS.test(bare(label))) continue;
    if (!times.add(row, () => points!.some((point) => point.hasEnergyIn(row)))) continue;
    checkValues(points.length * times.lines.size, report);
    for (const point of points) point.add(row);
  }
  if (!isEdaHeader(header)) return undefined;
  const pointsLine = pointRowOf(header)!.line;
  if (!points || times.lines.size === 0) {
    throw report.error("this report has no rows of values below its labels", header.at(-1)!.line);
  }
  return { ...assemble(points, times, pointsLine, report), pointsLine };
}

function assemble(
  values: readonly PointValues[],
  times: RowTimes,
  pointsLine: number,
  report: Report,
): Omit<EdaReport, "pointsLine"> {
  const span = times.span();
  const length = (span.end - span.start) / span.intervalSeconds;
  checkValues(values.length * length, report);
  const positions = [...times.lines.keys()].map((at) => (at - span.start) / span.intervalSeconds);
  const lines = new Uint32Array(length);
  [...times.lines.values()].forEach((line, row) => (lines[positions[row]!] = line));
  const points = values.flatMap((point) => point.finish(positions, lines) ?? []);
  if (points.length === 0) throw report.error("this report has no point with data", pointsLine);

  const idsOf = (some: typeof points): string => listSome(some.map(({ id }) => id));
  const partial = points.filter(({ partWh, meteredWh }) => partWh !== meteredWh);
  if (partial.length > 0) report.note(`Only a part of these points takes part: ${idsOf(partial)}.`);
  const unshared = points.filter(({ sharedWh }) => !sharedWh);
  if (unshared.length > 0) report.note(`No column gives what these shared: ${idsOf(unshared)}.`);
  const { file: name, notes, warnings } = report;
  return { name, ...span, created: undefined, lines, points, notes, warnings };
}

function checkValues(count: number, report: Report): void {
  if (count <= MAX_VALUES) return;
  const limit = `${MAX_VALUES / 1e6} million intervals of all its points together`;
  throw report.error(`the report spans more than the limit of ${limit}. Split it by month`);
}
