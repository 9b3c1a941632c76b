import { kwhToWh, sum } from "../../../core/units.ts";
import type { PriceMicros, Wh } from "../../../core/units.ts";
import type { MemberNumber } from "../market.ts";
import type { PlacedLeg } from "../placed-legs.ts";
import type { PeerPrices } from "./prices.ts";

/** The legs that can trade in a slot. No member is in two of the groups. */
export interface Parties {
  buyers: PlacedLeg[];
  sellers: PlacedLeg[];
  neutrals: PlacedLeg[];
}

export function totalWh(legs: readonly { wh: Wh }[]): Wh {
  return sum(legs.map((leg) => leg.wh));
}

/** Sorts a slot's legs into the three groups, leaving out those whose limit refuses the price. */
export function findParties(
  legs: readonly PlacedLeg[],
  prices: PeerPrices,
  feeMicros: PriceMicros,
): Parties {
  const bids = legs.filter(
    (leg) => leg.side === "bid" && leg.limitMicros >= prices.sellerMicros + feeMicros,
  );
  const offers = legs.filter(
    (leg) => leg.side === "offer" && leg.limitMicros <= prices.sellerMicros,
  );
  const notNeutral = new Set(legs.filter((leg) => leg.side !== "cut").map((leg) => leg.member));
  const neutrals = legs.filter(
    (leg) => !notNeutral.has(leg.member) && leg.limitMicros <= prices.neutralMicros,
  );

  // A member's own offers cover their own bids first, so nobody trades with themselves.
  const bidWh = whByMember(bids);
  const offeredWh = whByMember(offers);
  const netWh = (member: MemberNumber): Wh =>
    (bidWh.get(member) ?? 0) - (offeredWh.get(member) ?? 0);
  return {
    buyers: limitPerMember(bids, netWh),
    sellers: limitPerMember(offers, (member) => -netWh(member)),
    neutrals,
  };
}

/** Shortens legs so that each member's add up to no more than their allowance. */
export function limitPerMember(
  legs: readonly PlacedLeg[],
  allowanceWh: (member: MemberNumber) => Wh,
): PlacedLeg[] {
  const leftWh = new Map<MemberNumber, Wh>();
  return legs.flatMap((leg) => {
    const left = leftWh.get(leg.member) ?? allowanceWh(leg.member);
    const wh = Math.min(leg.wh, left);
    if (wh <= 0) return [];
    leftWh.set(leg.member, left - wh);
    return [{ ...leg, wh }];
  });
}

/**
 * The largest cut that tempts no seller to pose as neutral, while D > S. By equation 3.7, a seller
 * has a surplus of at least 1/λ + S/(D − S) kWh. Above the export price, a cut earns 1.5 times what
 * an offer does. So a cut of two thirds of that surplus earns the same as an offer of all of it.
 */
export function safeCutWh(demandWh: Wh, surplusWh: Wh, minShortfallKwh: number): Wh {
  const leastSurplusKwh = minShortfallKwh + 1 + surplusWh / (demandWh - surplusWh);
  return Math.floor((kwhToWh(leastSurplusKwh) * 2) / 3);
}

function whByMember(legs: readonly PlacedLeg[]): Map<MemberNumber, Wh> {
  const totals = new Map<MemberNumber, Wh>();
  for (const { member, wh } of legs) totals.set(member, (totals.get(member) ?? 0) + wh);
  return totals;
}
