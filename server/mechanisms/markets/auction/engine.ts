import { InputError } from "../../../core/errors.ts";
import { MAX_PRICE_MICROS, MAX_SLOT_WH } from "../../../core/units.ts";
import type { AuctionInput, AuctionOutput } from "./auction.ts";
import { MAX_BIDDERS, MAX_LOTS, MAX_ROUNDS, MAX_STEP_MICROS } from "./auction.ts";
import { playAuction } from "./bidding.ts";

/** Runs one auction. Every engine gives the same output, bit for bit. */
export interface AuctionEngine {
  /** Rejects with an `InputError` if the input is beyond the engine's capacity. */
  run(input: AuctionInput): Promise<AuctionOutput>;
  /** Given by an engine that holds a process or a device. */
  close?(): Promise<void>;
}

export const softwareEngine: AuctionEngine = {
  async run(input) {
    checkInput(input);
    return playAuction(input);
  },
};

const MAX_WORD = 2 ** 32 - 1;
const MAX_FUNDS_NANOS = 2n ** 64n - 1n;

/** Throws an `InputError` for anything that does not fit an engine's registers. */
export function checkInput(input: AuctionInput): void {
  checkRange("the number of lots", input.lots.length, 0, MAX_LOTS);
  checkRange("the number of bidders", input.bidders.length, 0, MAX_BIDDERS);
  checkRange("the number of rounds", input.rounds, 1, MAX_ROUNDS);
  checkRange("the seed", input.seed, 0, MAX_WORD);
  checkPrice("the opening bid", input.openingBidMicros);
  input.lots.forEach((lot, index) => {
    checkRange(`the energy of lot ${index}`, lot.wh, 1, MAX_SLOT_WH);
    checkPrice(`the reserve of lot ${index}`, lot.reserveMicros);
    checkRange(`the ask of lot ${index}`, lot.askMicros, lot.reserveMicros, MAX_PRICE_MICROS);
    checkRange(`the step of lot ${index}`, lot.stepMicros, 0, MAX_STEP_MICROS);
  });
  input.bidders.forEach((bidder, index) => {
    checkRange(`the id of bidder ${index}`, bidder.id, 0, MAX_WORD);
    checkRange(`the need of bidder ${index}`, bidder.needWh, 0, MAX_SLOT_WH);
    checkPrice(`the limit of bidder ${index}`, bidder.limitMicros);
    checkRange(`the sensitivity of bidder ${index}`, bidder.sensitivityMicros, 0, MAX_STEP_MICROS);
    checkRange(`the first round of bidder ${index}`, bidder.joinRound, 1, MAX_ROUNDS);
    checkRange(`the last round of bidder ${index}`, bidder.leaveRound, 1, MAX_ROUNDS);
    if (bidder.fundsNanos < 0n || bidder.fundsNanos > MAX_FUNDS_NANOS) {
      throw outOfRange(`the funds of bidder ${index}`, bidder.fundsNanos, 0, MAX_FUNDS_NANOS);
    }
  });
}

function checkPrice(what: string, price: number): void {
  checkRange(what, price, -MAX_PRICE_MICROS, MAX_PRICE_MICROS);
}

function checkRange(what: string, value: number, min: number, max: number): void {
  if (!Number.isInteger(value) || value < min || value > max) {
    throw outOfRange(what, value, min, max);
  }
}

function outOfRange(
  what: string,
  value: number | bigint,
  min: number,
  max: number | bigint,
): Error {
  return new InputError(
    `in one auction, ${what} must be a whole number from ${min} to ${max}, not ${value}`,
  );
}
