// The demo: a community whose days go on past its files, on a clock that its visitors move.
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Calendar, SECONDS_PER_HOUR } from "../core/calendar.ts";
import type { Day, Instant } from "../core/calendar.ts";
import { isMemberOn } from "../core/community.ts";
import type { Community, DayReadings, Member } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { exampleHousehold, exampleReadings, exampleSlots } from "../community/example-profiles.ts";
import type { ExampleSlot } from "../community/example-profiles.ts";
import { EXAMPLE_DEFAULTS, homeSeed, writeExample } from "../community/example.ts";
import { seededRandom } from "../mechanisms/random.ts";
import { readServiceRecords, writeServiceRecords } from "../state/service-records.ts";
import { statePaths } from "../state/state-folder.ts";

const DEMO_MARKET = "equilibrium";

/** Before the gate at noon, so that tomorrow's book is open. */
const MORNING_HOURS = 8;

/** The example's summer time, in which every day has 24 hours. */
const WEATHER_ZONE = "Etc/GMT-2";

/** Marks a new state folder as a demo's. A demo and a real community never share one. */
export function claimFolder(folder: string, demo: boolean): void {
  const records = readServiceRecords(folder);
  if (records.demo === demo) return;
  if (!demo) {
    const cause = "this state folder is a demo's. Add --demo, or choose another with --state";
    throw new InputError(cause, { file: folder });
  }
  if (existsSync(statePaths(folder).manifest)) {
    const cause =
      "this state folder is not a demo's, and a demo would fill it with made-up readings. Name its community without --demo, or choose another folder with --state";
    throw new InputError(cause, { file: folder });
  }
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeServiceRecords(folder, { ...records, demo });
}

/** Gives the folder of the example within a demo's state folder, and writes it the first time. */
export async function demoExample(state: string): Promise<string> {
  claimFolder(state, true);
  const folder = join(state, "example");
  // The community file is written last. Without it, the folder is left from an interrupted start.
  if (!existsSync(join(folder, "community.yaml"))) {
    rmSync(folder, { recursive: true, force: true });
    await writeExample(folder, { market: DEMO_MARKET, control: "coordinated" });
  }
  return folder;
}

/** The first of the demo's mornings at or after a time. */
export function morningFrom(calendar: Calendar, time: Instant): Instant {
  const day = calendar.dayOf(time);
  return [day, day + 1]
    .map((each) => calendar.span(each).start + MORNING_HOURS * SECONDS_PER_HOUR)
    .find((morning) => morning >= time)!;
}

/**
 * Makes up the readings that nobody has given: everyone's after `lastMetered`, and before it those
 * of members with no meter file. A home and a day always give the same readings.
 */
export function withGeneratedReadings(community: Community, lastMetered: Day): Community {
  const { calendar } = community;
  const sunCalendar = new Calendar(WEATHER_ZONE, calendar.slotMinutes);
  const weather = new Map<Day, ExampleSlot[]>();
  const slotsOn = (day: Day): ExampleSlot[] => {
    if (!weather.has(day)) {
      const slots = exampleSlots(sunCalendar, [day], seededRandom(day));
      const byClock = calendar.clockMinutes(day).map((at) => Math.floor(at / calendar.slotMinutes));
      weather.set(
        day,
        byClock.map((slot) => slots[slot]!),
      );
    }
    return weather.get(day)!;
  };

  const generating = (member: Member, index: number): Member => {
    const seed = homeSeed(EXAMPLE_DEFAULTS.seed, index);
    const home = exampleHousehold(index % 2 === 0, seededRandom(seed));
    const readingsOn = (day: Day): DayReadings => {
      const given = member.readingsOn(day);
      const isOwed = isMemberOn(member, day) && (day > lastMetered || !member.meterFiles.length);
      if (!isOwed || given.netWh.some((net) => net !== null)) return given;
      const random = seededRandom((seed * 7919 + day) | 0);
      const slots = exampleReadings(home, slotsOn(day), calendar.slotMinutes, random);
      return {
        netWh: slots.map(({ loadWh, generationWh }) => loadWh - generationWh),
        generationWh: slots.map(({ generationWh }) => generationWh),
        estimatedSlots: 0,
      };
    };
    return { ...member, readingsOn };
  };
  const weatherOn: Community["weatherOn"] = (day) =>
    day <= lastMetered
      ? community.weatherOn(day)
      : {
          temperatureC: slotsOn(day).map((slot) => slot.temperatureC),
          irradianceWm2: slotsOn(day).map((slot) => slot.irradianceWm2),
        };
  return { ...community, members: community.members.map(generating), weatherOn };
}
