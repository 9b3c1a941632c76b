import type { KnownDay, Profile } from "./history.ts";
import { Ranking } from "./ranking.ts";

/** How many known days the simple forecast looks at. */
export const SIMPLE_DAYS = 14;

/** The median of the last 14 known days at each time of day, and 0 where none has a reading. */
export function simpleForecast(known: readonly KnownDay[]): Profile {
  const recent = known.slice(-SIMPLE_DAYS);
  const ranking = new Ranking(recent.length);
  return recent[0]!.netWh.map((_, place) => ranking.fill(recent, place).quantile(0.5));
}
