import { Calendar } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { isMemberOn } from "../core/community.ts";
import type { Community, DayReadings, Member } from "../core/community.ts";
import { flowsOf } from "../core/own-supply.ts";
import type { Flow } from "../core/own-supply.ts";
import { sum } from "../core/units.ts";
import type { Wh } from "../core/units.ts";
import { exampleHousehold, exampleReadings, exampleSlots } from "../community/example-profiles.ts";
import type { ExampleSlot } from "../community/example-profiles.ts";
import { EXAMPLE_DEFAULTS, homeSeed } from "../community/example.ts";
import { seededRandom } from "../mechanisms/random.ts";

/** The example's summer time, in which every day has 24 hours. */
const WEATHER_ZONE = "Etc/GMT-2";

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

  const generators = community.members.map((member, index) => {
    const seed = homeSeed(EXAMPLE_DEFAULTS.seed, index);
    const home = exampleHousehold(index % 2 === 0, seededRandom(seed));
    return (day: Day): DayReadings | undefined => {
      const isOwed = isMemberOn(member, day) && (day > lastMetered || !member.meterFiles.length);
      if (!isOwed || member.readingsOn(day).netWh.some((net) => net !== null)) return undefined;
      const random = seededRandom((seed * 7919 + day) | 0);
      const slots = exampleReadings(home, slotsOn(day), calendar.slotMinutes, random);
      return {
        netWh: slots.map(({ loadWh, generationWh }) => loadWh - generationWh),
        generationWh: slots.map(({ generationWh }) => generationWh),
        estimatedSlots: 0,
      };
    };
  });
  const isReported = community.ownSupply?.allocation === "reported";
  const reports = new Map<Day, Totals>();
  const generating = (member: Member, index: number): Member => {
    const readingsOn = (day: Day): DayReadings => {
      const generated = generators[index]!(day);
      if (!generated || !isReported) return generated ?? member.readingsOn(day);
      if (!reports.has(day)) {
        reports.set(day, totalsOf(generators.flatMap((generate) => generate(day) ?? [])));
      }
      return withReport(generated, reports.get(day)!);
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

/** The generated homes' energy in each slot. */
type Totals = Record<"import" | "export", Wh[]>;

function totalsOf(homes: readonly DayReadings[]): Totals {
  const flows = homes.map(flowsOf);
  const total = (side: keyof Totals): Wh[] =>
    homes[0]!.netWh.map((_, slot) => sum(flows.map((each) => each[side].meteredWh[slot]!)));
  return { import: total("import"), export: total("export") };
}

/** Adds what a grid operator would report if it shared that energy pro rata. */
function withReport(own: DayReadings, totals: Totals): DayReadings {
  const reported = (side: keyof Totals): Flow => {
    const { meteredWh } = flowsOf(own)[side];
    const reportedWh = meteredWh.map((wh, slot) => {
      const sharedWh = Math.min(totals.import[slot]!, totals.export[slot]!);
      return wh ? Math.round((wh * sharedWh) / totals[side][slot]!) : 0;
    });
    return { meteredWh, reportedWh };
  };
  return { ...own, flows: { import: reported("import"), export: reported("export") } };
}
