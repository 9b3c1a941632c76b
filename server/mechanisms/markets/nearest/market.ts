import { forecastLegs } from "../forecast-legs.ts";
import type { Leg, Market, Outlook } from "../market.ts";
import { clear } from "./clear.ts";
import { preferences, settings } from "./settings.ts";
import type { Preferences, Settings } from "./settings.ts";

/** Each buyer takes from a few sellers nearby, chosen by a genetic algorithm. */
export const nearest: Market<Settings, Preferences> = {
  settings,
  preferences,
  warnings({ maxDistanceMetres }, members) {
    const unplaced = members.filter(({ location }) => !location).length;
    if (unplaced === 0) return [];
    return [
      `no location is given for ${unplaced} of ${members.length} members, so nearest takes them to be ${maxDistanceMetres} m from everyone`,
    ];
  },
  sellersSign: false,
  ordering: { alone: orderLegs },
  clear,
};

/** Bids up to the import price. An offer's limit is its ask, and stays below that price. */
export function orderLegs(outlook: Outlook<Preferences>): Leg[] {
  const { tariff, preferences } = outlook;
  return forecastLegs(outlook).map((leg) => {
    if (leg.side === "bid") return leg;
    const spread = tariff.importMicros[leg.slot]! - tariff.tradeFeeMicros - leg.limitMicros;
    const markup = Math.min(Math.floor((spread * preferences.askPercent) / 100), spread - 1);
    return { ...leg, limitMicros: leg.limitMicros + markup };
  });
}
