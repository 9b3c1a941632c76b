// The TypeScript side of contracts/libraries/Records.sol.
import type { Leg, MemberNumber } from "../../../mechanisms/markets/market.ts";
import type { Fill } from "../../orders.ts";
import { unpackRecords } from "./fields.ts";
import { unpackFills } from "./fills.ts";
import { unpackLegs } from "./legs.ts";

export interface Placed {
  member: MemberNumber;
  /** The wallet's nonce, or zero if the orchestrator ordered. */
  nonce: number;
  legs: Leg[];
}

export interface Filled {
  order: number;
  fills: Fill[];
  /** The seller's, in an auction. Otherwise `0x`. */
  signature: string;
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
