// Which of two reports is the later one. A report does not say when it was made, and the order in
// which people list files says little, so their content decides wherever it can.
import { counted } from "../report.ts";
import { keyOfPoint, QUALITY } from "./eda-report.ts";
import type { EdaReport } from "./eda-report.ts";

/** Values that differ by less are the same. */
const SAME_WH = 0.01;

interface Overlap {
  /** Positive where `b` has the better values. */
  gain: number;
  /** How many values differ, and the first interval of `b` in which one does. */
  changed: number;
  firstChanged: number;
}

/** Oldest first, with a warning for each that changes what an earlier one said. */
export function orderReports(listed: readonly EdaReport[]): {
  reports: EdaReport[];
  warnings: string[];
} {
  const reports: EdaReport[] = [];
  for (const report of listed) {
    const later = reports.findIndex((placed) => lead(report, placed) > 0);
    reports.splice(later < 0 ? reports.length : later, 0, report);
  }
  const warnings = reports.flatMap((later, at) =>
    reports.slice(0, at).flatMap((earlier) => {
      const { changed, firstChanged } = overlapOf(earlier, later);
      if (changed === 0) return [];
      const doubt =
        lead(earlier, later) > 0
          ? ""
          : ". Nothing shows which report is the later one, so the one listed last stands";
      const place = `${later.name}:${later.lines[firstChanged]}`;
      return `${place}: corrects ${counted(changed, "value")} of ${earlier.name}, first here${doubt}`;
    }),
  );
  return { reports, warnings };
}

/**
 * Positive if `b` is the later report, negative if `a` is, and 0 if nothing tells. The later one has
 * fewer blank, provisional and substitute values where both speak. Failing that, its workbook was
 * written later. Failing that, it both starts and ends later.
 */
function lead(a: EdaReport, b: EdaReport): number {
  if (a.end <= b.start || b.end <= a.start) return 0;
  const written = a.created !== undefined && b.created !== undefined ? b.created - a.created : 0;
  const shift = Math.sign(b.start - a.start) === Math.sign(b.end - a.end) ? b.end - a.end : 0;
  return overlapOf(a, b).gain || written || shift;
}

function overlapOf(a: EdaReport, b: EdaReport): Overlap {
  const overlap = { gain: 0, changed: 0, firstChanged: Infinity };
  const offset = (b.start - a.start) / b.intervalSeconds;
  const [from, to] = [Math.max(0, -offset), Math.min(b.lines.length, a.lines.length - offset)];
  const pointsOfA = new Map(a.points.map((point) => [keyOfPoint(point), point]));
  for (const ofB of b.points) {
    const ofA = pointsOfA.get(keyOfPoint(ofB));
    for (let at = from; ofA && at < to; at++) {
      const [before, after] = [ofA.quality[at + offset]!, ofB.quality[at]!];
      // A report may leave out rows, or begin a point's data late, and be the later one all the same.
      const isSilent = !a.lines[at + offset] || !b.lines[at];
      const start = b.start + at * b.intervalSeconds;
      if (!isSilent && start >= Math.max(ofA.dataFrom, ofB.dataFrom)) {
        overlap.gain += before - after;
      }
      const differs = (name: "meteredWh" | "partWh" | "sharedWh"): boolean =>
        Math.abs((ofA[name]?.[at + offset] ?? NaN) - (ofB[name]?.[at] ?? NaN)) > SAME_WH;
      if (!replaces(after, before)) continue;
      if (!differs("meteredWh") && !differs("partWh") && !differs("sharedWh")) continue;
      overlap.changed++;
      overlap.firstChanged = Math.min(overlap.firstChanged, at);
    }
  }
  return overlap;
}

/** A later value stands, unless it is blank, or provisional where the earlier one was final. */
export function replaces(laterQuality: number, earlierQuality: number): boolean {
  if (laterQuality === QUALITY.blank) return false;
  return laterQuality < QUALITY.provisional || earlierQuality >= QUALITY.provisional;
}
