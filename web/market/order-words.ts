import { SIDES } from "../../server/client/orders.ts";
import type { Leg } from "../../server/client/orders.ts";
import type { Day } from "../../server/core/calendar.ts";
import { sum } from "../../server/core/units.ts";
import type { PriceMicros } from "../../server/core/units.ts";
import type { OrderInfo } from "../../server/http/api/market.ts";
import { t } from "../text/language.ts";
import type { Locale } from "../text/locale.ts";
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
    return t(`order.line.${side}`, { energy, when, price: priceRange(locale, limits) });
  });
}

export function orderStatus({ status, tradedWh }: OrderInfo): Term {
  if (status === "open") return { label: t("order.status.open"), tone: "info" };
  if (status === "cancelled") return { label: t("order.status.cancelled"), tone: "neutral" };
  if (status === "closed") return { label: t("order.status.closed"), tone: "neutral" };
  return tradedWh > 0
    ? { label: t("order.status.traded", { energy: kwh(tradedWh) }), tone: "good" }
    : { label: t("order.status.unmatched"), tone: "neutral" };
}
