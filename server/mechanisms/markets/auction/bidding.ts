// One seller's ascending auctions, after Siozios and Siskos. In round r of R:
//
//   bid = min(ceiling, bid + ⌈T·Δ / F(r)⌉)    T = r − the round in which the bidder joined
//   ask = max(reserve, first ask − (r − 1)·step)
//   F(r) = 16 / 2^⌊5(r − 1) / R⌋
//   ceiling = min(limit, ⌊funds / min(need, largest lot)⌋)
//
// Then each unsold lot in turn goes to the best bid, if that meets its ask. The winner's need,
// funds and ceiling fall before the next lot is called, so simultaneous lots cannot overdraw them.
// Every value is a whole number below 2^53 or a bigint. hardware/rtl computes the same.
import { costNanos } from "../../../core/units.ts";
import type { Nanos, PriceMicros, Wh } from "../../../core/units.ts";
import type { AuctionInput, AuctionOutput, Bidder, Sale } from "./auction.ts";
import { ticketOf } from "./tickets.ts";

/** A bidder's state during an auction. */
interface Seat {
  bidder: Bidder;
  position: number;
  ticket: number;
  needWh: Wh;
  fundsNanos: Nanos;
  ceilingMicros: PriceMicros;
  bidMicros: PriceMicros;
}

/** F(r). Its inverse, the bidders' aggressiveness, doubles with each fifth of the rounds. */
export function patience(round: number, rounds: number): number {
  return 16 >> Math.floor((5 * (round - 1)) / rounds);
}

/** Plays an auction whose input is known to be in range. */
export function playAuction(input: AuctionInput): AuctionOutput {
  const { lots, rounds } = input;
  const largestLotWh = Math.max(0, ...lots.map((lot) => lot.wh));
  const seats = input.bidders.map((bidder, position): Seat => {
    const { id, needWh, fundsNanos, limitMicros } = bidder;
    const ticket = ticketOf(input.seed, id);
    const bidMicros = input.openingBidMicros;
    return { bidder, position, ticket, needWh, fundsNanos, ceilingMicros: limitMicros, bidMicros };
  });
  for (const seat of seats) setCeiling(seat, largestLotWh);

  const sales: Sale[] = [];
  const isSold = lots.map(() => false);
  let round = 0;
  while (round < rounds && sales.length < lots.length) {
    round += 1;
    let best = raiseBids(seats, round, patience(round, rounds));
    for (let lot = 0; lot < lots.length && best; lot++) {
      const { wh, askMicros, stepMicros, reserveMicros } = lots[lot]!;
      const ask = Math.max(reserveMicros, askMicros - (round - 1) * stepMicros);
      if (isSold[lot] || best.bidMicros < ask) continue;

      const wonWh = Math.min(wh, best.needWh);
      sales.push({ lot, bidder: best.position, wh: wonWh, priceMicros: best.bidMicros, round });
      isSold[lot] = true;
      best.needWh -= wonWh;
      // At a negative price the winner is paid, but cannot yet spend that money.
      best.fundsNanos -= costNanos(wonWh, Math.max(0, best.bidMicros));
      setCeiling(best, largestLotWh);
      best = bestBid(seats, round);
    }
  }
  return { sales: sales.sort((a, b) => a.lot - b.lot), rounds: round };
}

/** Sets the highest price at which the bidder can pay for any one lot, and holds the bid to it. */
function setCeiling(seat: Seat, largestLotWh: Wh): void {
  const atStakeWh = Math.min(seat.needWh, largestLotWh);
  if (atStakeWh === 0) return;
  const affordableMicros = Number(seat.fundsNanos / BigInt(atStakeWh));
  seat.ceilingMicros = Math.min(seat.bidder.limitMicros, affordableMicros);
  seat.bidMicros = Math.min(seat.bidMicros, seat.ceilingMicros);
}

/** Gives the best of the new bids. */
function raiseBids(seats: readonly Seat[], round: number, divisor: number): Seat | undefined {
  let best: Seat | undefined;
  for (const seat of seats) {
    if (!isBidding(seat, round)) continue;
    const waited = round - seat.bidder.joinRound;
    const raise = Math.ceil((waited * seat.bidder.sensitivityMicros) / divisor);
    seat.bidMicros = Math.min(seat.ceilingMicros, seat.bidMicros + raise);
    if (outbids(seat, best)) best = seat;
  }
  return best;
}

function bestBid(seats: readonly Seat[], round: number): Seat | undefined {
  let best: Seat | undefined;
  for (const seat of seats) {
    if (isBidding(seat, round) && outbids(seat, best)) best = seat;
  }
  return best;
}

function isBidding({ bidder, needWh }: Seat, round: number): boolean {
  return needWh > 0 && round >= bidder.joinRound && round <= bidder.leaveRound;
}

/** Tickets are equal only for equal ids, as of one member's two orders. Then the first stays. */
function outbids(seat: Seat, rival: Seat | undefined): boolean {
  if (!rival || seat.bidMicros > rival.bidMicros) return true;
  return seat.bidMicros === rival.bidMicros && seat.ticket > rival.ticket;
}
