import type { Nanos, PriceMicros, Wh } from "../../../core/units.ts";

/** What one auction holds. The Verilog core is built to the same sizes. */
export const MAX_LOTS = 50;
export const MAX_BIDDERS = 100;
export const MAX_ROUNDS = 255;

/** The largest step by which a price moves: from the lowest price to the highest. */
export const MAX_STEP_MICROS = 2 ** 32 - 1;

export interface Lot {
  wh: Wh;
  /** The ask in the first round. It falls by `stepMicros` a round, down to the reserve. */
  askMicros: PriceMicros;
  stepMicros: PriceMicros;
  reserveMicros: PriceMicros;
}

export interface Bidder {
  /** With the auction's seed, this decides ties. */
  id: number;
  needWh: Wh;
  limitMicros: PriceMicros;
  fundsNanos: Nanos;
  /** Δ, how fast the bid rises. */
  sensitivityMicros: PriceMicros;
  /** The first and last round in which the bidder takes part. Rounds count from 1. */
  joinRound: number;
  leaveRound: number;
}

/** One seller's lots, auctioned at once. Prices are what the buyer pays, any fee included. */
export interface AuctionInput {
  rounds: number;
  /** 32 bits. */
  seed: number;
  openingBidMicros: PriceMicros;
  lots: readonly Lot[];
  bidders: readonly Bidder[];
}

export interface Sale {
  /** Positions in the input's lists. */
  lot: number;
  bidder: number;
  /** The whole lot, or less if the winner needs less. */
  wh: Wh;
  priceMicros: PriceMicros;
  round: number;
}

export interface AuctionOutput {
  /** In the order of the lots. */
  sales: Sale[];
  /** How many were played. An auction ends early once every lot is sold. */
  rounds: number;
}
