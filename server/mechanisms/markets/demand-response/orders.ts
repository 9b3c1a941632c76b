import type { Wh } from "../../../core/units.ts";
import { isWithin } from "../clock.ts";
import { forecastLegs } from "../forecast-legs.ts";
import type { Leg, Outlook } from "../market.ts";
import { peerPrices } from "./prices.ts";
import { whPerSlot } from "./settings.ts";
import type { Preferences, Settings } from "./settings.ts";

/** In each slot of the peak, a member is a seller, a buyer, or neutral with a cut to offer. */
export function orderLegs(outlook: Outlook<Preferences>, settings: Settings): Leg[] {
  const plain = new Map(forecastLegs(outlook).map((leg) => [leg.slot, leg]));
  return outlook.clockMinutes.flatMap((minutes, slot): Leg[] => {
    const prices = peerPrices(outlook.tariff, slot);
    if (!prices || !isWithin(settings.peak, minutes)) return [];
    const wh = freedWh(outlook, slot);
    if (wh > 0) return [{ slot, side: "cut", wh, limitMicros: prices.neutralMicros }];
    const leg = plain.get(slot);
    return leg ? [leg] : [];
  });
}

/**
 * What the meter would export after the member's cut. A cut first covers their own deficit, since
 * selling that part would mean buying it back from the supplier at a higher price.
 */
function freedWh(outlook: Outlook<Preferences>, slot: number): Wh {
  const { cutKw, cutHours } = outlook.preferences;
  const deficitWh = outlook.netWh[slot]!;
  if (deficitWh < 0 || !isWithin(cutHours, outlook.clockMinutes[slot]!)) return 0;
  const thresholdWh = whPerSlot(cutKw, outlook.tariff.slotMinutes);
  return Math.min(thresholdWh - deficitWh, outlook.generationWh?.[slot] ?? Infinity);
}
