// The TypeScript side of contracts/libraries/Lines.sol.
import type { Micros, Wh } from "../../../core/units.ts";
import type { MemberNumber } from "../../../mechanisms/markets/market.ts";
import { joinHex, packField, unpackRecords } from "./fields.ts";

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
