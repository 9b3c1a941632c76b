import type { Wh } from "../../../core/units.ts";

/** What one bid gets from sellers and from neutral members. */
interface Purchase {
  bidWh: Wh;
  fromSellersWh: Wh;
  fromNeutralsWh: Wh;
}

/**
 * Moves the neutral members' energy to as few bids as possible, because each trade costs gas.
 * A Wh from a seller saves a buyer as much as two from a neutral member, so swapping at that rate
 * leaves every buyer's effective price as it was, to within one Wh.
 */
export function gatherCuts(purchases: readonly Purchase[]): void {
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
    // Rounding the running total keeps odd amounts from adding up against one taker.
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
