import type { DayTariff } from "../../core/tariff.ts";
import type { PriceMicros } from "../../core/units.ts";

/**
 * A coalition with net energy X, whose members' deficits add up to D, pays
 *
 *   base·X + pooled·max(X, 0) + own·D.
 *
 * `own` is the sharing fee. Where sharing saves nothing, it is the whole gap between the tariffs.
 */
export interface SlotPrices {
  base: PriceMicros;
  pooled: PriceMicros;
  own: PriceMicros;
}

export function slotPricesOf(tariff: DayTariff): SlotPrices[] {
  return tariff.exportMicros.map((base, slot) => {
    const gap = tariff.importMicros[slot]! - base;
    const pooled = Math.max(0, gap - tariff.sharingFeeMicros);
    return { base, pooled, own: gap - pooled };
  });
}
