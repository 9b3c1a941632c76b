// The TypeScript side of Legs.sol, Fills.sol, Lines.sol and Records.sol in contracts/libraries/.
import { CommonwattError } from "../../core/errors.ts";
import { SIDES } from "../../mechanisms/markets/market.ts";
import type { Leg, MemberNumber } from "../../mechanisms/markets/market.ts";
import type { Line, SignedLine } from "../lines.ts";
import type { Fill } from "../orders.ts";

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

/** A whole number as big-endian hex of a fixed width. Refuses one that does not fit. */
function packField(value: number | bigint, bytes: number, signed = false): string {
  const bits = bytes * 8;
  // Nearly every field is small and positive, and needs no BigInt.
  if (
    typeof value === "number" &&
    Number.isInteger(value) &&
    value >= 0 &&
    value < 2 ** Math.min(bits - 1, 31)
  ) {
    return value.toString(16).padStart(bytes * 2, "0");
  }
  const whole = BigInt(value);
  if ((signed ? BigInt.asIntN(bits, whole) : BigInt.asUintN(bits, whole)) !== whole) {
    throw new CommonwattError(`${whole} does not fit the ${bits} bits that the contracts give it`);
  }
  return BigInt.asUintN(bits, whole)
    .toString(16)
    .padStart(bytes * 2, "0");
}

/** Takes fields from the front of a record, in turn. */
interface FieldReader {
  hex(bytes: number): string;
  unsigned(bytes: number): number;
  signed(bytes: number): bigint;
}

/** Reads each record of `0x`-prefixed hex. `read` must take a whole record each time. */
function unpackRecords<T>(packed: string, read: (fields: FieldReader) => T): T[] {
  let position = 2;
  const hex = (bytes: number): string => {
    position += bytes * 2;
    if (position > packed.length) throw new CommonwattError("packed data ends inside a record");
    return `0x${packed.slice(position - bytes * 2, position)}`;
  };
  const fields: FieldReader = {
    hex,
    unsigned: (bytes) => Number(hex(bytes)),
    signed: (bytes) => BigInt.asIntN(bytes * 8, BigInt(hex(bytes))),
  };
  const records: T[] = [];
  while (position < packed.length) records.push(read(fields));
  return records;
}

function joinHex(parts: readonly string[]): string {
  return `0x${parts.map((part) => (part.startsWith("0x") ? part.slice(2) : part)).join("")}`;
}

export function packLegs(legs: readonly Leg[]): string {
  return joinHex(
    legs.flatMap((leg) => [
      packField(leg.slot, 2),
      packField(SIDES.indexOf(leg.side), 1),
      packField(leg.wh, 4),
      packField(leg.limitMicros, 4, true),
    ]),
  );
}

export function unpackLegs(packed: string): Leg[] {
  return unpackRecords(packed, (fields) => ({
    slot: fields.unsigned(2),
    side: SIDES[fields.unsigned(1)]!,
    wh: fields.unsigned(4),
    limitMicros: Number(fields.signed(4)),
  }));
}

export function packFills(fills: readonly Fill[]): string {
  return joinHex(
    fills.flatMap((fill) => [
      packField(fill.slot, 2),
      packField(fill.otherOrder, 4),
      packField(fill.wh, 4),
      packField(fill.priceMicros, 4, true),
    ]),
  );
}

export function unpackFills(packed: string): Fill[] {
  return unpackRecords(packed, (fields) => ({
    slot: fields.unsigned(2),
    otherOrder: fields.unsigned(4),
    wh: fields.unsigned(4),
    priceMicros: Number(fields.signed(4)),
  }));
}

export function packLines(lines: readonly Line[]): string {
  return joinHex(
    lines.flatMap((line) => [
      packField(line.member, 4),
      packField(line.importWh, 5),
      packField(line.exportWh, 5),
      packField(line.missingSlots, 2),
      packField(line.ceilingMicros, 8, true),
      packField(line.billMicros, 8, true),
      line.commitment,
    ]),
  );
}

export function packSignedLines(lines: readonly SignedLine[]): {
  lines: string;
  signatures: string;
} {
  return { lines: packLines(lines), signatures: joinHex(lines.map((line) => line.signature)) };
}

export function unpackLines(packed: string): Line[] {
  return unpackRecords(packed, (fields) => ({
    member: fields.unsigned(4),
    importWh: fields.unsigned(5),
    exportWh: fields.unsigned(5),
    missingSlots: fields.unsigned(2),
    ceilingMicros: fields.signed(8),
    billMicros: fields.signed(8),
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
