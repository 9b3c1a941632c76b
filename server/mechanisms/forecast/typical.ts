// The typical reading at a time of day: the mean of the middle 30% of past readings, by weight.
//   weight = 0.88^(days old) · 1.5 if the same kind of day · 1.5 if the same weekday
// The readings an hour before and after count too, at a fifth of that weight.
import type { Day } from "../../core/calendar.ts";
import { isSameKindOfDay } from "./fuzzy.ts";
import type { KnownDay } from "./history.ts";
import { Ranking } from "./ranking.ts";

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
  const days = known.slice(-DAYS);
  const weights = days.map(({ day }) => {
    const kind = isSameKindOfDay(day, target) ? LIKE_DAY_WEIGHT : 1;
    const weekday = (target - day) % 7 === 0 ? LIKE_DAY_WEIGHT : 1;
    return FADE_PER_DAY ** (target - day) * kind * weekday;
  });
  const places = known[0]!.netWh.length;
  const hours = [
    { offset: 0, share: 1 },
    { offset: -places / 24, share: NEXT_HOUR_WEIGHT },
    { offset: places / 24, share: NEXT_HOUR_WEIGHT },
  ];
  const rankings = new Map<number, Ranking>();
  const rankingAt = (place: number): Ranking => {
    if (!rankings.has(place)) rankings.set(place, new Ranking(days.length).fill(days, place));
    return rankings.get(place)!;
  };

  return (middle) => {
    const piles = hours
      .map(({ offset, share }) => ({ place: middle + offset, share }))
      .filter(({ place }) => place >= 0 && place < places)
      .map(({ place, share }): Pile => ({ place, share, ranking: rankingAt(place), taken: 0 }));
    let totalWeight = 0;
    for (let index = 0; index < days.length; index++) {
      for (const { place, share } of piles) {
        if (!Number.isNaN(days[index]!.netWh[place])) totalWeight += weights[index]! * share;
      }
    }

    let middleWh = 0;
    for (let below = 0, pile; below < MIDDLE.to && (pile = withLowestNext(piles)); pile.taken++) {
      const { ranking, taken, share } = pile;
      const upTo = below + (weights[ranking.dayIndex[taken]!]! * share) / totalWeight;
      const overlap = Math.min(upTo, MIDDLE.to) - Math.max(below, MIDDLE.from);
      if (overlap > 0) middleWh += overlap * ranking.wh[taken]!;
      below = upTo;
    }
    return middleWh / (MIDDLE.to - MIDDLE.from);
  };
}

/** The readings at one of the three times of day, to be taken from the lowest up. */
interface Pile {
  place: number;
  share: number;
  ranking: Ranking;
  taken: number;
}

/** Of equal readings, the older comes first. Undefined once all are taken. */
function withLowestNext(piles: readonly Pile[]): Pile | undefined {
  let lowest: Pile | undefined;
  let lowestWh = Infinity;
  let lowestDay = Infinity;
  for (const pile of piles) {
    const { ranking, taken } = pile;
    if (taken === ranking.count) continue;
    const wh = ranking.wh[taken]!;
    if (wh > lowestWh || (wh === lowestWh && ranking.dayIndex[taken]! >= lowestDay)) continue;
    lowest = pile;
    lowestWh = wh;
    lowestDay = ranking.dayIndex[taken]!;
  }
  return lowest;
}
