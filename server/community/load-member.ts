import type { Calendar, Day } from "../core/calendar.ts";
import { isMemberOn } from "../core/community.ts";
import type { DayReadings, Member } from "../core/community.ts";
import { kwhToWh, toMicros, toPriceMicros } from "../core/units.ts";
import { MARKETS } from "../mechanisms/markets/markets.ts";
import { readMeter } from "../meters/read-meter.ts";
import { toReadings } from "../meters/readings.ts";
import type { MeterFile } from "../meters/series.ts";
import { inZone } from "../meters/settings.ts";
import { openFile } from "../meters/source-file.ts";
import { wholeSpan } from "./load-tariff.ts";
import type { MemberKeys } from "./schema.ts";
import type { KeyPath, SettingsFile } from "./settings-file.ts";

interface LoadedMember {
  member: Member;
  /** The days of membership with any reading, in order. */
  days: Day[];
  warnings: string[];
}

/** Checks each market's part against that market's schema, and hands it on as written. */
export function checkByMarket(
  file: SettingsFile,
  path: KeyPath,
  written: Record<string, unknown> | null | undefined,
  schema: "settings" | "preferences",
): Record<string, unknown> {
  const parts = Object.entries(written ?? {}).map(([name, part]) => [name, part ?? {}] as const);
  for (const [name, part] of parts) file.check(MARKETS.get(name)![schema], part, [...path, name]);
  return Object.fromEntries(parts);
}

export async function loadMember(
  file: SettingsFile,
  path: KeyPath,
  keys: MemberKeys,
  calendar: Calendar,
): Promise<LoadedMember> {
  const { id, name, address, orchestrator, location, battery, grid, joined, left, limits } = keys;
  if (joined !== undefined && left !== undefined && left < joined) {
    throw file.error([...path, "left"], `member "${id}" leaves before they join`);
  }
  const preferences = checkByMarket(
    file,
    [...path, "preferences"],
    keys.preferences,
    "preferences",
  );
  const meters = await readMeters(file, [...path, "meter"], keys.meter, calendar);
  const readings = toReadings(meters, calendar);
  const days = readings.days.filter((day) => isMemberOn(keys, day));
  for (const day of days) wholeSpan(file, calendar, day);

  const optional = { name, address, orchestrator, location, battery, isGrid: grid, joined, left };
  const member: Member = {
    id,
    ...Object.fromEntries(Object.entries(optional).filter(([, value]) => value !== undefined)),
    limits: {
      maxSlotWh: kwhToWh(limits.maxSlotKwh),
      maxBidMicros: toPriceMicros(limits.maxBid),
      minOfferMicros: toPriceMicros(limits.minOffer),
    },
    creditLimitMicros: toMicros(keys.creditLimit),
    preferences,
    meterFiles: meters.map((meter) => meter.name),
    meterSettings: [keys.meter ?? []].flat().map((entry) => {
      const { file, ...settings } = typeof entry === "string" ? { file: entry } : entry;
      return settings;
    }),
    readingsOn(day): DayReadings {
      const { slots } = wholeSpan(file, calendar, day);
      if (isMemberOn({ joined, left }, day)) return readings.on(day);
      return { netWh: new Array<null>(slots).fill(null), estimatedSlots: 0 };
    },
  };
  const warnings = [...meters.flatMap((meter) => meter.warnings), ...readings.warnings];
  return { member, days, warnings };
}

async function readMeters(
  file: SettingsFile,
  path: KeyPath,
  written: MemberKeys["meter"],
  { timezone }: Calendar,
): Promise<MeterFile[]> {
  const meters: MeterFile[] = [];
  for (const [index, entry] of [written ?? []].flat().entries()) {
    const { file: name, ...settings } = typeof entry === "string" ? { file: entry } : entry;
    const source = await openFile(file.resolve(name), file.placeOf([...path, index]));
    meters.push(readMeter(source, inZone(settings, timezone)));
  }
  return meters;
}
