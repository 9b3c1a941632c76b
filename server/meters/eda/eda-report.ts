// Austria's grid operators report a community's quarter-hours through the EDA portal: for each
// metering point, what it metered and how much of that was shared.
import type { Instant } from "../../core/calendar.ts";
import type { PointDirection } from "../../core/points.ts";

/** A report's `L1`, `L2` and `L3`, and no value at all. The lower, the more final. */
export const QUALITY = { measured: 1, substitute: 2, provisional: 3, blank: 4 } as const;

/** One direction of a metering point. Energy is Wh for each of the report's intervals, or NaN. */
export interface EdaPoint {
  id: string;
  direction: PointDirection;
  /** Whose it is. Often empty. */
  name: string;
  /** When it took part in the community. Infinite where the report gives no bound. */
  activeFrom: Instant;
  activeUntil: Instant;
  /** When its values begin. A blank before that is not missing. */
  dataFrom: Instant;
  meteredWh: Float64Array;
  /** What takes part in this community. The same array as `meteredWh` where that is all of it. */
  partWh: Float64Array;
  /** Undefined where the report has no column for it. */
  sharedWh: Float64Array | undefined;
  quality: Uint8Array;
}

/** Plain data, which the cache keeps as it is. */
export interface EdaReport {
  name: string;
  start: Instant;
  end: Instant;
  intervalSeconds: number;
  /** When the workbook says it was written. */
  created: Instant | undefined;
  /** The line of each interval, or 0 for one that has no row. */
  lines: Uint32Array;
  /** The line that names the points. */
  pointsLine: number;
  points: EdaPoint[];
  notes: string[];
  warnings: string[];
}

export function keyOfPoint({ id, direction }: Pick<EdaPoint, "id" | "direction">): string {
  return `${id} ${direction}`;
}

/** Whether, by its own report, a point should have a value for the interval that starts then. */
export function isInPeriod(point: EdaPoint, start: Instant): boolean {
  return start >= Math.max(point.activeFrom, point.dataFrom) && start < point.activeUntil;
}
