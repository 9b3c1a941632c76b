import type { Day } from "../../core/calendar.ts";
import type { Wh } from "../../core/units.ts";
import { dayAhead, profilePlaces } from "./history.ts";
import type { ForecastSource } from "./history.ts";
import { Memory } from "./memory.ts";
import { MAX_LEAD_DAYS, neuralForecast, REACH_DAYS } from "./neural.ts";
import { SIMPLE_DAYS, simpleForecast } from "./simple.ts";

/** Readings older than this say too little about tomorrow. */
const OLDEST_DAYS = 56;

interface Forecaster {
  /** Net energy in each slot of `day`, from readings up to `lastKnownDay`. Undefined with none. */
  forecast(day: Day, lastKnownDay: Day): Wh[] | undefined;
}

/** Keep one for each member: it remembers its training, though no forecast depends on that. */
export function createForecaster(source: ForecastSource): Forecaster {
  const memory = new Memory(source);
  return {
    forecast(day, lastKnownDay) {
      memory.refresh(lastKnownDay - REACH_DAYS, lastKnownDay);
      const known = memory.known(lastKnownDay, OLDEST_DAYS + 1).slice(-SIMPLE_DAYS);
      if (known.length === 0) return undefined;
      const leadDays = day - lastKnownDay;
      const mayLearn = known.length === SIMPLE_DAYS && leadDays >= 1 && leadDays <= MAX_LEAD_DAYS;
      const neural = mayLearn
        ? neuralForecast(memory, dayAhead(source, day), lastKnownDay)
        : undefined;
      const profile = neural ?? simpleForecast(known);
      // Adding zero turns -0 into 0.
      return profilePlaces(source.calendar, day).map((place) => Math.round(profile[place]!) + 0);
    },
  };
}
