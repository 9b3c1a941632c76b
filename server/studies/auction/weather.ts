// Weather is the season plus three anomalies, each a standard normal with a memory of its past:
//
//   a(t) = φ·a(t − 1) + √(1 − φ²)·noise
import { clamp } from "../../mechanisms/clamp.ts";
import type { Random } from "../../mechanisms/random.ts";

export const HOURS_PER_DAY = 24;
export const DAYS_PER_YEAR = 364;
const HOURS_PER_YEAR = HOURS_PER_DAY * DAYS_PER_YEAR;
const HOURLY_MEMORY = 0.97;
const LATITUDE = (40 * Math.PI) / 180;

interface Anomalies {
  warmth: number[];
  clearness: number[];
  wind: number[];
}

/** One entry per hour of the year. Sun and wind are shares of a plant's rated power. */
export interface Weather {
  temperatureC: number[];
  sun: number[];
  wind: number[];
}

export function drawAnomalies(random: Random): Anomalies {
  const series = (): number[] => {
    let anomaly = random.normal();
    return Array.from({ length: HOURS_PER_YEAR }, () => {
      anomaly = HOURLY_MEMORY * anomaly + Math.sqrt(1 - HOURLY_MEMORY ** 2) * random.normal();
      return anomaly;
    });
  };
  return { warmth: series(), clearness: series(), wind: series() };
}

export function weatherOf({ warmth, clearness, wind }: Anomalies): Weather {
  return {
    temperatureC: warmth.map((anomaly, hour) => {
      return 16 + 10 * summerOf(hour) + 4 * Math.cos(angleFrom(15, hour)) + 3 * anomaly;
    }),
    sun: clearness.map((anomaly, hour) => sunHeight(hour) * clamp(0.7 + 0.25 * anomaly, 0.1, 1)),
    wind: wind.map((anomaly) => turbineOutput(7 + 3 * anomaly)),
  };
}

/** 1 at midsummer and −1 at midwinter. */
function summerOf(hour: number): number {
  return -Math.cos((2 * Math.PI * (hour + 10 * HOURS_PER_DAY)) / HOURS_PER_YEAR);
}

function angleFrom(clockHour: number, hour: number): number {
  return (2 * Math.PI * (hour + 0.5 - clockHour)) / HOURS_PER_DAY;
}

/** The sine of the sun's elevation, or zero at night. */
function sunHeight(hour: number): number {
  const declination = (summerOf(hour) * 23.44 * Math.PI) / 180;
  const daily = Math.cos(LATITUDE) * Math.cos(declination) * Math.cos(angleFrom(12, hour));
  return Math.max(0, Math.sin(LATITUDE) * Math.sin(declination) + daily);
}

/** Cubic from 3 m/s to the rated 12 m/s. */
function turbineOutput(metresPerSecond: number): number {
  return clamp((metresPerSecond ** 3 - 3 ** 3) / (12 ** 3 - 3 ** 3), 0, 1);
}
