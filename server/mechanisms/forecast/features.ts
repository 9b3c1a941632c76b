// The network corrects the typical reading t:  forecast = t + s·network(inputs),
// where s is how far readings at that time of day usually stray from their median. Each input that
// is an energy is another estimate e of the same reading, given as (e − t)/s.
import { cold, hot, isSameKindOfDay, sunny, timesOfDay, weekend } from "./fuzzy.ts";
import type { DayAhead, KnownDay, Profile } from "./history.ts";
import { Ranking } from "./ranking.ts";
import { SIMPLE_DAYS, simpleForecast } from "./simple.ts";
import { typicalReadings } from "./typical.ts";

/** Inputs are held to this many spreads, so that one odd day cannot run away with a forecast. */
const MAX_INPUT = 3;

/** Brings the usual changes in weather memberships to about the size of the other inputs. */
const WEATHER_GAIN = 5;

/** Keeps the network from taking a passing spell for a habit of that time of day. */
const TIME_OF_DAY_GAIN = 0.3;

/** The end of the last known day says most about the next. */
const EVENING_HOURS = 4;

/** One time of one day, as the network sees it. */
interface Features {
  simpleWh: number;
  typicalWh: number;
  spreadWh: number;
  inputs: number[];
}

/**
 * Gives the features at any place in the target's profile, or undefined where no recent day has a
 * reading. `known` is oldest first.
 */
export function describeDay(
  known: readonly KnownDay[],
  target: DayAhead,
): (place: number) => Features | undefined {
  const recent = known.slice(-SIMPLE_DAYS);
  const latest = known.at(-1)!;
  const simple = simpleForecast(known);
  const spreads = simple.map((median, place) =>
    meanOf(recent.length, (index) => Math.abs(recent[index]!.netWh[place]! - median)),
  );
  const leastSpreadWh = 1 + mean(spreads) / 10;
  const latestSurprise = latest.netWh.map((wh, place) => wh - simple[place]!);
  const sameWeekday = known.filter(({ day }) => (target.day - day) % 7 === 0);
  const sameKind = known.filter(({ day }) => isSameKindOfDay(day, target.day));
  const spans = [known, known.slice(-7), known.slice(-3), [latest], sameWeekday, sameKind];
  const ranking = new Ranking(known.length);
  const typicalAt = typicalReadings(known, target.day);
  const placesPerHour = simple.length / 24;
  const latestBusyness = latestSurprise.map((wh, place) => {
    return clamp(wh / (spreads[place]! + leastSpreadWh), 1);
  });
  const dayBusyness = mean(latestBusyness);
  const eveningBusyness = mean(latestBusyness, (24 - EVENING_HOURS) * placesPerHour);

  return (place) => {
    if (ranking.fill(recent, place).count === 0) return undefined;
    const simpleWh = simple[place]!;
    const typicalWh = typicalAt(place);
    const spreadWh = spreads[place]! + leastSpreadWh;
    const hour = (place + 0.5) / placesPerHour;
    const estimatesWh = [
      simpleWh,
      (ranking.quantile(0.25) + ranking.quantile(0.75)) / 2,
      ranking.mean(),
      ...spans.map((days) => ranking.fill(days, place).quantile(0.5, simpleWh)),
      meanAround(simple, place, placesPerHour),
      simpleWh + meanAround(latestSurprise, place, 3 * placesPerHour),
    ];
    const unusual = (series: Weather, membership: (value: number) => number): number => {
      const degreeOn = (day: DayAhead): number => membership(day[series]?.[place] ?? NaN);
      const degree = degreeOn(target);
      if (Number.isNaN(degree)) return 0;
      return WEATHER_GAIN * meanOf(recent.length, (index) => degree - degreeOn(recent[index]!));
    };
    const inputs = [
      ...estimatesWh.map((wh) => clamp((wh - typicalWh) / spreadWh, MAX_INPUT)),
      2 * dayBusyness,
      eveningBusyness,
      2 * eveningBusyness * (1 - hour / 24),
      ...timesOfDay(hour).map((degree) => TIME_OF_DAY_GAIN * degree),
      weekend(target.day, hour),
      unusual("temperatureC", cold),
      unusual("temperatureC", hot),
      unusual("irradianceWm2", sunny),
    ];
    return { simpleWh, typicalWh, spreadWh, inputs };
  };
}

type Weather = "temperatureC" | "irradianceWm2";

/** Of so many values. Leaves out NaN, and is zero for no values. */
function meanOf(length: number, valueAt: (index: number) => number): number {
  let total = 0;
  let count = 0;
  for (let index = 0; index < length; index++) {
    const value = valueAt(index);
    if (Number.isNaN(value)) continue;
    total += value;
    count += 1;
  }
  return count > 0 ? total / count : 0;
}

/** Leaves out NaN, and any part of the range that is outside the day. */
function mean(profile: Profile, from = 0, to = profile.length): number {
  const first = Math.max(0, from);
  return meanOf(Math.min(to, profile.length) - first, (index) => profile[first + index]!);
}

function meanAround(profile: Profile, place: number, reach: number): number {
  return mean(profile, place - reach, place + reach + 1);
}

function clamp(value: number, limit: number): number {
  return Math.min(limit, Math.max(-limit, value));
}
