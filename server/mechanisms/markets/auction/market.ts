import { toPriceMicros } from "../../../core/units.ts";
import { forecastLegs } from "../forecast-legs.ts";
import type { Leg, Market, Outlook } from "../market.ts";
import { auctionPreferences, auctionSettings } from "./settings.ts";
import type { AuctionPreferences, AuctionSettings } from "./settings.ts";
import { withStorageBids } from "./store-ahead.ts";
import { clearAuctions } from "./turns.ts";

/** Each seller auctions their own lots, and signs the outcome. */
export const auction: Market<AuctionSettings, AuctionPreferences> = {
  settings: auctionSettings,
  preferences: auctionPreferences,
  sellersSign: true,
  ordering: { alone: legsOf },
  clear: (book, settings, { absent }) => clearAuctions(book, settings, absent),
};

function legsOf(outlook: Outlook<AuctionPreferences>): Leg[] {
  const { storeHours } = outlook.preferences;
  const legs = legsWithMargins(outlook);
  return storeHours ? withStorageBids(legs, outlook, storeHours) : legs;
}

/** Orders the forecast, in the slots where the tariff leaves room for the member's margin. */
function legsWithMargins(outlook: Outlook<AuctionPreferences>): Leg[] {
  const { tariff, preferences } = outlook;
  return forecastLegs(outlook).flatMap((leg) => {
    const isBid = leg.side === "bid";
    const margin = toPriceMicros(isBid ? preferences.minSaving : preferences.minPremium);
    const spread = tariff.importMicros[leg.slot]! - tariff.exportMicros[leg.slot]!;
    if (margin > spread - tariff.tradeFeeMicros) return [];
    return [{ ...leg, limitMicros: leg.limitMicros + (isBid ? -margin : margin) }];
  });
}
