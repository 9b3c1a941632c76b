import { stringify } from "csv-stringify/sync";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { Temporal } from "temporal-polyfill";
import type { Simulation } from "../../community/simulate-batteries.ts";
import { endOf, SECONDS_PER_DAY, slotStart } from "../../core/calendar.ts";
import type { Calendar, Day } from "../../core/calendar.ts";
import { InputError, messageOf } from "../../core/errors.ts";
import { asText } from "../statements/csv.ts";

/** Writes what each battery did in each slot of these days, as CSV. */
export function writeSchedule(file: string, simulation: Simulation, days: readonly Day[]): void {
  const text = formatSchedule(simulation, days);
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  } catch (error) {
    throw new InputError(`cannot write the schedule: ${messageOf(error)}`, { file });
  }
}

function formatSchedule({ community, draws }: Simulation, days: readonly Day[]): string {
  // Under shared storage, members without a battery draw on their cluster's.
  const owners = [...community.members.entries()]
    .filter(
      ([at, { battery }]) =>
        battery ?? days.some((day) => draws.get(day)![at]!.batteryWh.some((wh) => wh !== 0)),
    )
    .map(([at, { id }]) => ({ at, cell: stringify([[asText(id)]], { eof: false }) }));
  const rows = days.flatMap((day) =>
    slotTimes(community.calendar, day).flatMap((time, slot) =>
      owners.map(({ at, cell }) => {
        const kwh = draws.get(day)![at]!.batteryWh[slot]! / 1000;
        return `${time},${cell},${kwh.toFixed(3)}\n`;
      }),
    ),
  );
  return `time,member,battery_kwh\n${rows.join("")}`;
}

/** Each slot's start in local time, with its offset. */
function slotTimes(calendar: Calendar, day: Day): string[] {
  const span = calendar.span(day);
  const timeOf = (slot: number): string =>
    Temporal.Instant.fromEpochMilliseconds(slotStart(span, slot) * 1000).toString({
      timeZone: calendar.timezone,
    });
  const isRegular = endOf(span) - span.start === SECONDS_PER_DAY;
  const midnight = timeOf(0);
  return calendar.clockMinutes(day).map((minutes, slot) => {
    if (!isRegular) return timeOf(slot);
    const clock = new Date(minutes * 60_000).toISOString().slice(11, 16);
    return midnight.replace("T00:00", `T${clock}`);
  });
}
