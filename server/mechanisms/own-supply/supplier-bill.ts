// What a member's own supplier will charge. It is an estimate: the supplier bills it, by its own books.
//
//   supplierBill = (import − in)·importPrice + in·network − (export − out)·exportPrice
import { priceAt } from "../../core/own-supply.ts";
import { costNanos, microsUp } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";
import type { SharedEnergy } from "./bill-own-day.ts";
import type { OwnDay } from "./pool.ts";

/** Without `shared`, the bill of a member who is in no community. */
export function supplierBill({ flows, prices }: OwnDay, shared?: SharedEnergy): Micros {
  let nanos = 0n;
  flows.import.meteredWh.forEach((drawn, slot) => {
    const [received, given] = [shared?.inWh[slot] ?? 0, shared?.outWh[slot] ?? 0];
    nanos +=
      costNanos((drawn ?? 0) - received, priceAt(prices.importMicros, slot)) +
      costNanos(received, priceAt(prices.networkMicros, slot)) -
      costNanos((flows.export.meteredWh[slot] ?? 0) - given, priceAt(prices.exportMicros, slot));
  });
  return microsUp(nanos);
}
