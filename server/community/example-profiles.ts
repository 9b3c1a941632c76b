// Made-up weather, household load and PV output for the example, at 52° N, 13° E.
import { SECONDS_PER_DAY, slotStart, weekdayOf } from "../core/calendar.ts";
import type { Calendar, Day, Instant } from "../core/calendar.ts";
import type { Wh } from "../core/units.ts";
import type { Random } from "../mechanisms/random.ts";

const LATITUDE = (52 * Math.PI) / 180;
const SOLAR_NOON_UTC_HOURS = 11.1;
const DAYS_PER_YEAR = 365.2425;

export interface ExampleSlot {
  start: Instant;
  /** On the wall clock. */
  hour: number;
  weekend: boolean;
  temperatureC: number;
  irradianceWm2: number;
}

export interface Household {
  baseKw: number;
  /** Scales everything that people switch on. */
  size: number;
  /** How much later than usual the household lives. */
  lateHours: number;
  homeByDay: boolean;
  peakPvKw: number;
}

/** The cosine of the time of year: 1 in midsummer, −1 in midwinter. */
function season(instant: Instant): number {
  return Math.cos((2 * Math.PI * (instant / SECONDS_PER_DAY - 171)) / DAYS_PER_YEAR);
}

/** sin(elevation) = sin φ sin δ + cos φ cos δ cos(hour angle), and 0 at night. */
function sunHeight(instant: Instant): number {
  const declination = 0.409 * season(instant);
  const hourAngle = 2 * Math.PI * (instant / SECONDS_PER_DAY - SOLAR_NOON_UTC_HOURS / 24);
  const mean = Math.sin(LATITUDE) * Math.sin(declination);
  return Math.max(0, mean + Math.cos(LATITUDE) * Math.cos(declination) * Math.cos(hourAngle));
}

function bell(hour: number, centre: number, width: number): number {
  return Math.exp(-0.5 * ((hour - centre) / width) ** 2);
}

export function exampleSlots(calendar: Calendar, days: Day[], random: Random): ExampleSlot[] {
  let clearness = 0.8;
  let cloud = 0;
  return days.flatMap((day) => {
    const span = calendar.span(day);
    clearness = 0.4 * clearness + 0.6 * random.uniform(0.35, 1.1);
    return calendar.clockMinutes(day).map((minutes, slot) => {
      const start = slotStart(span, slot);
      const hour = minutes / 60;
      cloud = 0.8 * cloud + random.normal(0, 0.07);
      const sky = Math.min(1, Math.max(0.1, clearness + cloud));
      const warmth = 10 + 9 * season(start - 25 * SECONDS_PER_DAY);
      return {
        start,
        hour,
        weekend: weekdayOf(day) >= 5,
        temperatureC: warmth + 6 * clearness * Math.cos((Math.PI * (hour - 15)) / 12),
        irradianceWm2: 1000 * sky * sunHeight(start + span.slotMinutes * 30) ** 1.15,
      };
    });
  });
}

export function exampleHousehold(hasPv: boolean, random: Random): Household {
  return {
    baseKw: random.uniform(0.08, 0.18),
    size: random.uniform(0.7, 1.5),
    lateHours: random.uniform(-1, 1),
    homeByDay: random.uniform() < 0.5,
    peakPvKw: hasPv ? random.int(3, 7) : 0,
  };
}

/** A base load, morning and evening peaks, and now and then an appliance for up to 90 minutes. */
export function exampleReadings(
  home: Household,
  slots: readonly ExampleSlot[],
  slotMinutes: number,
  random: Random,
): { loadWh: Wh; generationWh: Wh }[] {
  const toWh = (kw: number): Wh => Math.round((kw * 1000 * slotMinutes) / 60);
  let appliance = { kw: 0, until: 0 };
  return slots.map(({ start, hour, weekend, irradianceWm2 }) => {
    const ownHour = hour - home.lateHours;
    const morning = 0.5 * bell(ownHour, weekend ? 9 : 7, 1);
    const midday = (weekend || home.homeByDay ? 0.55 : 0.12) * bell(ownHour, 13, 2.5);
    const activity = home.size * (morning + midday + 0.8 * bell(ownHour, 19.5, 1.8));
    if (start >= appliance.until) {
      const starts = random.uniform() < (activity * slotMinutes) / 200;
      appliance = starts
        ? { kw: random.uniform(0.6, 2), until: start + random.int(15, 90) * 60 }
        : { kw: 0, until: 0 };
    }
    const usualKw = (home.baseKw + 0.6 * activity) * random.uniform(0.8, 1.2);
    const pvKw = (0.85 * home.peakPvKw * irradianceWm2) / 1000;
    return { loadWh: toWh(usualKw + appliance.kw), generationWh: toWh(pvKw) };
  });
}
