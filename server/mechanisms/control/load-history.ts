// The cases for a slot are the community's load at that time on each recent day. Weather lasts, so
// each is moved by how yesterday differed from the day that stood as far before that case:
//
//   case(d) = load(d) + persistence · (level(yesterday) − level(d − lag)),
//
// where a level is the mean over the two hours around that time.
import { MINUTES_PER_DAY } from "../../core/calendar.ts";
import type { Calendar, Day } from "../../core/calendar.ts";
import type { NetReadings } from "../../core/tariff.ts";
import { sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import type { Moment, SlotOutlook } from "./messages.ts";

export const HISTORY_DAYS = 21;
const PERSISTENCE = 0.4;
const LEVEL_REACH_MINUTES = 60;

/** Until a time of day has been seen: what a home draws, and the hours in which it may export. */
const USUAL_HOME_W = 500;
const SUN = { fromMinute: 9 * 60, toMinute: 16 * 60, homeW: -1000 };

/** What the homes that were measured in a slot drew together. */
export interface Observation {
  homes: number;
  /** Without batteries and deferrable loads. */
  homesWh: Wh;
  loadsWh: Wh;
}

/** The community's recent load, by the clock on the wall. */
export class LoadHistory {
  readonly #calendar: Calendar;
  readonly #days = new Map<Day, { minutes: number[]; byClock: (Observation | undefined)[] }>();

  constructor(calendar: Calendar) {
    this.#calendar = calendar;
  }

  add({ day, slot }: Moment, observation: Observation): void {
    if (observation.homes === 0) return;
    const { slotMinutes } = this.#calendar;
    if (!this.#days.has(day)) {
      const byClock = new Array<undefined>(MINUTES_PER_DAY / slotMinutes).fill(undefined);
      this.#days.set(day, { minutes: this.#calendar.clockMinutes(day), byClock });
      for (const known of this.#days.keys()) {
        if (known < day - HISTORY_DAYS) this.#days.delete(known);
      }
    }
    const { minutes, byClock } = this.#days.get(day)!;
    byClock[Math.floor(minutes[slot]! / slotMinutes)] = observation;
  }

  /** Takes in a past day, from each home's net energy without battery and loads. */
  addDay(day: Day, homes: readonly NetReadings[]): void {
    for (const slot of homes[0]?.keys() ?? []) {
      const known = homes.flatMap((netWh) => netWh[slot] ?? []);
      this.add({ day, slot }, { homes: known.length, homesWh: sum(known), loadsWh: 0 });
    }
  }

  /**
   * For a time on `day`, as seen from `today`. Each case is scaled to `homes`, since members come, go
   * and miss readings.
   */
  casesAt(
    today: Day,
    day: Day,
    minute: number,
    homes: number,
  ): Pick<SlotOutlook, "casesWh" | "loadsWh"> {
    const { slotMinutes } = this.#calendar;
    const at = Math.floor(minute / slotMinutes);
    const lag = day - today + 1;
    const seen = [...this.#days].flatMap(([past, { byClock }]) => {
      const observation = byClock[at];
      return observation ? { ...observation, before: this.#level(past - lag, at) } : [];
    });
    if (seen.length === 0) {
      const isSunny = minute >= SUN.fromMinute && minute < SUN.toMinute;
      const watts = isSunny ? [SUN.homeW, USUAL_HOME_W] : [USUAL_HOME_W];
      return { casesWh: watts.map((w) => Math.round((homes * w * slotMinutes) / 60)), loadsWh: 0 };
    }
    const yesterday = this.#level(today - 1, at);
    const usual = meanOf(seen.flatMap(({ before }) => before ?? []));
    const casesWh = seen.map((each) => {
      const before = each.before ?? usual;
      const change = yesterday === undefined || before === undefined ? 0 : yesterday - before;
      return Math.round(homes * (each.homesWh / each.homes + PERSISTENCE * change)) + 0;
    });
    return {
      casesWh: casesWh.sort((a, b) => a - b),
      loadsWh: Math.round(meanOf(seen.map((each) => each.loadsWh))!),
    };
  }

  /** For one home. */
  #level(day: Day, at: number): number | undefined {
    const byClock = this.#days.get(day)?.byClock ?? [];
    const reach = LEVEL_REACH_MINUTES / this.#calendar.slotMinutes;
    const near = byClock.slice(Math.max(0, at - reach), at + reach + 1);
    return meanOf(
      near.filter((each) => each !== undefined).map((each) => each.homesWh / each.homes),
    );
  }
}

function meanOf(values: readonly number[]): number | undefined {
  return values.length > 0 ? sum(values) / values.length : undefined;
}
