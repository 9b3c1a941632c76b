import type { Location } from "../../../core/community.ts";
import type { DayTariff } from "../../../core/tariff.ts";
import { sum, toPriceMicros } from "../../../core/units.ts";
import type { PriceMicros, Wh } from "../../../core/units.ts";
import { seededRandom } from "../../random.ts";
import type { Random } from "../../random.ts";
import type { Book, Circumstances, Clearing, MemberNumber, Participant, Trade } from "../market.ts";
import { legsBySlot } from "../placed-legs.ts";
import type { PlacedLeg } from "../placed-legs.ts";
import { meanPrices } from "../trades.ts";
import { chooseSellers } from "./genetic.ts";
import { Neighbourhood } from "./neighbourhood.ts";
import type { Candidate } from "./purchase.ts";
import type { Settings } from "./settings.ts";

interface Context {
  tariff: DayTariff;
  settings: Settings;
  participants: ReadonlyMap<MemberNumber, Participant>;
  random: Random;
  /** Called for each bid with the lowest cost in each generation of its search. */
  onSearch: ((costs: readonly number[]) => void) | undefined;
}

interface Seller {
  member: MemberNumber;
  location: Location | undefined;
  /** What is still unsold, cheapest first. A buyer sees only the first. */
  offers: { order: number; askMicros: PriceMicros; wh: Wh }[];
}

export function clear(
  book: Book,
  settings: Settings,
  circumstances: Circumstances,
  onSearch?: Context["onSearch"],
): Clearing {
  const { tariff } = book;
  const participants = new Map(circumstances.participants.map((one) => [one.member, one]));
  const random = seededRandom(foldSeed(book.seed));
  const context = { tariff, settings, participants, random, onSearch };
  const trades = legsBySlot(book).flatMap((legs) => clearSlot(context, legs));
  return { trades, pricesMicros: meanPrices(trades, tariff.slots), gridLoadWh: [] };
}

/** Buyers take turns by stage, and within a stage the largest need first. The seed breaks ties. */
function clearSlot(context: Context, legs: readonly PlacedLeg[]): Trade[] {
  const offers = legs.filter((leg) => leg.side !== "bid" && !isGrid(context, leg));
  if (offers.length === 0) return [];
  const sellers = byMember(offers, context.random).map((own) => toSeller(context, own));
  const neighbourhood = new Neighbourhood(sellers, context.settings.maxDistanceMetres);

  const bids = legs.filter((leg) => leg.side === "bid");
  return byMember(bids, context.random)
    .map((own) => ({ own, stage: stageOf(context, own, bids), wh: sum(own.map((bid) => bid.wh)) }))
    .sort((a, b) => a.stage - b.stage || b.wh - a.wh)
    .flatMap(({ own }) => {
      const suppliers = new Set<Seller>();
      own.sort((a, b) => b.wh - a.wh);
      return own.flatMap((bid) => fillBid(context, bid, neighbourhood, suppliers));
    });
}

function isGrid({ participants }: Context, leg: PlacedLeg): boolean {
  return participants.get(leg.member)?.isGrid === true;
}

/** The grid is stage 1 and members stage 2. With `gridPaysHighest`, an outbid grid comes last. */
function stageOf(context: Context, own: readonly PlacedLeg[], bids: readonly PlacedLeg[]): number {
  if (!isGrid(context, own[0]!)) return 2;
  if (!context.settings.gridPaysHighest) return 1;
  const paidMicros = Math.min(...own.map((bid) => mostPaidBy(context, bid)));
  const outbids = (bid: PlacedLeg): boolean =>
    !isGrid(context, bid) && mostPaidBy(context, bid) > paidMicros;
  return bids.some(outbids) ? 3 : 1;
}

/** The most that a seller can get from a bid. With the fee, it stays below the import price. */
function mostPaidBy({ tariff }: Context, { slot, limitMicros }: PlacedLeg): PriceMicros {
  return Math.min(limitMicros, tariff.importMicros[slot]! - 1) - tariff.tradeFeeMicros;
}

/** @param suppliers Those who sold to the buyer's earlier bids in this slot. They count toward k. */
function fillBid(
  context: Context,
  bid: PlacedLeg,
  neighbourhood: Neighbourhood<Seller>,
  suppliers: Set<Seller>,
): Trade[] {
  const { tariff, settings } = context;
  const { slot } = bid;
  const highestMicros = mostPaidBy(context, bid);
  const weightPerMetre = toPriceMicros(settings.distanceWeightPerKm) / 1000;
  const riseMicros = toPriceMicros(settings.priceRisePerKwh);
  const shareWh = Math.ceil((bid.wh * settings.maxSharePercent) / 100);
  const vacancies = settings.maxSellers - suppliers.size;

  const candidates: (Candidate & { seller: Seller })[] = [];
  neighbourhood.visitInRange(context.participants.get(bid.member)?.location, (seller, metres) => {
    const offer = seller.offers[0];
    if (!offer || offer.askMicros > highestMicros || seller.member === bid.member) return;
    if (vacancies === 0 && !suppliers.has(seller)) return;
    const affordableWh =
      riseMicros > 0 ? Math.floor(((highestMicros - offer.askMicros) * 1000) / riseMicros) : bid.wh;
    const maxWh = Math.min(offer.wh, shareWh, affordableWh);
    const weight = offer.askMicros + weightPerMetre * metres;
    if (maxWh > 0) candidates.push({ seller, weight, maxWh });
  });

  // The supplier counts as a seller at the distance limit, so any seller in range is preferred.
  const gridMicros = tariff.importMicros[slot]! - tariff.tradeFeeMicros;
  const need = {
    wh: bid.wh,
    maxSellers: vacancies > 0 ? vacancies : settings.maxSellers,
    gridWeight: gridMicros + weightPerMetre * settings.maxDistanceMetres,
    risePerWh: riseMicros / 1000,
  };
  const { shares, costs } = chooseSellers(need, candidates, context.random);
  context.onSearch?.(costs);

  const paysItsBid = settings.gridPaysHighest && isGrid(context, bid);
  return shares.map(({ candidate: { seller }, wh }) => {
    const offer = seller.offers[0]!;
    offer.wh -= wh;
    if (offer.wh === 0) seller.offers.shift();
    suppliers.add(seller);
    const askedMicros = offer.askMicros + Math.floor((riseMicros * wh) / 1000);
    const priceMicros = paysItsBid ? highestMicros : askedMicros;
    return { slot, offer: offer.order, bid: bid.order, wh, priceMicros };
  });
}

function toSeller({ tariff, participants }: Context, legs: readonly PlacedLeg[]): Seller {
  const { member, slot } = legs[0]!;
  const offers = legs.map(({ order, wh, limitMicros }) => {
    return { order, wh, askMicros: Math.max(limitMicros, tariff.exportMicros[slot]!) };
  });
  offers.sort((a, b) => a.askMicros - b.askMicros);
  return { member, location: participants.get(member)?.location, offers };
}

/** Each member's legs, with the members in a seeded order. */
function byMember(legs: readonly PlacedLeg[], random: Random): PlacedLeg[][] {
  const groups = new Map<MemberNumber, PlacedLeg[]>();
  for (const leg of legs) groups.set(leg.member, [...(groups.get(leg.member) ?? []), leg]);
  return random.shuffle([...groups.values()]);
}

/** The exclusive or of the seed's eight 32-bit words. */
function foldSeed(seed: string): number {
  const words = seed.replace(/^0x/, "").match(/.{1,8}/g) ?? [];
  return words.reduce((folded, word) => folded ^ Number.parseInt(word, 16), 0);
}
