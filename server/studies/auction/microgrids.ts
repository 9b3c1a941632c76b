import type { Battery } from "../../core/community.ts";
import { sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import type { Random } from "../../mechanisms/random.ts";
import { DAYS_PER_YEAR, HOURS_PER_DAY } from "./weather.ts";
import { drawAnomalies, forecastAnomalies, weatherOf } from "./weather.ts";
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
export const FORECAST_SKILL = { "day-ahead": 0.9, "week-ahead": 0.4 } as const;

/** What orders rest on: the truth, or the forecast at a gate. */
export type Knowledge = "actual" | keyof typeof FORECAST_SKILL;

export interface Microgrid {
  battery: Battery;
  /** Over the simulated days, before any generation. */
  demandWh: Wh;
  /** One entry per simulated hour. */
  netWh: Record<Knowledge, Wh[]>;
}

interface Population {
  microgrids: number;
  /** The days of the year that are simulated. */
  days: readonly number[];
  /** The day on which a plant yields its share of the highest daily demand. */
  sizedOn: "best day" | "mean day";
}

/** Microgrids from random templates, under one sky. */
export function drawMicrogrids(population: Population, random: Random): Microgrid[] {
  const truth = drawAnomalies(random);
  const actual = weatherOf(truth);
  const dayAhead = weatherOf(forecastAnomalies(truth, FORECAST_SKILL["day-ahead"], random));
  const weekAhead = weatherOf(forecastAnomalies(truth, FORECAST_SKILL["week-ahead"], random));
  const hours = population.days.flatMap(hoursOf);
  const sunHours = dailyYield(actual.sun, population.sizedOn);
  const windHours = dailyYield(actual.wind, population.sizedOn);
  const peakDaysWh = TEMPLATES.map((template) => {
    const demandWh = actual.temperatureC.map((_, hour) => usualDemandWh(template, actual, hour));
    return Math.max(...dailyTotals(demandWh));
  });

  return Array.from({ length: population.microgrids }, (): Microgrid => {
    const choice = random.int(0, TEMPLATES.length - 1);
    const template = TEMPLATES[choice]!;
    const pvW = (template.pv * peakDaysWh[choice]!) / sunHours;
    const windW = (template.wind * peakDaysWh[choice]!) / windHours;
    const netOf = (demandWh: number, weather: Weather, hour: number): Wh =>
      Math.round(demandWh - pvW * weather.sun[hour]! - windW * weather.wind[hour]!);
    const forecast = (weather: Weather): Wh[] =>
      hours.map((hour) => netOf(usualDemandWh(template, weather, hour), weather, hour));

    // Zones vary independently, so a building with more of them is steadier.
    const deviation = ZONE_DEVIATION / Math.sqrt(template.zones);
    const demandWh = hours.map((hour) => {
      return usualDemandWh(template, actual, hour) * Math.max(0, random.normal(1, deviation));
    });
    return {
      battery: batteryOf(template),
      demandWh: Math.round(sum(demandWh)),
      netWh: {
        actual: hours.map((hour, index) => netOf(demandWh[index]!, actual, hour)),
        "day-ahead": forecast(dayAhead),
        "week-ahead": forecast(weekAhead),
      },
    };
  });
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
