// Members from the grid operator's reports: one for each name, and one for each point without one.
import { Calendar, formatDay, SLOT_MINUTES } from "../../core/calendar.ts";
import { listSome } from "../../core/errors.ts";
import type { PointDirection } from "../../core/points.ts";
import { sum } from "../../core/units.ts";
import type { EdaReport } from "../../meters/eda/eda-report.ts";
import { mergeReports } from "../../meters/eda/merge.ts";
import type { ReportedPoint } from "../../meters/eda/merge.ts";
import { slugOf, uniqueNames } from "./ids.ts";
import type { Assumption, Found, ProposedMember } from "./proposal.ts";

/** How much of a point's 33 characters goes into the id of a member without a name. */
const ID_DIGITS = 6;

export function membersOfReports(
  reports: readonly EdaReport[],
  timezone: string,
): Found & { givesShared: boolean } {
  const slotMinutes = SLOT_MINUTES.find((each) => (each * 60) % reports[0]!.intervalSeconds === 0)!;
  const { points, warnings } = mergeReports(reports, new Calendar(timezone, slotMinutes));
  const names = new Map(points.map(({ id, name }) => [id, name]));
  const groups = Map.groupBy(points, ({ id }) => names.get(id)!.toLowerCase() || id);
  const unique = uniqueNames();
  const members = [...groups.values()].map((own) => {
    const name = names.get(own[0]!.id)!;
    const id = slugOf(name) || `point-${slugOf(own[0]!.id.slice(-ID_DIGITS))}`;
    return memberOf(unique(id), name, own);
  });

  const assumptions: Assumption[] = [];
  const assume = (some: ProposedMember[], text: string): void => {
    const ids = listSome(some.map(({ id }) => id));
    if (some.length > 0) assumptions.push({ about: "members", text: `${text}: ${ids}.` });
  };
  assume(
    members.filter((member) => member.points.length > 1),
    "Points under one name belong to one member",
  );
  assume(
    members.filter(({ name }) => !name),
    "Each point without a name is a member of its own. Join one household's points and choose ids before the first run",
  );
  const givesShared = points.every(({ lacksSharedIn }) => !lacksSharedIn);
  return { members, slotMinutes, assumptions, warnings, givesShared };
}

function memberOf(id: string, name: string, points: readonly ReportedPoint[]): ProposedMember {
  const days = points.flatMap((point) => point.days).sort((a, b) => a - b);
  const total = (direction: PointDirection): number => {
    const daily = points
      .filter((point) => point.direction === direction)
      .flatMap((point) => point.days.map((day) => point.on(day).meteredWh));
    return Math.round(sum(daily.map((values) => sum(values.map((wh) => wh || 0)))));
  };
  return {
    id,
    name: name.slice(0, 200) || undefined,
    points: [...new Set(points.map((point) => point.id))],
    files: [],
    meterIds: [],
    from: days.length > 0 ? formatDay(days[0]!) : null,
    to: days.length > 0 ? formatDay(days.at(-1)!) : null,
    importWh: total("consumption"),
    exportWh: total("generation"),
  };
}
