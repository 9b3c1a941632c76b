// The TypeScript side of Legs.sol, Fills.sol, Lines.sol and Records.sol in contracts/libraries/.
import { SIDES } from "../../mechanisms/markets/market.ts";
import type { Leg, MemberNumber } from "../../mechanisms/markets/market.ts";
import type { Line, SignedLine } from "../lines.ts";
import type { Fill } from "../orders.ts";
import { packRecords, unpackRecords } from "./fields.ts";

interface Placed {
  member: MemberNumber;
  /** The wallet's nonce, or zero if the orchestrator ordered. */
  nonce: number;
  legs: Leg[];
}

interface Filled {
  order: number;
  fills: Fill[];
  /** The seller's, in an auction. Otherwise `0x`. */
  signature: string;
}

export function packLegs(legs: readonly Leg[]): string {
  return packRecords(legs, 11, (fields, leg) => {
    fields.unsigned(leg.slot, 2);
    fields.unsigned(SIDES.indexOf(leg.side), 1);
    fields.unsigned(leg.wh, 4);
    fields.signed(leg.limitMicros, 4);
  });
}

export function unpackLegs(packed: string): Leg[] {
  return unpackRecords(packed, (fields) => ({
    slot: fields.unsigned(2),
    side: SIDES[fields.unsigned(1)]!,
    wh: fields.unsigned(4),
    limitMicros: fields.int32(),
  }));
}

export function packFills(fills: readonly Fill[]): string {
  return packRecords(fills, 14, (fields, fill) => {
    fields.unsigned(fill.slot, 2);
    fields.unsigned(fill.otherOrder, 4);
    fields.unsigned(fill.wh, 4);
    fields.signed(fill.priceMicros, 4);
  });
}

export function unpackFills(packed: string): Fill[] {
  return unpackRecords(packed, (fields) => ({
    slot: fields.unsigned(2),
    otherOrder: fields.unsigned(4),
    wh: fields.unsigned(4),
    priceMicros: fields.int32(),
  }));
}

export function packLines(lines: readonly Line[]): string {
  return packRecords(lines, 64, (fields, line) => {
    fields.unsigned(line.member, 4);
    fields.unsigned(line.importWh, 5);
    fields.unsigned(line.exportWh, 5);
    fields.unsigned(line.missingSlots, 2);
    fields.signed(line.ceilingMicros, 8);
    fields.signed(line.billMicros, 8);
    fields.hex(line.commitment, 32);
  });
}

export function packSignedLines(lines: readonly SignedLine[]): {
  lines: string;
  signatures: string;
} {
  const signatures = packRecords(lines, 64, (fields, line) => fields.hex(line.signature, 64));
  return { lines: packLines(lines), signatures };
}

export function unpackLines(packed: string): Line[] {
  return unpackRecords(packed, (fields) => ({
    member: fields.unsigned(4),
    importWh: fields.unsigned(5),
    exportWh: fields.unsigned(5),
    missingSlots: fields.unsigned(2),
    ceilingMicros: fields.int64(),
    billMicros: fields.int64(),
    commitment: fields.hex(32),
  }));
}

export function unpackSignatures(packed: string): string[] {
  return unpackRecords(packed, (fields) => fields.hex(64));
}

export function unpackPlaced(packed: string): Placed[] {
  return unpackRecords(packed, (fields) => ({
    member: fields.unsigned(3),
    nonce: fields.unsigned(3),
    legs: unpackLegs(fields.hex(fields.unsigned(2))),
  }));
}

export function unpackFilled(packed: string): Filled[] {
  return unpackRecords(packed, (fields) => {
    const order = fields.unsigned(4);
    const fillsBytes = fields.unsigned(4);
    const signatureBytes = fields.unsigned(1);
    const fills = unpackFills(fields.hex(fillsBytes));
    return { order, fills, signature: fields.hex(signatureBytes) };
  });
}

/** The member of each entry in a page's list of sales. */
export function unpackSellers(packed: string): MemberNumber[] {
  return unpackRecords(packed, (fields) => [fields.unsigned(3), fields.unsigned(6)][0]!);
}
