// The community file's `reports`, and whose each of their metering points is.
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { closest, distance } from "fastest-levenshtein";
import { formatDay, formatDays } from "../core/calendar.ts";
import type { Calendar, Day } from "../core/calendar.ts";
import { formatPlace, InputError, messageOf } from "../core/errors.ts";
import type { Place } from "../core/errors.ts";
import { isHeldOn, normalisePointId } from "../core/points.ts";
import type { GridReports, MemberPoint } from "../core/points.ts";
import { mergeReports } from "../meters/eda/merge.ts";
import type { MergedReports, ReportedPoint } from "../meters/eda/merge.ts";
import type { Readings } from "../meters/readings.ts";
import type { MeterReader, ReportSource } from "./meter-sources.ts";
import { readingsOfPoints } from "./point-readings.ts";
import type { CommunityKeys } from "./schema.ts";
import type { KeyPath, SettingsFile } from "./settings-file.ts";

/** What counts as a report in a folder. Excel keeps a `~$` file beside one that is open. */
export const REPORT_NAME = /^(?![.~]).*\.(xlsx|csv|zip)$/i;

/** The most slips of the finger for which another point is suggested. */
const MAX_SLIPS = 3;

export interface MemberPoints {
  points: MemberPoint[];
  readings: Readings;
}

export interface LoadedReports {
  reports: GridReports;
  /** By the member's id, for those who have points. */
  members: ReadonlyMap<string, MemberPoints>;
  warnings: string[];
}

/** A point as the community file gives it to a member, within their membership. */
interface Holding extends MemberPoint {
  member: string;
  path: KeyPath;
}

export async function loadReports(
  file: SettingsFile,
  keys: CommunityKeys,
  calendar: Calendar,
  reader: MeterReader,
): Promise<LoadedReports | undefined> {
  const holdings = holdingsOf(file, keys);
  const byPoint = Map.groupBy(holdings, ({ id }) => id);
  for (const ofPoint of byPoint.values()) refuseOverlaps(file, ofPoint);
  if (keys.reports === undefined) {
    if (holdings.length === 0) return undefined;
    const cause = `no report has point ${holdings[0]!.id}: the file lists no \`reports\``;
    throw file.error(holdings[0]!.path, cause);
  }

  const named: ReportSource[] = [keys.reports].flat().map((path, index) => ({
    path: file.resolve(path),
    namedAt: file.placeOf(["reports", index]),
  }));
  const uploads = reader.uploadedReports;
  if (uploads && existsSync(uploads)) named.push({ path: uploads });
  const sources = [...new Map(named.flatMap(filesOf).map((each) => [each.path, each])).values()];
  const read = await reader.readReports(sources, calendar.timezone);
  const merged = mergeReports(read, calendar);
  refuseUnknown(file, holdings, merged);
  if (keys.supply === "own" && (keys.allocation ?? "reported") === "reported") {
    refuseUnshared(merged.points.filter(({ id }) => byPoint.has(id)));
  }

  const members = [...Map.groupBy(holdings, ({ member }) => member)].map(([id, own]) => {
    const points = own.map(({ member, path, ...point }) => point);
    return [id, { points, readings: readingsOfPoints(points, merged, calendar) }] as const;
  });
  const strays = merged.points.flatMap((point) => strayWarning(point, byPoint.get(point.id)));
  return {
    reports: {
      paths: [...new Set([...named, ...sources].map(({ path }) => path))],
      files: read
        .toSorted((a, b) => a.end - b.end)
        .map(({ name, start, end, points }) => {
          const [first, last] = [calendar.dayOf(start), calendar.dayOf(end - 1)];
          return { path: name, first, last, points: points.length };
        }),
      intervalMinutes: merged.intervalMinutes,
      covers: merged.covers,
      pointsOn: (day) => merged.points.map((point) => point.on(day)),
    },
    members: new Map(members),
    warnings: [...merged.warnings, ...strays],
  };
}

function holdingsOf(file: SettingsFile, { members }: CommunityKeys): Holding[] {
  return members.flatMap(({ id: member, points = [], meter, joined, left }, index) => {
    if (points.length > 0 && [meter ?? []].flat().length > 0) {
      const cause = `member "${member}" has both \`points\` and \`meter\`. Keep one, so that nothing is billed twice`;
      throw file.error(["members", index, "meter"], cause);
    }
    return points.map((written, position) => {
      const path = ["members", index, "points", position];
      const point: MemberPoint = typeof written === "string" ? { id: written } : written;
      const from = Math.max(point.from ?? -Infinity, joined ?? -Infinity);
      const to = Math.min(point.to ?? Infinity, left ?? Infinity);
      if (from > to) {
        const cause = `member "${member}" has point ${point.id} on no day: from ${formatDay(from)} to ${formatDay(to)}`;
        throw file.error(path, cause);
      }
      const dates = { ...(Number.isFinite(from) && { from }), ...(Number.isFinite(to) && { to }) };
      return { id: normalisePointId(point.id), ...dates, member, path };
    });
  });
}

function refuseOverlaps(file: SettingsFile, ofPoint: readonly Holding[]): void {
  for (const [index, { id, member, path, from = -Infinity, to = Infinity }] of ofPoint.entries()) {
    const other = ofPoint
      .slice(0, index)
      .find((earlier) => from <= (earlier.to ?? Infinity) && (earlier.from ?? -Infinity) <= to);
    if (!other) continue;
    const first = Math.max(from, other.from ?? -Infinity);
    const when = Number.isFinite(first) ? ` on ${formatDay(first)}` : "";
    const { line } = file.placeOf(other.path);
    const cause =
      other.member === member
        ? `point ${id} is given twice to member "${member}"${when}, here and on line ${line}`
        : `point ${id} is given to two members${when}: "${member}", and "${other.member}" on line ${line}. ` +
          "If it passes from one to the next, give it `to` and `from`, as in { id: …, from: 2026-04-01 }";
    throw file.error(path, cause);
  }
}

/** A folder stands for the reports in it, in the order of their names. */
function filesOf({ path, namedAt }: ReportSource): ReportSource[] {
  if (!existsSync(path) || !statSync(path).isDirectory()) return [{ path, namedAt }];
  return reportsIn(path, namedAt).map((name) => ({ path: join(path, name), namedAt }));
}

export function reportsIn(folder: string, namedAt?: Place): string[] {
  try {
    const names = readdirSync(folder).filter((name) => REPORT_NAME.test(name));
    // Without its ending, "report" comes before "report (1)".
    const stem = (name: string): string => name.slice(0, name.lastIndexOf("."));
    return names.sort().sort((a, b) => stem(a).localeCompare(stem(b), "en", { numeric: true }));
  } catch (error) {
    throw new InputError(`cannot read ${folder}: ${messageOf(error)}`, namedAt);
  }
}

/** A point whose days all lie before or after the reports cannot be expected in them. */
function refuseUnknown(
  file: SettingsFile,
  holdings: readonly Holding[],
  { points }: MergedReports,
): void {
  const known = new Set(points.map(({ id }) => id));
  const days = [...new Set(points.flatMap((point) => point.days))];
  const isDue = (holding: Holding): boolean =>
    days.length === 0 || days.some((day) => isHeldOn(holding, day));
  const unknown = holdings.find((holding) => !known.has(holding.id) && isDue(holding));
  if (!unknown) return;
  const free = [...known].filter((id) => !holdings.some((holding) => holding.id === id));
  const nearest = free.length > 0 ? closest(unknown.id, free) : undefined;
  const hint =
    nearest && distance(unknown.id, nearest) <= MAX_SLIPS
      ? `Did you mean ${nearest}, which belongs to no member?`
      : "Check its id. If it joins after the last report, give it `from`";
  const cause = `no report has point ${unknown.id} of member "${unknown.member}". ${hint}`;
  throw file.error(unknown.path, cause);
}

function refuseUnshared(points: readonly ReportedPoint[]): void {
  const point = points.find(({ lacksSharedIn }) => lacksSharedIn);
  if (!point) return;
  const column = point.direction === "consumption" ? "Eigendeckung" : "Restüberschuss";
  throw new InputError(
    `point ${point.id} has no column "${column}", so this report does not say what it shared. Download the report with all its columns, or set "allocation: pro-rata"`,
    point.lacksSharedIn,
  );
}

function strayWarning(point: ReportedPoint, holdings: readonly Holding[] = []): string[] {
  const isStray = (day: Day): boolean =>
    !holdings.some((holding) => isHeldOn(holding, day)) &&
    point.on(day).meteredWh.some((wh) => wh > 0);
  const days = holdings.length > 0 ? point.days.filter(isStray) : undefined;
  if (days?.length === 0) return [];
  const when = days ? ` on ${formatDays(days)}` : "";
  const what = [point.direction, point.name].filter(Boolean).join(", ");
  return [
    `${formatPlace(point.place)}: point ${point.id} (${what}) belongs to no member${when}, so nobody is billed or paid for what it shared. Add it to a member's \`points\``,
  ];
}
