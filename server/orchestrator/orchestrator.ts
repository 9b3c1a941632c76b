import type { Decision } from "../client/decisions.ts";
import type { BookId } from "../client/gates.ts";
import type { SaltedReadings } from "../client/readings.ts";
import type { Day } from "../core/calendar.ts";
import { CommonwattError } from "../core/errors.ts";
import type { Leg, MemberNumber } from "../mechanisms/markets/market.ts";

export interface DayRevision {
  day: Day;
  revision: number;
}

interface BookRevision extends BookId {
  revision: number;
}

export interface Attestation {
  readings: SaltedReadings;
  /** Null if the line on the chain already says just this. */
  signature: string | null;
}

export interface SettlementProposal extends DayRevision {
  /** The text of the evidence file. */
  evidence: string;
  /** Packed, all pages in a row. */
  lines: string;
  signatures: string;
  /** Whole numbers in decimal. */
  supplierMicros: string;
  feeMicros: string;
}

export interface ClearingProposal extends BookRevision {
  /** The text of the evidence file. With the chain, it determines the whole clearing. */
  evidence: string;
}

export interface AuctionCall extends BookRevision {
  /** Sellers who are left out of this attempt. */
  absent: MemberNumber[];
}

/**
 * A member's device, as the oracle sees it. Every argument and result is plain JSON, so it may be in
 * this process or far away. Neither side trusts the other: the device reads the chain for itself, and
 * the oracle checks each answer.
 */
export interface Orchestrator {
  /** Signs the member's readings and ceiling. Null if it has nothing to say about that day. */
  attest(call: DayRevision): Promise<Attestation | null>;
  /** Starts afresh on a book's negotiation. False if the member takes no part. */
  joinNegotiation(call: BookId): Promise<boolean>;
  answer(call: BookId & { question: unknown }): Promise<unknown>;
  /** Signs an order, for the member's `part` of the plan if there was a negotiation. */
  order(call: BookId & { part?: unknown }): Promise<{ legs: Leg[]; signature: string } | null>;
  /** Runs the member's own auctions, and signs each part of each order that sold, in the pages' order. */
  runAuctions(call: AuctionCall): Promise<{ order: number; signature: string }[]>;
  /** Replays the market, and signs the clearing that it arrives at. */
  endorseClearing(proposal: ClearingProposal): Promise<string>;
  /** Recomputes the bills, and signs them if they are right. */
  endorseSettlement(proposal: SettlementProposal): Promise<string>;
  /** Signs what its member has agreed to. Only asked where the contracts take decisions. */
  endorseDecision(decision: Decision): Promise<string>;
}

/** A device's memory of what it has signed, so that it never signs two versions of one thing. */
export interface SigningLog {
  /** Whether it holds all that the key has ever signed. */
  isComplete?: boolean;
  /** The digest signed for a subject, which names a contract, a kind of result, a day and a revision. */
  get(subject: string): string | undefined;
  /** Must be durable before it returns, if the memory is to outlast a restart. */
  set(subject: string, digest: string): unknown;
}

/** An orchestrator will not do what it was asked. The message says why. */
export class Refusal extends CommonwattError {
  override name = "Refusal";
}

/** It has signed something else under this revision. A higher one will do. */
export class RevisionUsed extends Refusal {
  override name = "RevisionUsed";
}

/** Notes that a digest is about to be signed. Throws if another was, for the same subject. */
export function claim(log: SigningLog, subject: string, digest: string): void {
  const signed = log.get(subject);
  if (signed === undefined) log.set(subject, digest);
  else if (signed !== digest) throw new RevisionUsed(`it has signed another ${subject}`);
}
