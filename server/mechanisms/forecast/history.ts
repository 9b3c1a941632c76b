import type { Calendar, Day } from "../../core/calendar.ts";
import { MINUTES_PER_DAY } from "../../core/calendar.ts";
import type { DayWeather } from "../../core/community.ts";
import type { NetReadings } from "../../core/tariff.ts";

/** One member's past, and the weather or its forecast. */
export interface ForecastSource {
  calendar: Calendar;
  readingsOn(day: Day): NetReadings;
  weatherOn?(day: Day): DayWeather | undefined;
  /** Promises that no day will change, so that each need be read only once. */
  isFinal?: boolean | undefined;
}

/** A day's values by the time on the wall, so that all days line up. NaN where there is none. */
export type Profile = Float64Array;

/** What is known of a day before it comes. */
export interface DayAhead {
  day: Day;
  temperatureC: Profile | undefined;
  irradianceWm2: Profile | undefined;
}

export interface KnownDay extends DayAhead {
  netWh: Profile;
}

/** For each slot of the day, its place in a profile. */
export function profilePlaces(calendar: Calendar, day: Day): number[] {
  return calendar.clockMinutes(day).map((minutes) => Math.floor(minutes / calendar.slotMinutes));
}

export function dayAhead(source: ForecastSource, day: Day): DayAhead {
  const { temperatureC, irradianceWm2 } = source.weatherOn?.(day) ?? {};
  return {
    day,
    temperatureC: temperatureC && toProfile(source.calendar, day, temperatureC),
    irradianceWm2: irradianceWm2 && toProfile(source.calendar, day, irradianceWm2),
  };
}

/** Undefined for a day without any reading. */
export function knownDay(
  source: ForecastSource,
  day: Day,
  readings: NetReadings,
): KnownDay | undefined {
  if (readings.every((reading) => reading === null)) return undefined;
  return { ...dayAhead(source, day), netWh: toProfile(source.calendar, day, readings) };
}

/** An hour that the clock repeats gives the mean of its two values. */
function toProfile(calendar: Calendar, day: Day, values: readonly (number | null)[]): Profile {
  const profile = new Float64Array(MINUTES_PER_DAY / calendar.slotMinutes).fill(NaN);
  profilePlaces(calendar, day).forEach((place, slot) => {
    const value = values[slot] ?? null;
    if (value === null) return;
    profile[place] = Number.isNaN(profile[place]) ? value : (profile[place]! + value) / 2;
  });
  return profile;
}
