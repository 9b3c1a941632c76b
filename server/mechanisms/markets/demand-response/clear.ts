import type { DayTariff } from "../../../core/tariff.ts";
import { kwhToWh, sum } from "../../../core/units.ts";
import type { PriceMicros, Wh } from "../../../core/units.ts";
import { clockMinutesOf, isWithin } from "../clock.ts";
import type { Book, Clearing, Trade } from "../market.ts";
import { pairUp, proRata } from "../matching.ts";
import { legsBySlot } from "../placed-legs.ts";
import type { PlacedLeg } from "../placed-legs.ts";
import { meanPrices } from "../trades.ts";
import { findParties, limitPerMember, safeCutWh, totalWh } from "./parties.ts";
import type { Parties } from "./parties.ts";
import { peerPrices } from "./prices.ts";
import { whPerSlot } from "./settings.ts";
import type { Settings } from "./settings.ts";

/** What one bid gets from sellers and from neutral members. */
interface Purchase {
  bidWh: Wh;
  fromSellersWh: Wh;
  fromNeutralsWh: Wh;
}

/** Trades slot by slot for as long as the grid's terms allow. */
export function clear(book: Omit<Book, "seed">, settings: Settings): Clearing {
  const { tariff } = book;
  const capacityWh = whPerSlot(settings.gridCapacityKw, tariff.slotMinutes);
  let allowedWh = kwhToWh(settings.tradedCapKwh ?? Infinity);
  const trades = legsBySlot(book).flatMap((legs, slot) => {
    const demandWh = totalWh(legs.filter((leg) => leg.side === "bid"));
    if (demandWh <= capacityWh || !isWithin(settings.peak, clockMinutesOf(tariff, slot))) return [];
    const slotTrades = clearSlot({ tariff, settings, slot, allowedWh }, legs);
    allowedWh -= totalWh(slotTrades);
    return slotTrades;
  });
  return { trades, pricesMicros: meanPrices(trades, tariff.slots), gridLoadWh: [] };
}

interface Terms {
  tariff: DayTariff;
  settings: Settings;
  slot: number;
  /** What is left of the day's cap. */
  allowedWh: Wh;
}

/** Sellers sell first, then neutral members. In each step, the larger side is cut pro rata. */
function clearSlot(terms: Terms, legs: readonly PlacedLeg[]): Trade[] {
  const { tariff, slot, allowedWh } = terms;
  const prices = peerPrices(tariff, slot);
  if (!prices) return [];
  const parties = findParties(legs, prices, tariff.tradeFeeMicros);
  const { buyers, sellers } = parties;

  const soldWh = Math.min(totalWh(buyers), totalWh(sellers), allowedWh);
  const fromSellersWh = proRata(soldWh, sizesOf(buyers));

  const neutrals = admittedCuts(terms, parties);
  const unmetWh = buyers.map(({ wh, limitMicros }, index) =>
    limitMicros >= prices.neutralMicros + tariff.tradeFeeMicros ? wh - fromSellersWh[index]! : 0,
  );
  const cutWh = Math.min(sum(unmetWh), totalWh(neutrals), allowedWh - soldWh);
  const purchases = proRata(cutWh, unmetWh).map((fromNeutralsWh, index) => ({
    bidWh: buyers[index]!.wh,
    fromSellersWh: fromSellersWh[index]!,
    fromNeutralsWh,
  }));
  gatherCuts(purchases);

  const sell = (offers: PlacedLeg[], boughtWh: Wh[], priceMicros: PriceMicros): Trade[] =>
    pairUp(proRata(sum(boughtWh), sizesOf(offers)), boughtWh).map(({ seller, buyer, wh }) => {
      return { slot, offer: offers[seller]!.order, bid: buyers[buyer]!.order, wh, priceMicros };
    });
  const surplusBoughtWh = purchases.map((purchase) => purchase.fromSellersWh);
  const cutsBoughtWh = purchases.map((purchase) => purchase.fromNeutralsWh);
  return [
    ...sell(sellers, surplusBoughtWh, prices.sellerMicros),
    ...sell(neutrals, cutsBoughtWh, prices.neutralMicros),
  ];
}

/** Cuts count only while D − S ≥ 1/λ − 1 (equation 3.8), and only up to the threshold. */
function admittedCuts({ tariff, settings }: Terms, parties: Parties): PlacedLeg[] {
  const demandWh = totalWh(parties.buyers);
  const surplusWh = totalWh(parties.sellers);
  if (demandWh - surplusWh < Math.max(1, kwhToWh(settings.minShortfallKwh))) return [];
  const thresholdWh =
    settings.maxCutKw === undefined
      ? safeCutWh(demandWh, surplusWh, settings.minShortfallKwh)
      : whPerSlot(settings.maxCutKw, tariff.slotMinutes);
  return limitPerMember(parties.neutrals, () => thresholdWh);
}

function sizesOf(legs: readonly PlacedLeg[]): Wh[] {
  return legs.map((leg) => leg.wh);
}

/**
 * Moves the neutral members' energy to as few bids as possible, because each trade costs gas.
 * A Wh from a seller saves a buyer as much as two from a neutral member, so swapping at that rate
 * leaves every buyer's effective price as it was, to within one Wh.
 */
function gatherCuts(purchases: readonly Purchase[]): void {
  const holders = purchases
    .filter((purchase) => purchase.fromNeutralsWh > 0)
    .sort((a, b) => b.bidWh - a.bidWh);
  let first = 0;
  let last = holders.length - 1;
  let gatheredWh = 0;
  while (first < last) {
    const taker = holders[first]!;
    const giver = holders[last]!;
    const roomWh = taker.bidWh - taker.fromSellersWh - taker.fromNeutralsWh;
    const movedWh = Math.min(giver.fromNeutralsWh, 2 * roomWh, 2 * taker.fromSellersWh);
    // The running total is rounded, so that no taker collects the rounding errors.
    const paidWh = Math.floor((gatheredWh + movedWh) / 2) - Math.floor(gatheredWh / 2);
    gatheredWh += movedWh;
    taker.fromNeutralsWh += movedWh;
    taker.fromSellersWh -= paidWh;
    giver.fromNeutralsWh -= movedWh;
    giver.fromSellersWh += paidWh;
    if (giver.fromNeutralsWh === 0) last -= 1;
    else first += 1;
  }
}
