// Lays reports over each other, and cuts them into the community's days.
import { daysBetween, endOf } from "../../core/calendar.ts";
import type { Calendar, Day, DaySpan, Instant } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import type { Place } from "../../core/errors.ts";
import type { PointDay, PointDirection } from "../../core/points.ts";
import { keyOfPoint, QUALITY } from "./eda-report.ts";
import type { EdaPoint, EdaReport } from "./eda-report.ts";
import { orderReports, replaces } from "./order.ts";

/** One direction of a point, through all the reports. */
export interface ReportedPoint {
  id: string;
  direction: PointDirection;
  name: string;
  /** Where the last report names it. */
  place: Place;
  /** The days with any value, in order. */
  days: Day[];
  /** A report that gives its values but not what it shared. */
  lacksSharedIn: Place | undefined;
  on(day: Day): PointDay;
}

export interface MergedReports {
  intervalMinutes: number;
  /** Whether any report spans the interval that starts then. */
  covers: (start: Instant) => boolean;
  points: ReportedPoint[];
  warnings: string[];
}

interface Layer {
  report: EdaReport;
  point: EdaPoint;
}

/** When a blank means that the point took no part, and not that a value is missing. */
type Absence = (start: Instant) => boolean;

export function mergeReports(listed: readonly EdaReport[], calendar: Calendar): MergedReports {
  const intervalSeconds = listed[0]?.intervalSeconds ?? calendar.slotMinutes * 60;
  for (const report of listed) checkInterval(report, intervalSeconds, calendar);
  const { reports, warnings } = orderReports(listed);
  const covers = (at: Instant): boolean =>
    reports.some(({ start, end }) => at >= start && at < end);
  const all = reports.flatMap((report) => report.points.map((point) => ({ report, point })));
  const points = [...Map.groupBy(all, ({ point }) => keyOfPoint(point)).values()].map((layers) => {
    const isAbsent = absenceOf(layers, covers);
    const last = layers.at(-1)!;
    const unshared = layers.find(({ point }) => !point.sharedWh);
    return {
      id: last.point.id,
      direction: last.point.direction,
      name: layers.findLast(({ point }) => point.name)?.point.name ?? "",
      place: placeOf(last),
      days: daysWithValues(layers, calendar),
      lacksSharedIn: unshared && placeOf(unshared),
      on: (day: Day) => dayOf(layers, calendar.span(day), isAbsent),
    };
  });
  return {
    intervalMinutes: intervalSeconds / 60,
    covers,
    points,
    warnings: [...listed.flatMap((report) => report.warnings), ...warnings],
  };
}

function placeOf({ report }: Layer): Place {
  return { file: report.name, line: report.pointsLine };
}

function checkInterval(report: EdaReport, usual: number, { slotMinutes }: Calendar): void {
  const minutes = report.intervalSeconds / 60;
  if (report.intervalSeconds === usual && slotMinutes % minutes === 0) return;
  const other =
    report.intervalSeconds === usual
      ? `the community's slots have ${slotMinutes}. Set "slotMinutes: ${minutes}"`
      : `another report's have ${usual / 60}`;
  const place = { file: report.name, line: report.lines[0] };
  throw new InputError(`this report's intervals have ${minutes} minutes, but ${other}`, place);
}

/**
 * A point is absent outside its active period, and wherever a report is silent before its first
 * data. Once it has had data, a blank is missing, even if the next report's data begin later.
 */
function absenceOf(layers: readonly Layer[], covers: MergedReports["covers"]): Absence {
  const activeFrom = Math.min(...layers.map(({ point }) => point.activeFrom));
  const dataFrom = Math.min(
    ...layers.map(({ report, point }) => {
      const hasData = !point.meteredWh.every(Number.isNaN) || Number.isFinite(point.dataFrom);
      return hasData ? Math.max(report.start, point.dataFrom) : report.end;
    }),
  );
  const { report, point } = layers.reduce((a, b) => (b.report.end >= a.report.end ? b : a));
  // Older reports cut the active period off where they end themselves.
  const hasLeft = point.activeUntil < report.end - report.intervalSeconds;
  const activeUntil = hasLeft ? point.activeUntil : Infinity;
  return (at) => at < activeFrom || at >= activeUntil || (at < dataFrom && covers(at));
}

function daysWithValues(layers: readonly Layer[], calendar: Calendar): Day[] {
  const days = layers.flatMap(({ report: { start, end, intervalSeconds }, point }) =>
    daysBetween(calendar.dayOf(start), calendar.dayOf(end - 1)).filter((day) => {
      const span = calendar.span(day);
      const [from, to] = [span.start, endOf(span)].map((at) => (at - start) / intervalSeconds);
      return !point.meteredWh.subarray(Math.max(0, from!), to).every(Number.isNaN);
    }),
  );
  return [...new Set(days)].sort((a, b) => a - b);
}

function dayOf(layers: readonly Layer[], span: DaySpan, isAbsent: Absence): PointDay {
  const { intervalSeconds } = layers[0]!.report;
  const length = (endOf(span) - span.start) / intervalSeconds;
  const meteredWh = new Float64Array(length).map((_, at) => {
    return isAbsent(span.start + at * intervalSeconds) ? 0 : NaN;
  });
  const [partWh, sharedWh] = [meteredWh.slice(), meteredWh.slice()];
  const quality = new Uint8Array(length).fill(QUALITY.blank);
  for (const { report, point } of layers) {
    const offset = (span.start - report.start) / intervalSeconds;
    const end = Math.min(length, report.lines.length - offset);
    for (let at = Math.max(0, -offset); at < end; at++) {
      if (!replaces(point.quality[at + offset]!, quality[at]!)) continue;
      quality[at] = point.quality[at + offset]!;
      meteredWh[at] = point.meteredWh[at + offset]!;
      partWh[at] = point.partWh[at + offset]!;
      sharedWh[at] = point.sharedWh?.[at + offset] ?? NaN;
    }
  }
  const { id, direction } = layers[0]!.point;
  const substitute = quality.map((grade) => Number(grade === QUALITY.substitute));
  const provisional = quality.map((grade) => Number(grade === QUALITY.provisional));
  return { id, direction, meteredWh, partWh, sharedWh, substitute, provisional };
}
