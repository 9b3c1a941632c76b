// The most that the community may bill a member for a day. A meter key works it out from its own
// member's day alone, so it has to hold whatever the others did.
import { priceAt } from "../../core/own-supply.ts";
import { costNanos, microsUp } from "../../core/units.ts";
import type { Micros, Nanos, PriceMicros } from "../../core/units.ts";
import { eligibleAt, reportedAt, worthAt } from "./pool.ts";
import type { OwnDay } from "./pool.ts";
import type { OwnTerms } from "./terms.ts";

const STEPS_IN_REFERENCE = 4;
const LEAST_STEP_MICROS: PriceMicros = 10_000;

export function ceilingOf(terms: OwnTerms, day: OwnDay): Micros {
  let nanos = 0n;
  for (let slot = 0; slot < terms.slots; slot++) nanos += ceilingInSlot(terms, day, slot);
  return microsUp(nanos);
}

function ceilingInSlot(terms: OwnTerms, { flows, prices }: OwnDay, slot: number): Nanos {
  const [drawn, fed] = [eligibleAt(flows.import, slot), eligibleAt(flows.export, slot)];
  if (terms.prices) {
    const buy = priceAt(terms.prices.buyMicros, slot);
    const sell = priceAt(terms.prices.sellMicros, slot);
    return terms.allocation === "reported"
      ? costNanos(reportedAt(flows.import, slot), buy) -
          costNanos(reportedAt(flows.export, slot), sell)
      : costNanos(drawn, Math.max(buy, 0)) + costNanos(fed, Math.max(-sell, 0));
  }
  // Only merit order never shares at a loss. Under another key, a producer may bear part of one.
  const sell = priceAt(prices.exportMicros, slot);
  const mayPayToExport = sell < 0 || terms.allocation !== "merit-order";
  return (
    costNanos(drawn, disguised(worthAt(prices, slot), terms)) +
    costNanos(fed, mayPayToExport ? disguised(-sell, terms) : 0)
  );
}

/**
 * Ceiling and day totals are public, so a ceiling at the member's own price would give that price away.
 * This is the reference price instead, or for a dearer member the next quarter of it above their own.
 */
function disguised(priceMicros: PriceMicros, { referenceMicros }: OwnTerms): PriceMicros {
  const step = Math.max(Math.ceil(referenceMicros / STEPS_IN_REFERENCE), LEAST_STEP_MICROS);
  const base = Math.max(referenceMicros, 0);
  return base + step * Math.max(0, Math.ceil((priceMicros - base) / step));
}
