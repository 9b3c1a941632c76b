import { sum } from "../../../core/units.ts";
import type { PriceMicros, Wh } from "../../../core/units.ts";
import type { Book, Clearing, MemberNumber, Trade } from "../market.ts";
import { legsBySlot } from "../placed-legs.ts";
import { meanPrices } from "../trades.ts";
import { MAX_BIDDERS, MAX_LOTS } from "./auction.ts";
import type { AuctionInput, AuctionOutput, Bidder, Lot } from "./auction.ts";
import { playAuction } from "./bidding.ts";
import type { AuctionEngine } from "./engine.ts";
import { Funds } from "./funds.ts";
import type { AuctionSettings } from "./settings.ts";
import { slotBookOf, withNeed } from "./slot-book.ts";
import type { Bid, Offer, SlotBook } from "./slot-book.ts";
import { playGame } from "./strategies.ts";
import { ticketOf } from "./tickets.ts";

/** One run of the engine, for a part of one offer. */
interface Batch {
  input: AuctionInput;
  /** The order behind each of the input's bidders. */
  bids: number[];
}

/** The auctions of one offer in one slot. */
interface OfferAuctions {
  slot: number;
  offer: number;
  feeMicros: PriceMicros;
  batches: Batch[];
}

/** All that one seller auctions from a book, in slot order. */
export interface Turn {
  offers: OfferAuctions[];
}

/** What all of a slot's batches have in common. */
type Terms = Pick<AuctionInput, "rounds" | "seed" | "openingBidMicros"> & { lotsPerOffer: number };

interface Played {
  offer: Offer;
  batches: Batch[];
  outputs: AuctionOutput[];
}

/** Clears a book, and gives each seller who sells anything the inputs of their own auctions. */
export function replayAuctions(
  book: Book,
  settings: AuctionSettings,
  absent: readonly MemberNumber[],
): { clearing: Clearing; turns: Map<MemberNumber, Turn> } {
  const turns = new Map<MemberNumber, Turn>();
  const clearing = clearAuctions(book, settings, absent, (seller, auctions) => {
    if (!turns.has(seller)) turns.set(seller, { offers: [] });
    turns.get(seller)!.offers.push(auctions);
  });
  return { clearing, turns };
}

/** Runs a seller's auctions. The trades are that seller's in the clearing, in the same order. */
export async function runTurn(turn: Turn, engine: AuctionEngine): Promise<Trade[]> {
  const trades: Trade[][] = [];
  for (const auctions of turn.offers) {
    const outputs: AuctionOutput[] = [];
    for (const { input } of auctions.batches) outputs.push(await engine.run(input));
    trades.push(tradesOf(auctions, outputs));
  }
  return trades.flat();
}

/** In each slot the offers go one after another, each to the need that the earlier ones left. */
export function clearAuctions(
  book: Book,
  settings: AuctionSettings,
  absent: readonly MemberNumber[],
  onSold?: (seller: MemberNumber, auctions: OfferAuctions) => void,
): Clearing {
  const feeMicros = book.tariff.tradeFeeMicros;
  const trades: Trade[] = [];
  const isAbsent = new Set(absent);
  const funds = settings.fundsPercent ? new Funds(book.orders, settings.fundsPercent) : undefined;
  const playSlot = settings.strategy === "scored" ? playScored : playRising;
  for (const [slot, legs] of legsBySlot(book).entries()) {
    const present = legs
      .filter(({ side, member }) => side === "bid" || !isAbsent.has(member))
      .map((leg) => funds?.cap(leg) ?? leg);
    const slotBook = slotBookOf(book, slot, present, settings);
    for (const { offer, batches, outputs } of playSlot(slotBook, settings)) {
      if (batches.length === 0) continue;
      const auctions = { slot, offer: offer.order, feeMicros, batches };
      for (const trade of tradesOf(auctions, outputs)) {
        trades.push(trade);
        funds?.spend(trade.bid, trade.wh, trade.priceMicros + feeMicros);
      }
      onSold?.(offer.seller, auctions);
    }
  }
  return { trades, pricesMicros: meanPrices(trades, book.tariff.slots), gridLoadWh: [] };
}

/** The engine plays every round. */
function playRising(slotBook: SlotBook, settings: AuctionSettings): Played[] {
  const waiting = slotBook.bids.toReversed();
  const terms = { ...slotBook, ...settings };
  return slotBook.offers.map((offer) => auctionOffer(offer, waiting, terms));
}

/**
 * Offers with one reserve are bid for at once, in one game. The engine then awards each seller's
 * lots in a single round, in which the ask is the reserve and every bid opens at its last price.
 */
function playScored({ offers, bids, seed }: SlotBook, settings: AuctionSettings): Played[] {
  const { rounds, lotsPerOffer, lateEntry = false } = settings;
  const groups = Map.groupBy(offers, (offer) => offer.whole.reserveMicros);
  return [...groups].flatMap(([reserveMicros, group]) => {
    const supply = { ...group[0]!.whole, wh: sum(group.map((offer) => offer.whole.wh)) };
    const playing = playersFor(supply, bids);
    const bidders = playing.map((bid) => bid.bidder);
    const prices = playGame({ rounds, seed, supply, bidders, mayLeave: lateEntry });
    const final = playing.flatMap((source, index) => {
      const limitMicros = prices[index];
      if (limitMicros === undefined) return [];
      const bidder = { ...source.bidder, limitMicros, joinRound: 1 };
      return [{ source, order: source.order, bidder: withNeed(bidder, bidder.needWh) }];
    });
    const waiting = final.toSorted(({ bidder: a }, { bidder: b }) => {
      return a.limitMicros - b.limitMicros || ticketOf(seed, a.id) - ticketOf(seed, b.id);
    });
    const terms = { rounds: 1, seed, openingBidMicros: supply.askMicros, lotsPerOffer };
    const played = group.map((offer) => {
      const whole = { ...offer.whole, askMicros: reserveMicros };
      return auctionOffer({ ...offer, whole }, waiting, terms);
    });
    for (const { source, bidder } of final) source.bidder = withNeed(source.bidder, bidder.needWh);
    return played;
  });
}

/** The next in line: as many as one auction holds, and more until they need twice the supply. */
function playersFor(supply: Lot, bids: readonly Bid[]): Bid[] {
  const playing: Bid[] = [];
  let demandWh = 0;
  for (const bid of bids) {
    if (playing.length >= MAX_BIDDERS && demandWh >= 2 * supply.wh) break;
    const { needWh, limitMicros } = bid.bidder;
    if (needWh === 0 || limitMicros < supply.reserveMicros) continue;
    playing.push(bid);
    demandWh += needWh;
  }
  return playing;
}

/**
 * Auctions an offer in batches. Between two batches, satisfied bidders leave and others join.
 * @param waiting The slot's unmet bids, the next in line last. Updated in place.
 */
function auctionOffer(
  offer: Offer,
  waiting: Bid[],
  { rounds, seed, openingBidMicros, lotsPerOffer }: Terms,
): Played {
  const played: Played = { offer, batches: [], outputs: [] };
  let unsoldWh = offer.whole.wh;
  let lotsLeft = lotsPerOffer;
  while (unsoldWh > 0 && lotsLeft > 0) {
    const { called, seated } = callBids(waiting, offer);
    const bidders = seated.map((bid) => bid.bidder);
    const lots = cutLots(offer.whole, unsoldWh, bidders, Math.min(lotsLeft, MAX_LOTS));
    const input = { rounds, seed, openingBidMicros, lots, bidders };
    const output = playAuction(input);
    for (const sale of output.sales) {
      const winner = seated[sale.bidder]!;
      winner.bidder = withNeed(winner.bidder, winner.bidder.needWh - sale.wh);
      unsoldWh -= sale.wh;
    }
    waiting.push(...called.reverse().filter((bid) => bid.bidder.needWh > 0));
    if (output.sales.length === 0) break;

    lotsLeft -= output.sales.length;
    played.batches.push({ input, bids: seated.map((bid) => bid.order) });
    played.outputs.push(output);
  }
  return played;
}

/** Takes the next bids that can meet the reserve off the line, and seats all but the seller's. */
function callBids(waiting: Bid[], offer: Offer): { called: Bid[]; seated: Bid[] } {
  const called: Bid[] = [];
  const seated: Bid[] = [];
  while (seated.length < MAX_BIDDERS) {
    const next = waiting.at(-1);
    if (!next || next.bidder.limitMicros < offer.whole.reserveMicros) break;
    called.push(waiting.pop()!);
    if (next.bidder.id !== offer.seller) seated.push(next);
  }
  return { called, seated };
}

/**
 * Cuts lots to the needs of the first bidders, which makes the fewest trades. The last lot takes
 * all that is left, so that each batch uses up either the offer or a bid, whoever wins.
 */
function cutLots(whole: Lot, unsoldWh: Wh, bidders: readonly Bidder[], most: number): Lot[] {
  const count = Math.min(most, bidders.length);
  const lots: Lot[] = [];
  let uncutWh = unsoldWh;
  while (lots.length < count && uncutWh > 0) {
    const isLast = lots.length === count - 1;
    const wh = isLast ? uncutWh : Math.min(uncutWh, bidders[lots.length]!.needWh);
    lots.push({ ...whole, wh });
    uncutWh -= wh;
  }
  return lots;
}

/** An offer's sales as trades, with those to one bid at one price merged. */
function tradesOf(auctions: OfferAuctions, outputs: readonly AuctionOutput[]): Trade[] {
  const { slot, offer, feeMicros, batches } = auctions;
  const trades = new Map<string, Trade>();
  outputs.forEach(({ sales }, batch) => {
    for (const sale of sales) {
      const bid = batches[batch]!.bids[sale.bidder]!;
      const priceMicros = sale.priceMicros - feeMicros;
      const key = `${bid}@${priceMicros}`;
      const wh = (trades.get(key)?.wh ?? 0) + sale.wh;
      trades.set(key, { slot, offer, bid, wh, priceMicros });
    }
  });
  return [...trades.values()];
}
