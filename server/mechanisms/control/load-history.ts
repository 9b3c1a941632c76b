import { MINUTES_PER_DAY } from "../../core/calendar.ts";
import type { Calendar, Day } from "../../core/calendar.ts";
import type { NetReadings } from "../../core/tariff.ts";
import { sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import type { Moment, SlotOutlook } from "./messages.ts";

/** The cases for a slot are the community's load at that time on each of this many days. */
export const HISTORY_DAYS = 21;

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

  /** For a time of day. Each case is scaled to `homes`, since members come, go and miss readings. */
  casesAt(minute: number, homes: number): Pick<SlotOutlook, "casesWh" | "loadsWh"> {
    const { slotMinutes } = this.#calendar;
    const seen: Observation[] = [];
    for (const { byClock } of this.#days.values()) {
      const observation = byClock[Math.floor(minute / slotMinutes)];
      if (observation) seen.push(observation);
    }
    if (seen.length === 0) {
      const isSunny = minute >= SUN.fromMinute && minute < SUN.toMinute;
      const watts = isSunny ? [SUN.homeW, USUAL_HOME_W] : [USUAL_HOME_W];
      return { casesWh: watts.map((w) => Math.round((homes * w * slotMinutes) / 60)), loadsWh: 0 };
    }
    const casesWh = seen.map((each) => Math.round((each.homesWh * homes) / each.homes) + 0);
    return {
      casesWh: casesWh.sort((a, b) => a - b),
      loadsWh: Math.round(sum(seen.map((each) => each.loadsWh)) / seen.length),
    };
  }
}
