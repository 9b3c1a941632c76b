// The typical reading at a time of day: the mean of the middle 30% of past readings, by weight.
//   weight = 0.88^(days old) · 1.5 if the same kind of day · 1.5 if the same weekday
// The readings an hour before and after count too, at a fifth of that weight.
import type { Day } from "../../core/calendar.ts";
import { isSameKindOfDay } from "./fuzzy.ts";
import type { KnownDay } from "./history.ts";

const DAYS = 28;
const FADE_PER_DAY = 0.88;
const LIKE_DAY_WEIGHT = 1.5;
const NEXT_HOUR_WEIGHT = 0.2;
const MIDDLE = { from: 0.35, to: 0.65 };

/** Gives the typical Wh at any place where one of the last 28 known days has a reading. */
export function typicalReadings(
  known: readonly KnownDay[],
  target: Day,
): (place: number) => number {
  const days = known.slice(-DAYS).map(({ day, netWh }) => {
    const kind = isSameKindOfDay(day, target) ? LIKE_DAY_WEIGHT : 1;
    const weekday = (target - day) % 7 === 0 ? LIKE_DAY_WEIGHT : 1;
    return { netWh, weight: FADE_PER_DAY ** (target - day) * kind * weekday };
  });
  const placesPerHour = known[0]!.netWh.length / 24;
  const sortedWh = new Float64Array(3 * days.length);
  const weights = new Float64Array(3 * days.length);

  return (place) => {
    let count = 0;
    let totalWeight = 0;
    const insert = (wh: number | undefined, weight: number): void => {
      if (wh === undefined || Number.isNaN(wh)) return;
      let index = count++;
      for (; index > 0 && sortedWh[index - 1]! > wh; index--) {
        sortedWh[index] = sortedWh[index - 1]!;
        weights[index] = weights[index - 1]!;
      }
      sortedWh[index] = wh;
      weights[index] = weight;
      totalWeight += weight;
    };
    for (const { netWh, weight } of days) {
      insert(netWh[place], weight);
      insert(netWh[place - placesPerHour], weight * NEXT_HOUR_WEIGHT);
      insert(netWh[place + placesPerHour], weight * NEXT_HOUR_WEIGHT);
    }

    let middleWh = 0;
    for (let index = 0, below = 0; index < count; index++) {
      const upTo = below + weights[index]! / totalWeight;
      const overlap = Math.min(upTo, MIDDLE.to) - Math.max(below, MIDDLE.from);
      if (overlap > 0) middleWh += overlap * sortedWh[index]!;
      below = upTo;
    }
    return middleWh / (MIDDLE.to - MIDDLE.from);
  };
}
