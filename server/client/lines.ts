// A settlement: one line for each member, under a header that a quorum signs.
import type { Day } from "../core/calendar.ts";
import type { Micros, Wh } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";

/** What a member's meter key signs for a day. */
export interface Attested {
  member: MemberNumber;
  importWh: Wh;
  exportWh: Wh;
  missingSlots: number;
  /** The plain tariff on what the member metered beyond their trades. */
  ceilingMicros: Micros;
  /** The salted hash of the readings. */
  commitment: string;
}

/** One member's part of a settlement. Their trades come on top of the bill and the ceiling alike. */
export interface Line extends Attested {
  billMicros: Micros;
}

export interface SignedLine extends Line {
  /** The meter key's, in compact form, or `CARRIED_OVER`. */
  signature: string;
}

export interface SettlementHeader {
  day: Day;
  revision: number;
  /** The revision begun before this one, or 0. */
  replaces: number;
  supplierMicros: Micros;
  feeMicros: Micros;
  evidenceHash: string;
  pageHashes: string[];
  pageTotalsMicros: Micros[];
}

export type Revision = Pick<SettlementHeader, "day" | "revision" | "replaces">;

/** Stands in for the signature of a line that was signed in an earlier revision. */
export const CARRIED_OVER = `0x${"00".repeat(64)}`;

export function attestsAs(one: Attested, other: Attested | undefined): boolean {
  return (
    one.member === other?.member &&
    one.importWh === other.importWh &&
    one.exportWh === other.exportWh &&
    one.missingSlots === other.missingSlots &&
    one.ceilingMicros === other.ceilingMicros &&
    one.commitment === other.commitment
  );
}
