// Algorithm 1 of Siozios and Siskos. In each round, a bidder scores four prices and takes the best:
//
//   higher = bid + ⌈T·Δ / F(r)⌉    no = bid    lower = bid − ⌈T·Δ / F(r)⌉    yes = the ask
//   V(price) = (price·won + fallback·(need − won)) · funds
//
// T counts the rounds in which the bidder was outbid. `won` is the supply that better bids leave. The
// fallback is the next round's ask while some supply will be left at it, and otherwise the bidder's
// limit. Funds, need and fallback are the same in all four scores, so the lowest V is the highest
// saving, won·(fallback − price). That is exact up to 2^53, and rounds alike on every engine beyond.
import type { PriceMicros, Wh } from "../../../core/units.ts";
import { clamp } from "../../clamp.ts";
import type { Bidder, Lot } from "./auction.ts";
import { patience } from "./bidding.ts";
import { ticketOf } from "./tickets.ts";

type Strategy = "yes" | "no" | "higher" | "lower";

interface Game {
  rounds: number;
  seed: number;
  /** All that is on offer at one reserve. */
  supply: Lot;
  bidders: readonly Bidder[];
  /** Whether a bidder who is outbid at their limit leaves. */
  mayLeave: boolean;
}

/** What a bidder weighs in one round. */
interface Position {
  bidMicros: PriceMicros;
  stepMicros: PriceMicros;
  askMicros: PriceMicros;
  reserveMicros: PriceMicros;
  limitMicros: PriceMicros;
  fallbackMicros: PriceMicros;
  wonAt(priceMicros: PriceMicros): Wh;
}

interface Choice {
  strategy: Strategy;
  priceMicros: PriceMicros;
  savingNanos: number;
}

interface Player {
  bidder: Bidder;
  ticket: number;
  bidMicros: PriceMicros;
  waited: number;
  hasLeft: boolean;
}

/** The strategy with the lowest score. No bid goes below the reserve, or above the ask or the limit. */
export function chooseStrategy(position: Position): Choice {
  const { bidMicros, stepMicros, askMicros, limitMicros, fallbackMicros } = position;
  let best: Choice | undefined;
  const consider = (strategy: Strategy, priceMicros: PriceMicros): void => {
    if (priceMicros > limitMicros || priceMicros === best?.priceMicros) return;
    const savingNanos = position.wonAt(priceMicros) * (fallbackMicros - priceMicros);
    if (!best || savingNanos > best.savingNanos) best = { strategy, priceMicros, savingNanos };
  };
  // Of equal scores the first stays, so a bidder who is outbid at every price goes on raising.
  consider("higher", Math.min(bidMicros + stepMicros, askMicros, limitMicros));
  consider("no", bidMicros);
  consider("lower", Math.max(bidMicros - stepMicros, position.reserveMicros));
  consider("yes", askMicros);
  return best!;
}

/**
 * Each bidder's last bid, or undefined if they left. All answer the bids of the round before, so
 * their place in the list does not count. A bid that has met the ask is final.
 */
export function playGame(game: Game): (PriceMicros | undefined)[] {
  const { rounds, supply } = game;
  const { reserveMicros } = supply;
  const askIn = (round: number): PriceMicros =>
    Math.max(reserveMicros, supply.askMicros - (round - 1) * supply.stepMicros);
  const players = game.bidders.map((bidder): Player => {
    const ticket = ticketOf(game.seed, bidder.id);
    return { bidder, ticket, bidMicros: reserveMicros, waited: 0, hasLeft: false };
  });
  const lastEntry = players.reduce((last, { bidder }) => Math.max(last, bidder.joinRound), 1);

  let ranked: Player[] = [];
  for (let round = 1; round <= rounds; round++) {
    const joining = players.filter(({ bidder }) => bidder.joinRound === round);
    ranked = [...ranked.filter((player) => !player.hasLeft), ...joining].sort(byRank);
    const demandAbove = demandIn(ranked);
    const askMicros = askIn(round);
    if (demandAbove(askMicros, -1) >= supply.wh) break;
    const canWait = round < rounds && demandAbove(askIn(round + 1), -1) < supply.wh;

    let isEquilibrium = round >= lastEntry;
    for (const player of ranked) {
      const { bidder, bidMicros, ticket } = player;
      if (bidMicros >= askMicros) continue;
      const { needWh, limitMicros, sensitivityMicros } = bidder;
      const wonAt = (price: PriceMicros): Wh => {
        const rivalsWh = demandAbove(price, ticket) - (price < bidMicros ? needWh : 0);
        return clamp(supply.wh - rivalsWh, 0, needWh);
      };
      const wonWh = wonAt(bidMicros);
      if (wonWh < needWh) player.waited += 1;
      player.hasLeft = game.mayLeave && wonWh === 0 && bidMicros === limitMicros;
      player.bidMicros = chooseStrategy({
        bidMicros,
        stepMicros: Math.ceil((player.waited * sensitivityMicros) / patience(round, rounds)),
        askMicros,
        reserveMicros,
        limitMicros,
        fallbackMicros: canWait ? Math.min(limitMicros, askIn(round + 1)) : limitMicros,
        wonAt,
      }).priceMicros;
      if (wonWh < needWh || bidMicros > reserveMicros) isEquilibrium = false;
    }
    if (isEquilibrium) break;
  }
  return players.map((player) => (player.hasLeft ? undefined : player.bidMicros));
}

function byRank(a: Player, b: Player): number {
  return b.bidMicros - a.bidMicros || b.ticket - a.ticket;
}

/** The need of all who outrank a price and ticket, by the bids as they stand now. */
function demandIn(ranked: readonly Player[]): (priceMicros: PriceMicros, ticket: number) => Wh {
  const bids = ranked.map((player) => player.bidMicros);
  const aheadWh = [0];
  for (const { bidder } of ranked) aheadWh.push(aheadWh.at(-1)! + bidder.needWh);
  return (priceMicros, ticket) => {
    let low = 0;
    for (let high = ranked.length; low < high;) {
      const middle = (low + high) >> 1;
      if ((bids[middle]! - priceMicros || ranked[middle]!.ticket - ticket) > 0) low = middle + 1;
      else high = middle;
    }
    return aheadWh[low]!;
  };
}
