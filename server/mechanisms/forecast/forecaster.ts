import type { Day } from "../../core/calendar.ts";
import type { Wh } from "../../core/units.ts";
import { dayAhead, knownDays, profilePlaces } from "./history.ts";
import type { ForecastSource } from "./history.ts";
import { Memory } from "./memory.ts";
import { neuralForecast } from "./neural.ts";
import { SIMPLE_DAYS, simpleForecast } from "./simple.ts";

/** Readings older than this say too little about tomorrow. */
const OLDEST_DAYS = 56;

/** Further ahead than this, only the simple forecast is given. */
const MAX_NEURAL_LEAD_DAYS = 14;

interface Forecaster {
  /** Net energy in each slot of `day`, from readings up to `lastKnownDay`. Undefined with none. */
  forecast(day: Day, lastKnownDay: Day): Wh[] | undefined;
}

/** Keep one for each member: it remembers its training, though no forecast depends on that. */
export function createForecaster(source: ForecastSource): Forecaster {
  const memory = new Memory(source);
  return {
    forecast(day, lastKnownDay) {
      const known = knownDays(source, lastKnownDay - OLDEST_DAYS, lastKnownDay, SIMPLE_DAYS);
      if (known.length === 0) return undefined;
      const leadDays = day - lastKnownDay;
      const mayLearn =
        known.length === SIMPLE_DAYS && leadDays >= 1 && leadDays <= MAX_NEURAL_LEAD_DAYS;
      const neural = mayLearn
        ? neuralForecast(memory, dayAhead(source, day), lastKnownDay)
        : undefined;
      const profile = neural ?? simpleForecast(known);
      // Adding zero turns -0 into 0.
      return profilePlaces(source.calendar, day).map((place) => Math.round(profile[place]!) + 0);
    },
  };
}
