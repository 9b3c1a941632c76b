// The TypeScript side of contracts/libraries/Fills.sol.
import type { PriceMicros, Wh } from "../../../core/units.ts";
import type { Trade } from "../../../mechanisms/markets/market.ts";
import { joinHex, packField, unpackRecords } from "./fields.ts";

/** A trade as one of its two orders sees it. */
export interface Fill {
  slot: number;
  otherOrder: number;
  wh: Wh;
  priceMicros: PriceMicros;
}

/** Each order's fills, in the one sequence that signers and auditors also arrive at. */
export function fillsByOrder(trades: readonly Trade[]): Map<number, Fill[]> {
  const fills = new Map<number, Fill[]>();
  for (const { slot, offer, bid, wh, priceMicros } of trades) {
    for (const [order, otherOrder] of [
      [offer, bid],
      [bid, offer],
    ] as const) {
      if (!fills.has(order)) fills.set(order, []);
      fills.get(order)!.push({ slot, otherOrder, wh, priceMicros });
    }
  }
  for (const list of fills.values()) list.sort(compareFills);
  return fills;
}

export function compareFills(a: Fill, b: Fill): number {
  return (
    a.slot - b.slot || a.otherOrder - b.otherOrder || a.priceMicros - b.priceMicros || a.wh - b.wh
  );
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
