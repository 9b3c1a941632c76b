// Metering points, by which a grid operator's reports know a community's members.
import type { Day, Instant } from "./calendar.ts";

export type PointDirection = "consumption" | "generation";

/** A point that is a member's from the first to the last of these days. */
export interface MemberPoint {
  id: string;
  from?: Day;
  to?: Day;
}

/** What the reports say of one point on one day, in Wh for each interval, unrounded. NaN is missing. */
export interface PointDay {
  id: string;
  direction: PointDirection;
  meteredWh: Float64Array;
  /** The part of that which takes part in this community. */
  partWh: Float64Array;
  sharedWh: Float64Array;
  /** 1 where the grid operator gave a substitute for a measurement. */
  substitute: Uint8Array;
  /** 1 where a later report is to correct the value. */
  provisional: Uint8Array;
}

export interface ReportFile {
  path: string;
  first: Day;
  last: Day;
  points: number;
}

/** The grid operator's reports, with the later ones laid over the earlier. */
export interface GridReports {
  /** The files and folders that the community file names, and the reports found there. */
  paths: readonly string[];
  /** In the order of their last days. */
  files: readonly ReportFile[];
  intervalMinutes: number;
  /** Whether any report spans the interval that starts then. */
  covers(start: Instant): boolean;
  /** Every point of the reports, whether a member has it or not. */
  pointsOn(day: Day): readonly PointDay[];
}

/** A point's id is the same with spaces and points in it, and in any letter case. */
export function normalisePointId(id: string): string {
  return id.replace(/[\s.]/g, "").toUpperCase();
}

export function isHeldOn({ from, to }: MemberPoint, day: Day): boolean {
  return day >= (from ?? day) && day <= (to ?? day);
}
