// Members from meter files: one for each connection.
import { Calendar, formatDay, SLOT_MINUTES } from "../../core/calendar.ts";
import type { SlotMinutes } from "../../core/calendar.ts";
import { listSome } from "../../core/errors.ts";
import { flowsOf } from "../../core/own-supply.ts";
import { sum } from "../../core/units.ts";
import { NeedsSetting } from "../../meters/advice.ts";
import { usualLength } from "../../meters/intervals.ts";
import { readMeter } from "../../meters/read-meter.ts";
import { toReadings } from "../../meters/readings.ts";
import type { Readings } from "../../meters/readings.ts";
import { inZone } from "../../meters/settings.ts";
import type { MeterSettings } from "../../meters/settings.ts";
import { slugOf, uniqueNames } from "./ids.ts";
import { joinMeters, sidesOf } from "./join-meters.ts";
import type { Connection, Meter } from "./join-meters.ts";
import type { Assumption, Found, GivenFile, ProposedMember } from "./proposal.ts";

/** Tries some work on these files. Where they are at fault, it leaves them out and gives undefined. */
export type Attempt = <T>(names: readonly string[], work: () => T) => T | undefined;

/** Finer slots cost more and seldom change a bill. */
const FINEST_MINUTES = 15;

/** A file with several connection points gives one for each. */
export function metersIn(file: GivenFile, timezone: string, attempt: Attempt): Meter[] {
  const read = (settings: Partial<MeterSettings>): Meter => ({
    ...readMeter(file, inZone(settings, timezone)),
    settings,
    joins: file.joins,
  });
  const each = (): Meter[] => {
    try {
      return [read(file.settings ?? {})];
    } catch (error) {
      const advice = error instanceof NeedsSetting ? error.doubt.advice[0] : undefined;
      if (advice?.setting !== "meterId" || file.settings?.meterId) throw error;
      return advice.values.map(String).flatMap((meterId) => {
        const meter = attempt([file.name], () => read({ ...file.settings, meterId }));
        return meter ? { ...meter, meterId: meter.meterId ?? meterId } : [];
      });
    }
  };
  return attempt([file.name], each) ?? [];
}

export function membersOfMeters(
  meters: readonly Meter[],
  timezone: string,
  attempt: Attempt,
): Found {
  const calendar = new Calendar(timezone, slotMinutesFor(meters));
  const unique = uniqueNames();
  const found: Found = {
    members: [],
    slotMinutes: calendar.slotMinutes,
    assumptions: [],
    warnings: meters.flatMap((meter) => meter.warnings),
    doubts: meters.flatMap(({ name, doubts = [] }) =>
      doubts.map((doubt) => ({ name, reason: doubt.message, doubt })),
    ),
  };
  const exporters: string[] = [];
  for (const connection of joinMeters(meters)) {
    const names = connection.meters.map(({ name }) => name);
    const readings = attempt(names, () => toReadings(connection.meters, calendar));
    if (!readings) continue;
    const member = memberOf(unique(idOf(connection)), connection, readings);
    found.members.push(member);
    found.warnings.push(...readings.warnings);
    if (connection.meters.every((meter) => !sidesOf(meter)[0])) exporters.push(member.id);
    if (!connection.isGuessed) continue;
    const text = `These files are one connection's, by their names: ${listSome(names)} (${member.id}).`;
    found.assumptions.push({ about: "members", text });
  }
  if (exporters.length > 0) {
    const text = `These only feed in: ${listSome(exporters)}. If one is another member's export, list its files under that member.`;
    found.assumptions.push({ about: "members", text });
  }
  found.assumptions.push(...periodAssumptions(found.members));
  return found;
}

/** As long as the longest intervals, so that no reading has to be spread by guesswork. */
function slotMinutesFor(meters: readonly Meter[]): SlotMinutes {
  const lengths = meters.flatMap(({ series }) => Object.values(series).map(usualLength));
  const minutes = Math.max(FINEST_MINUTES, ...lengths.map((seconds) => seconds / 60));
  return SLOT_MINUTES.find((each) => each >= minutes) ?? 60;
}

function idOf({ stem, meters }: Connection): string {
  const { meterId = "", name } = meters[0]!;
  return slugOf(stem) || slugOf(meterId) || slugOf(name.replace(/\.\w{1,4}$/, "")) || "member";
}

function memberOf(id: string, { meters }: Connection, { days, on }: Readings): ProposedMember {
  const flows = days.map((day) => flowsOf(on(day)));
  const total = (direction: "import" | "export"): number =>
    sum(flows.map((day) => sum(day[direction].meteredWh.map((wh) => wh ?? 0))));
  return {
    id,
    points: [],
    files: meters.map(({ name, settings }) => ({ name, settings })),
    meterIds: [...new Set(meters.flatMap(({ meterId }) => meterId ?? []))],
    from: days.length > 0 ? formatDay(days[0]!) : null,
    to: days.length > 0 ? formatDay(days.at(-1)!) : null,
    importWh: total("import"),
    exportWh: total("export"),
  };
}

function periodAssumptions(members: readonly ProposedMember[]): Assumption[] {
  const dates = members.flatMap(({ from, to }) => (from && to ? [from, to] : [])).sort();
  const [first, last] = [dates[0], dates.at(-1)];
  const shorter = members.filter(({ from, to }) => from !== first || to !== last);
  if (shorter.length === 0 || !first) return [];
  const text =
    `Everyone is a member from ${first} to ${last}, so readings are missing for ${listSome(shorter.map(({ id }) => id))}. ` +
    "Add their other files, or set `joined` and `left`.";
  return [{ about: "period", text }];
}
