// Turns a book's legs into the engine's terms. With S on offer and D bid for in a slot:
//
//   step = ⌈(first ask − reserve) / (R − 1)⌉, so the ask reaches the reserve in the last round
//   Δ = ⌈p·(limit − opening bid) / (2·Σ T/F)⌉, summed over the first half of the rounds
//   p = D/S, held between 1/4 and 4
//
// Where D = S, bid and ask each cover half of their way in half of the rounds, and meet there.
import { MAX_PRICE_MICROS, costNanos, sum } from "../../../core/units.ts";
import type { PriceMicros, Wh } from "../../../core/units.ts";
import type { Book, MemberNumber } from "../market.ts";
import type { PlacedLeg } from "../placed-legs.ts";
import { MAX_STEP_MICROS } from "./auction.ts";
import type { Bidder, Lot } from "./auction.ts";
import { patience } from "./bidding.ts";
import type { AuctionSettings } from "./settings.ts";
import { slotSeed, ticketOf } from "./tickets.ts";

export interface Offer {
  order: number;
  seller: MemberNumber;
  /** The whole offer, as if it were one lot. */
  whole: Lot;
}

export interface Bid {
  order: number;
  /** Its id is the member's number, so more orders are no more tickets in the draw. */
  bidder: Bidder;
}

/** What can trade in one slot. Prices include the fee. */
export interface SlotBook {
  slot: number;
  seed: number;
  openingBidMicros: PriceMicros;
  /** The lowest reserve first, then by ticket. */
  offers: Offer[];
  /** The highest limit first, then by ticket. */
  bids: Bid[];
}

/** p counts in sixty-fourths. */
const BALANCED = 64;

/** With late entry, the last bidder has joined after one part in this many of the rounds. */
const ENTRY_PARTS = 5;

/** A bidder for `needWh`, with the funds that the chain reserved for that much at its limit. */
export function withNeed(bidder: Omit<Bidder, "needWh" | "fundsNanos">, needWh: Wh): Bidder {
  const { id, limitMicros, sensitivityMicros, joinRound, leaveRound } = bidder;
  const fundsNanos = costNanos(needWh, Math.max(0, limitMicros));
  return { id, needWh, limitMicros, fundsNanos, sensitivityMicros, joinRound, leaveRound };
}

export function slotBookOf(
  book: Book,
  slot: number,
  legs: PlacedLeg[],
  { rounds, lateEntry }: AuctionSettings,
): SlotBook {
  const { importMicros, exportMicros, tradeFeeMicros } = book.tariff;
  const seed = slotSeed(book.seed, slot);
  const openingBidMicros = exportMicros[slot]! + tradeFeeMicros;
  const askMicros = Math.min(importMicros[slot]! + tradeFeeMicros, MAX_PRICE_MICROS);

  const selling: PlacedLeg[] = [];
  const buying: PlacedLeg[] = [];
  for (const leg of legs) {
    if (leg.side === "bid") {
      leg.limitMicros = Math.min(leg.limitMicros, askMicros);
      if (leg.limitMicros >= openingBidMicros) buying.push(leg);
    } else {
      leg.limitMicros = Math.max(leg.limitMicros + tradeFeeMicros, openingBidMicros);
      if (leg.limitMicros <= askMicros) selling.push(leg);
    }
  }
  if (selling.length === 0 || buying.length === 0) {
    return { slot, seed, openingBidMicros, offers: [], bids: [] };
  }

  const byTicket = (a: PlacedLeg, b: PlacedLeg): number =>
    ticketOf(seed, b.member) - ticketOf(seed, a.member) || a.order - b.order;
  selling.sort((a, b) => a.limitMicros - b.limitMicros || byTicket(a, b));
  buying.sort((a, b) => b.limitMicros - a.limitMicros || byTicket(a, b));

  const offers = selling.map(({ order, member, wh, limitMicros }): Offer => {
    const stepMicros = Math.ceil((askMicros - limitMicros) / (rounds - 1));
    const whole = { wh, askMicros, stepMicros, reserveMicros: limitMicros };
    return { order, seller: member, whole };
  });
  const pressure = pressureOf(buying, selling);
  const divisor = 2 * halfwayRise(rounds) * BALANCED;
  const largestWh = buying.reduce((most, leg) => Math.max(most, leg.wh), 0);
  const bids = buying.map(({ order, member, wh, limitMicros }): Bid => {
    const sensitivity = Math.ceil((pressure * (limitMicros - openingBidMicros)) / divisor);
    const sensitivityMicros = Math.min(sensitivity, MAX_STEP_MICROS);
    const delay = Math.floor((rounds * (largestWh - wh)) / (ENTRY_PARTS * largestWh));
    const joinRound = lateEntry ? 1 + delay : 1;
    const terms = { id: member, limitMicros, sensitivityMicros, joinRound, leaveRound: rounds };
    return { order, bidder: withNeed(terms, wh) };
  });
  return { slot, seed, openingBidMicros, offers, bids };
}

function pressureOf(buying: readonly PlacedLeg[], selling: readonly PlacedLeg[]): number {
  const demandWh = sum(buying.map((leg) => leg.wh));
  const supplyWh = sum(selling.map((leg) => leg.wh));
  const pressure = Math.floor((BALANCED * demandWh) / supplyWh);
  return Math.min(Math.max(pressure, BALANCED / 4), BALANCED * 4);
}

/** Σ T/F over the first half of the rounds. It is exact, since each F is a power of two. */
function halfwayRise(rounds: number): number {
  let rise = 0;
  for (let round = 1; round <= Math.ceil(rounds / 2); round++) {
    rise += (round - 1) / patience(round, rounds);
  }
  return rise;
}
