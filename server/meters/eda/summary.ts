import { sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import { Zone, formatWall } from "../zone.ts";
import { isInPeriod, QUALITY } from "./eda-report.ts";
import type { EdaPoint, EdaReport } from "./eda-report.ts";

export interface PointSummary extends Pick<EdaPoint, "id" | "direction" | "name"> {
  meteredWh: Wh;
  /** Null where the report does not say. */
  sharedWh: Wh | null;
  /** Intervals that are blank within the point's period, and that a later report is to correct. */
  missing: number;
  provisional: number;
}

/** How a report is read. */
export interface ReportSummary extends Pick<EdaReport, "notes" | "warnings"> {
  /** On the local clock, such as `2026-03-01 00:00`. */
  from: string;
  to: string;
  intervalMinutes: number;
  points: PointSummary[];
}

export function summariseReport(report: EdaReport, timezone: string): ReportSummary {
  const { start, end, intervalSeconds, notes, warnings } = report;
  const local = (at: number): string => formatWall(at + Zone.named(timezone).offsetAt(at));
  const total = (values: Float64Array): Wh => Math.round(sum(values.map((wh) => wh || 0)));
  const points = report.points.map((point) => {
    const { id, direction, name, meteredWh, sharedWh, quality } = point;
    const isDue = (at: number): boolean => isInPeriod(point, start + at * intervalSeconds);
    return {
      id,
      direction,
      name,
      meteredWh: total(meteredWh),
      sharedWh: sharedWh ? total(sharedWh) : null,
      missing: quality.filter((grade, at) => grade === QUALITY.blank && isDue(at)).length,
      provisional: quality.filter((grade) => grade === QUALITY.provisional).length,
    };
  });
  const intervalMinutes = intervalSeconds / 60;
  return { from: local(start), to: local(end), intervalMinutes, points, notes, warnings };
}
