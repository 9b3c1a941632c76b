import { CommonwattError } from "../core/errors.ts";
import type { RefusalFacts } from "../core/errors.ts";

/** Gas by what it was spent on. `setup` takes in tariffs, and `settlement` the delivery of trades. */
export interface GasSpent {
  setup: number;
  orders: number;
  clearing: number;
  settlement: number;
}

export type ReadWord = (slot: bigint) => Promise<bigint>;

/** Reads, after a call, every word of its contract's storage that the call can have written. */
export type Footprint = (read: ReadWord) => Promise<void>;

/** A transaction that is ready for a key or a wallet to send. Without `to`, it creates a contract. */
export interface Call {
  to?: string;
  data?: string;
  value?: bigint;
  /** What its gas is counted as. By default, `setup`. */
  purpose?: keyof GasSpent;
  /** Where gas is free, spares the call its trial. If it then fails, it has used up a block. */
  untried?: boolean;
  /** Only for a call that moves no coin, and writes to no other contract. */
  footprint?: Footprint;
  /** Finds the contract's own reason in whatever a node or a wallet threw. */
  explain?(error: unknown): Reverted | undefined;
}

/** From this length on, a call's trial takes long enough to be worth sparing. */
const LARGE_HEX_DIGITS = 8000;

/** For a call that is all but sure to succeed. */
export function untriedIfLarge(call: Call): Call {
  return { ...call, untried: (call.data?.length ?? 0) >= LARGE_HEX_DIGITS };
}

/** A contract refused a call. The message says why, in plain words. */
export class Reverted extends CommonwattError {
  override name = "Reverted";
  /** The name of the Solidity error. */
  readonly error: string;

  /** The figures that the message names, for wording it in another language. */
  readonly facts: RefusalFacts | undefined;

  /** The number of the member whom it names. */
  readonly member: number | undefined;

  constructor(error: string, message: string, facts?: RefusalFacts, member?: number) {
    super(message);
    this.facts = facts;
    this.error = error;
    this.member = member;
  }
}
