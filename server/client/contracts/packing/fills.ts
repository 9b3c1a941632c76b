// The TypeScript side of contracts/libraries/Fills.sol.
import type { Fill } from "../../orders.ts";
import { joinHex, packField, unpackRecords } from "./fields.ts";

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
