import { Calendar } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import type { Battery } from "../../core/community.ts";
import type { NetReadings } from "../../core/tariff.ts";
import { sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import { createForecaster } from "../../mechanisms/forecast/forecaster.ts";
import type { Random } from "../../mechanisms/random.ts";
import { DAYS_PER_YEAR, HOURS_PER_DAY } from "./weather.ts";
import { drawAnomalies, weatherOf } from "./weather.ts";
import type { Weather } from "./weather.ts";

/** The paper's Table I. `pv` and `wind` are shares of the building's highest daily demand. */
const TEMPLATES = [
  { areaM2: 350, zones: 8, opens: 6, closes: 21, pv: 0.7, wind: 0 },
  { areaM2: 525, zones: 10, opens: 8, closes: 21, pv: 0.52, wind: 0.18 },
  { areaM2: 420, zones: 10, opens: 8, closes: 17, pv: 0.35, wind: 0.35 },
  { areaM2: 280, zones: 6, opens: 7, closes: 20, pv: 0.18, wind: 0.52 },
  { areaM2: 228, zones: 4, opens: 6, closes: 18, pv: 0, wind: 0.7 },
] as const;

type Template = (typeof TEMPLATES)[number];

// The paper gives none of these.
const STANDBY_W_PER_M2 = 4;
const OPEN_W_PER_M2 = 14;
const CLIMATE_W_PER_M2_AND_DEGREE = 0.8;
const ZONE_DEVIATION = 0.4;
const BATTERY_KWH_PER_M2 = 0.03;

const CALENDAR = new Calendar("UTC", 60);

/** How many days before delivery the last known day is, at each gate. */
const LEAD_DAYS = { "day-ahead": 2, "week-ahead": 8 } as const;

/** What orders rest on: the truth, or the forecast at a gate. */
export type Knowledge = "actual" | keyof typeof LEAD_DAYS;

export interface Microgrid {
  battery: Battery;
  /** Over the simulated days, before any generation. */
  demandWh: Wh;
  /** One entry per simulated hour. */
  netWh: Record<Knowledge, Wh[]>;
}

export interface Population {
  microgrids: number;
  /** The runs of consecutive days that are simulated. */
  periods: readonly (readonly Day[])[];
  /** The forecaster has the readings of this many days before each period. */
  historyDays: number;
  /** The day on which a plant yields its share of the highest daily demand. */
  sizedOn: "best day" | "mean day";
}

/** Microgrids from random templates, under one sky. */
export function drawMicrogrids(population: Population, random: Random): Microgrid[] {
  const weather = weatherOf(drawAnomalies(random));
  const hours = population.periods.flat().flatMap(hoursOf);
  const sunHours = dailyYield(weather.sun, population.sizedOn);
  const windHours = dailyYield(weather.wind, population.sizedOn);

  const builders = TEMPLATES.map((template) => {
    const usualWh = weather.sun.map((_, hour) => usualDemandWh(template, weather, hour));
    const peakDayWh = Math.max(...dailyTotals(usualWh));
    const generationWh = weather.sun.map((sun, hour) => {
      return (
        peakDayWh *
        ((template.pv * sun) / sunHours + (template.wind * weather.wind[hour]!) / windHours)
      );
    });
    // Zones vary independently, so a building with more of them is steadier.
    const deviation = ZONE_DEVIATION / Math.sqrt(template.zones);
    const drawDemandWh = (hour: number): number =>
      usualWh[hour]! * Math.max(0, random.normal(1, deviation));
    const meteredWh = generationWh.map((wh, hour) => Math.round(drawDemandWh(hour) - wh));
    const forecasts = forecastsOf(meteredWh, population);
    return (): Microgrid => {
      const demandWh = hours.map(drawDemandWh);
      const actual = hours.map((hour, at) => Math.round(demandWh[at]! - generationWh[hour]!));
      const battery = batteryOf(template);
      return { battery, demandWh: Math.round(sum(demandWh)), netWh: { actual, ...forecasts } };
    };
  });
  return Array.from({ length: population.microgrids }, () => {
    return builders[random.int(0, builders.length - 1)]!();
  });
}

/**
 * The orchestrators' own forecast, without weather. Buildings of one template differ only by noise
 * that nothing can foresee, so they share the forecast that is learnt from one such building.
 */
function forecastsOf(
  meteredWh: readonly Wh[],
  { periods, historyDays }: Population,
): Record<keyof typeof LEAD_DAYS, Wh[]> {
  const forecast = (leadDays: number): Wh[] =>
    periods.flatMap((days) => {
      const readingsOn = (day: Day): NetReadings =>
        hoursOf(day).map((hour) => (day < days[0]! - historyDays ? null : meteredWh[hour]!));
      const forecaster = createForecaster({ calendar: CALENDAR, readingsOn });
      return days.flatMap((day) => forecaster.forecast(day, day - leadDays)!);
    });
  return {
    "day-ahead": forecast(LEAD_DAYS["day-ahead"]),
    "week-ahead": forecast(LEAD_DAYS["week-ahead"]),
  };
}

function usualDemandWh(template: Template, weather: Weather, hour: number): number {
  const clockHour = hour % HOURS_PER_DAY;
  const isOpen = clockHour >= template.opens && clockHour < template.closes;
  const climate = CLIMATE_W_PER_M2_AND_DEGREE * Math.abs(weather.temperatureC[hour]! - 20);
  return template.areaM2 * (STANDBY_W_PER_M2 + (isOpen ? OPEN_W_PER_M2 + climate : 0));
}

function batteryOf(template: Template): Battery {
  const capacityKwh = template.areaM2 * BATTERY_KWH_PER_M2;
  const efficiency = 0.95;
  return {
    capacityKwh,
    powerKw: capacityKwh / 2,
    chargeEfficiency: efficiency,
    dischargeEfficiency: efficiency,
  };
}

function hoursOf(day: number): number[] {
  return Array.from({ length: HOURS_PER_DAY }, (_, hour) => day * HOURS_PER_DAY + hour);
}

function dailyTotals(hourly: readonly number[]): number[] {
  return Array.from({ length: DAYS_PER_YEAR }, (_, day) => {
    return sum(hoursOf(day).map((hour) => hourly[hour]!));
  });
}

/** In hours at rated power. */
function dailyYield(hourly: readonly number[], on: Population["sizedOn"]): number {
  return on === "best day" ? Math.max(...dailyTotals(hourly)) : sum(hourly) / DAYS_PER_YEAR;
}
