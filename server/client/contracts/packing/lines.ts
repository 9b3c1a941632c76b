// The TypeScript side of contracts/libraries/Lines.sol.
import type { Line, SignedLine } from "../../lines.ts";
import { joinHex, packField, unpackRecords } from "./fields.ts";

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
