import type { Leg, Side } from "../../server/client/orders.ts";
import type { PriceMicros, Wh } from "../../server/core/units.ts";
import type { SlotRange } from "../ui/slot-range.tsx";

/** An amount of energy over a stretch of the day, as equal legs that add up to it exactly. */
export function spreadLegs(side: Side, range: SlotRange, wh: Wh, limitMicros: PriceMicros): Leg[] {
  const slots = range.until - range.from;
  return Array.from({ length: slots }, (_, index) => ({
    slot: range.from + index,
    side,
    wh: Math.floor(wh / slots) + (index < wh % slots ? 1 : 0),
    limitMicros,
  })).filter((leg) => leg.wh > 0);
}
