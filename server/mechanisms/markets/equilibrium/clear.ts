/**
 * Turns the book into trades. In each slot the book alone decides who trades how much: the best
 * limits go first, and those at the last limit share pro rata. It also bounds the price. The plan
 * only picks a price within those bounds, so no plan can favour an order or shut one out.
 *
 * All arithmetic is on integers, or is IEEE 754's + − × ÷, which every engine rounds alike.
 */
import type { Location } from "../../../core/community.ts";
import { withGridLoad } from "../../../core/tariff.ts";
import type { DayTariff } from "../../../core/tariff.ts";
import { sum } from "../../../core/units.ts";
import type { PriceMicros, Wh } from "../../../core/units.ts";
import type { Book, Circumstances, Clearing, MemberNumber, Trade } from "../market.ts";
import { pairUp, proRata } from "../matching.ts";
import type { Pair } from "../matching.ts";
import { legsBySlot } from "../placed-legs.ts";
import type { PlacedLeg } from "../placed-legs.ts";
import { meanPrices } from "../trades.ts";
import { clamp } from "../../clamp.ts";
import type { Plan } from "./messages.ts";
import { MAX_DISTANCE_LOSS, squareMetresApart } from "./model.ts";
import { boundedGridLoad } from "./plan.ts";
import type { Settings } from "./settings.ts";

/** A slot's legs, best first. Their limits are cut to the tariff, and a bid's is without the fee. */
interface Queues {
  bids: PlacedLeg[];
  offers: PlacedLeg[];
}

/** How far an honest plan may differ from the book, because of rounding and losses. */
interface Leeway {
  wh: Wh;
  micros: PriceMicros;
}

const NO_LEEWAY: Leeway = { wh: 0, micros: 0 };

type Places = ReadonlyMap<MemberNumber, Location | undefined>;

export function clear(
  book: Book,
  settings: Settings,
  circumstances: Circumstances<Plan>,
): Clearing {
  const { plan, participants } = circumstances;
  if (!plan) return { trades: [], pricesMicros: meanPrices([], book.tariff.slots), gridLoadWh: [] };

  const gridLoadWh = boundedGridLoad(book.tariff, plan.gridLoadWh);
  const tariff = withGridLoad(book.tariff, gridLoadWh);
  const pairwise = settings.lossPerKm > 0;
  const places = new Map(participants.map(({ member, location }) => [member, location]));
  const sellers = new Map(plan.sellers.map(({ member, pricesMicros }) => [member, pricesMicros]));
  const loss = worstLoss(settings, places);

  const trades = legsBySlot(book).flatMap((legs, slot): Trade[] => {
    const queues = queuesOf(legs, tariff, slot);
    const volume = crossingVolume(queues);
    if (volume === 0) return [];

    const planned = plan.pricesMicros[slot] ?? null;
    const leeway = {
      wh: legs.length + Math.ceil((volume * loss) / (1 - loss)),
      micros: Math.ceil(Math.abs(tariff.importMicros[slot]!) * loss),
    };
    const [low, high] = priceBounds(queues, volume, planned === null ? NO_LEEWAY : leeway);
    const priceOf = (seller: MemberNumber): PriceMicros => {
      const own = pairwise ? sellers.get(seller)?.[slot] : null;
      return clamp(own ?? planned ?? Math.floor((low + high) / 2), low, high);
    };

    const [soldWh, boughtWh] = [fill(queues.offers, volume), fill(queues.bids, volume)];
    const pairs = pairwise
      ? pairNearest(queues, soldWh, boughtWh, places)
      : pairUp(soldWh, boughtWh);
    return pairs.map(({ seller, buyer, wh }) => {
      const [offer, bid] = [queues.offers[seller]!, queues.bids[buyer]!];
      return { slot, offer: offer.order, bid: bid.order, wh, priceMicros: priceOf(offer.member) };
    });
  });
  return { trades, pricesMicros: meanPrices(trades, tariff.slots), gridLoadWh };
}

/** An upper bound on the share of energy that a delivery loses. */
function worstLoss(settings: Settings, places: Places): number {
  const known = [...places.values()].filter((place) => place !== undefined);
  const span = (axis: keyof Location): number => {
    const metres = known.map((place) => place[axis]);
    return known.length > 0 ? Math.max(...metres) - Math.min(...metres) : 0;
  };
  const byDistance = (settings.lossPerKm * (span("x") + span("y"))) / 1000;
  const arrives = settings.peerEfficiency * (1 - Math.min(byDistance, MAX_DISTANCE_LOSS));
  return 1 - Math.min(arrives, settings.gridEfficiency);
}

function queuesOf(legs: readonly PlacedLeg[], tariff: DayTariff, slot: number): Queues {
  const [buy, sell] = [tariff.importMicros[slot]!, tariff.exportMicros[slot]!];
  const bids = legs
    .filter((leg) => leg.side === "bid")
    .map((leg) => ({ ...leg, limitMicros: Math.min(leg.limitMicros, buy) - tariff.tradeFeeMicros }))
    .sort((a, b) => b.limitMicros - a.limitMicros || a.order - b.order);
  const offers = legs
    .filter((leg) => leg.side !== "bid")
    .map((leg) => ({ ...leg, limitMicros: Math.max(leg.limitMicros, sell) }))
    .sort((a, b) => a.limitMicros - b.limitMicros || a.order - b.order);

  // A member's own bids and offers cancel as far as they cross, so that what is left cannot meet.
  const ownOffers = Map.groupBy(offers, (offer) => offer.member);
  for (const bid of bids) {
    for (const offer of ownOffers.get(bid.member) ?? []) {
      const wh = offer.limitMicros <= bid.limitMicros ? Math.min(offer.wh, bid.wh) : 0;
      offer.wh -= wh;
      bid.wh -= wh;
    }
  }
  return { bids: bids.filter((leg) => leg.wh > 0), offers: offers.filter((leg) => leg.wh > 0) };
}

/** The most energy that can change hands at one price. */
function crossingVolume({ bids, offers }: Queues): Wh {
  let [volume, demand, supply] = [0, 0, sum(offers.map((offer) => offer.wh))];
  let willing = offers.length;
  for (const bid of bids) {
    demand += bid.wh;
    while (willing > 0 && offers[willing - 1]!.limitMicros > bid.limitMicros) {
      supply -= offers[--willing]!.wh;
    }
    volume = Math.max(volume, Math.min(demand, supply));
  }
  return volume;
}

/** The prices that every filled leg accepts, and at which no leg left over would rather trade. */
function priceBounds({ bids, offers }: Queues, volume: Wh, leeway: Leeway): [number, number] {
  const leftOver = volume + leeway.wh + 1;
  const outbid = (limitAt(bids, leftOver) ?? -Infinity) - leeway.micros;
  const undercut = (limitAt(offers, leftOver) ?? Infinity) + leeway.micros;
  return [Math.max(limitAt(offers, volume)!, outbid), Math.min(limitAt(bids, volume)!, undercut)];
}

/** The limit on the nth Wh of a queue, from 1. */
function limitAt(queue: readonly PlacedLeg[], nth: Wh): PriceMicros | undefined {
  let total = 0;
  return queue.find((leg) => (total += leg.wh) >= nth)?.limitMicros;
}

function fill(queue: PlacedLeg[], volume: Wh): Wh[] {
  let left = volume;
  return [...Map.groupBy(queue, (leg) => leg.limitMicros).values()].flatMap((level) => {
    const claims = level.map((leg) => leg.wh);
    const wh = Math.min(left, sum(claims));
    left -= wh;
    return proRata(wh, claims);
  });
}

/** Matches the closest pairs first. Each match uses up one of its two legs. */
function pairNearest(queues: Queues, soldWh: Wh[], boughtWh: Wh[], places: Places): Pair[] {
  const candidates = queues.offers.flatMap((offer, seller) => {
    return queues.bids.map((bid, buyer) => {
      const apart = squareMetresApart(places.get(offer.member), places.get(bid.member));
      return { seller, buyer, apart };
    });
  });
  const [unsold, unmet] = [[...soldWh], [...boughtWh]];
  const pairs: Pair[] = [];
  for (const { seller, buyer } of candidates.sort((a, b) => a.apart - b.apart)) {
    const wh = Math.min(unsold[seller]!, unmet[buyer]!);
    if (wh === 0) continue;
    unsold[seller]! -= wh;
    unmet[buyer]! -= wh;
    pairs.push({ seller, buyer, wh });
  }
  return pairs;
}
