import { withGridLoad } from "../../core/tariff.ts";
import type { Wh } from "../../core/units.ts";
import type { Book, Clearing, Leg } from "./market.ts";

/** Every way in which a clearing goes beyond its orders or the tariff. Empty if it is sound. */
export function findBreaches(book: Omit<Book, "seed">, clearing: Clearing): string[] {
  const tariff = withGridLoad(book.tariff, clearing.gridLoadWh);
  const legs = new Map(
    book.orders.map((order) => [order.id, new Map(order.legs.map((leg) => [leg.slot, leg]))]),
  );
  const withinTariff = (slot: number, price: number): boolean =>
    price >= tariff.exportMicros[slot]! && price <= tariff.importMicros[slot]!;

  const breaches: string[] = [];
  const filled = new Map<Leg, Wh>();
  for (const { slot, offer, bid, wh, priceMicros } of clearing.trades) {
    const breach = (cause: string): void => {
      breaches.push(`the trade of order ${offer} to order ${bid} in slot ${slot} ${cause}`);
    };
    const offered = legs.get(offer)?.get(slot);
    const asked = legs.get(bid)?.get(slot);
    if (!offered || offered.side === "bid" || asked?.side !== "bid") {
      breach("has no open offer and bid behind it");
      continue;
    }
    if (!Number.isInteger(wh) || wh <= 0) breach("is not a positive number of Wh");
    if (!Number.isInteger(priceMicros)) breach("has a fractional price");
    if (!withinTariff(slot, priceMicros)) breach("is priced outside the tariff");
    if (priceMicros < offered.limitMicros) breach("is priced below the offer's limit");
    if (priceMicros + tariff.tradeFeeMicros > asked.limitMicros) breach("is above the bid's limit");
    for (const leg of [offered, asked]) {
      filled.set(leg, (filled.get(leg) ?? 0) + wh);
      if (filled.get(leg)! > leg.wh) breach(`overfills the ${leg.side}`);
    }
  }
  clearing.pricesMicros.forEach((price, slot) => {
    if (price !== null && !withinTariff(slot, price)) {
      breaches.push(`the exchange price of slot ${slot} lies outside the tariff`);
    }
  });
  return breaches;
}
