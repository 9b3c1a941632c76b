// The TypeScript side of contracts/libraries/Legs.sol.
import { SIDES } from "../../../mechanisms/markets/market.ts";
import type { Leg } from "../../../mechanisms/markets/market.ts";
import { joinHex, packField, unpackRecords } from "./fields.ts";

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
