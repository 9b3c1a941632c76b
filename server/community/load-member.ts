import type { Calendar, Day } from "../core/calendar.ts";
import { isMemberOn } from "../core/community.ts";
import type { DayReadings, Member } from "../core/community.ts";
import { kwhToWh, toMicros, toPriceMicros } from "../core/units.ts";
import { MARKETS } from "../mechanisms/markets/markets.ts";
import { noReadings } from "../meters/readings.ts";
import type { MemberPoints } from "./load-reports.ts";
import { deferrableOf } from "./control-schema.ts";
import { wholeSpan } from "./load-tariff.ts";
import { PLAIN_READER } from "./meter-sources.ts";
import type { MeterReader, MeterSource } from "./meter-sources.ts";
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
  reader: MeterReader = PLAIN_READER,
  reported?: MemberPoints,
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
  const sources = sourcesOf(file, [...path, "meter"], keys.meter);
  const readings = reported?.readings ?? (await reader.read(sources, calendar, id));
  const days = readings.days.filter((day) => isMemberOn(keys, day));
  for (const day of days) wholeSpan(file, calendar, day);

  const optional = { name, address, orchestrator, location, battery, isGrid: grid, joined, left };
  const member: Member = {
    id,
    ...Object.fromEntries(Object.entries(optional).filter(([, value]) => value !== undefined)),
    ...(keys.deferrable && {
      deferrable: deferrableOf(
        file,
        [...path, "deferrable"],
        keys.deferrable,
        calendar.slotMinutes,
      ),
    }),
    limits: {
      maxSlotWh: kwhToWh(limits.maxSlotKwh),
      maxBidMicros: toPriceMicros(limits.maxBid),
      minOfferMicros: toPriceMicros(limits.minOffer),
    },
    creditLimitMicros: toMicros(keys.creditLimit),
    ...(keys.capacityKw !== undefined && { capacityKw: keys.capacityKw }),
    ...(keys.highestPrice && { highestPriceMicros: toPriceMicros(keys.highestPrice) }),
    preferences,
    ...(reported && { points: reported.points }),
    meterFiles: sources.map((source) => source.path),
    meterSettings: sources.map((source) => source.settings),
    ...(readings.meterIds && { meterIds: readings.meterIds }),
    readingsOn(day): DayReadings {
      wholeSpan(file, calendar, day);
      return isMemberOn({ joined, left }, day) ? readings.on(day) : noReadings(calendar, day);
    },
  };
  return { member, days, warnings: readings.warnings };
}

function sourcesOf(file: SettingsFile, path: KeyPath, written: MemberKeys["meter"]): MeterSource[] {
  return [written ?? []].flat().map((entry, index) => {
    const { file: given, ...settings } = typeof entry === "string" ? { file: entry } : entry;
    const name = file.resolve(given);
    return { path: name, name, settings, namedAt: file.placeOf([...path, index]) };
  });
}
