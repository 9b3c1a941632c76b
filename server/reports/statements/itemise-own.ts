// A statement's items for a member with their own supplier, whose bill is for shared energy alone.
//
// Under `fixed-price`, energy received and energy given are at the community's prices. Under another
// rule they are at the member's own, each side bears half the fee, and the member's part of the saving
// is spread evenly over all the kWh that they shared.
import type { OwnAccount } from "../../client/models/own-accounts.ts";
import { priceAt } from "../../core/own-supply.ts";
import { costNanos, microsNearest, sumMoney } from "../../core/units.ts";
import type { Micros, PriceMicros, Wh } from "../../core/units.ts";
import { worthAt } from "../../mechanisms/own-supply/pool.ts";
import type { OwnTerms } from "../../mechanisms/own-supply/terms.ts";
import { noFigures } from "./figures.ts";
import type { Figures } from "./figures.ts";

export function itemiseOwnDay(
  terms: OwnTerms,
  { day, shared, totals }: OwnAccount,
  billMicros: Micros,
): Figures {
  const { importWh, exportWh, sharedInWh, sharedOutWh, gridOnlyMicros, supplierBillMicros } =
    totals;
  const { prices } = terms;
  const received = cost(shared.inWh, (slot) =>
    prices ? priceAt(prices.buyMicros, slot) : worthAt(day.prices, slot),
  );
  const given = cost(shared.outWh, (slot) =>
    priceAt(prices?.sellMicros ?? day.prices.exportMicros, slot),
  );
  const sharedWh = sharedInWh + sharedOutWh;
  const fee = prices ? 0n : microsNearest(costNanos(sharedWh, terms.feeMicros) / 2n);

  // A key may pass over a member whose Shapley value still earns them a part of the saving.
  const [inward, both] = sharedWh > 0 ? [sharedInWh, sharedWh] : [Number(importWh >= exportWh), 1];
  const saving = received - given + fee - billMicros;
  const forReceived = received - (saving * BigInt(inward)) / BigInt(both);
  const { items } = noFigures();
  items.fromNeighbours = { wh: sharedInWh, micros: forReceived };
  items.toNeighbours = { wh: sharedOutWh, micros: billMicros - fee - forReceived };
  items.fees = { wh: fee === 0n ? 0 : sharedWh, micros: fee };
  return { importWh, exportWh, items, gridOnlyMicros, supplierBillMicros };
}

function cost(energies: readonly Wh[], priceIn: (slot: number) => PriceMicros): Micros {
  return microsNearest(sumMoney(energies.map((wh, slot) => costNanos(wh, priceIn(slot)))));
}
