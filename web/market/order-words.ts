import { SIDES } from "../../server/client/orders.ts";
import type { Leg } from "../../server/client/orders.ts";
import type { Day } from "../../server/core/calendar.ts";
import { sum } from "../../server/core/units.ts";
import type { PriceMicros } from "../../server/core/units.ts";
import type { OrderInfo } from "../../server/http/api/market.ts";
import type { Locale } from "../text/locale.ts";
import { SIDE_NAMES } from "../text/terms.ts";
import type { Term } from "../text/terms.ts";
import { kwh } from "../text/words.ts";

/** Such as `€0.32`, or `€0.24–€0.32`. */
export function priceRange(locale: Locale, prices: readonly PriceMicros[]): string {
  const ends = [Math.min(...prices), Math.max(...prices)].map((price) => locale.price(price));
  return [...new Set(ends)].join("–");
}

/** An order in a line for each side that it has. An orchestrator's may have both. */
export function describeLegs(locale: Locale, day: Day, legs: readonly Leg[]): string[] {
  return SIDES.flatMap((side) => {
    const own = legs.filter((leg) => leg.side === side);
    if (own.length === 0) return [];
    const limits = own.map((leg) => leg.limitMicros);
    const energy = kwh(sum(own.map((leg) => leg.wh)));
    const when = locale.slots(day, own[0]!.slot, own.at(-1)!.slot);
    const price = `${side === "bid" ? "at most" : "at least"} ${priceRange(locale, limits)}`;
    return `${SIDE_NAMES[side]}: ${energy}, ${when}, ${price}`;
  });
}

export function orderStatus({ status, tradedWh }: OrderInfo): Term {
  if (status === "open") return { label: "Open", tone: "info" };
  if (status === "cancelled") return { label: "Cancelled", tone: "neutral" };
  if (status === "closed") return { label: "Not matched yet", tone: "neutral" };
  return tradedWh > 0
    ? { label: `Traded ${kwh(tradedWh)}`, tone: "good" }
    : { label: "No match", tone: "neutral" };
}
