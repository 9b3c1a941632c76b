import type { DayTariff } from "../../../core/tariff.ts";
import { kwhToWh, MAX_PRICE_MICROS, toPriceMicros } from "../../../core/units.ts";
import type { PriceMicros, Wh } from "../../../core/units.ts";
import type { MemberNumber } from "../market.ts";
import { clamp } from "../../clamp.ts";
import type { SlotPart } from "./game.ts";
import type { Plan } from "./messages.ts";
import type { Settings } from "./settings.ts";
import { exchangePrice, partsIn } from "./solve.ts";

/** A smaller flow is the iteration's noise, and no trade. */
export const TRADED_KWH = 1e-7;

/**
 * What is made public of an equilibrium: its prices and grid load, and nobody's quantities.
 * @param owners The member behind each part.
 */
export function planOf(
  tariff: DayTariff,
  settings: Settings,
  owners: readonly MemberNumber[],
  parts: readonly SlotPart[][],
): Plan {
  const sells = (part: SlotPart): boolean => part.sold > TRADED_KWH;
  const pricesMicros = tariff.importMicros.map((_, slot) => {
    const inSlot = partsIn(parts, slot);
    return inSlot.some(sells) ? priceMicrosOf(exchangePrice(inSlot)) : null;
  });

  const sellers = new Map<MemberNumber, (PriceMicros | null)[]>();
  for (const [index, member] of owners.entries()) {
    if (settings.lossPerKm === 0 || !parts[index]!.some(sells)) continue;
    const prices = parts[index]!.map((part, slot) => {
      return sellers.get(member)?.[slot] ?? (sells(part) ? priceMicrosOf(part.sellPrice) : null);
    });
    sellers.set(member, prices);
  }
  return {
    version: 1,
    pricesMicros,
    sellers: Array.from(sellers, ([member, pricesMicros]) => ({ member, pricesMicros })),
    gridLoadWh: publishedGridLoad(tariff, parts[0] ?? []),
  };
}

/** The grid load that one member's part states, in the form that is published. */
export function publishedGridLoad(tariff: DayTariff, parts: readonly SlotPart[]): Wh[] {
  return boundedGridLoad(
    tariff,
    parts.map((part) => kwhToWh(part.gridLoad)),
  );
}

/** Empty without a slope. Otherwise each slot's load, cut so that the import price stays in range. */
export function boundedGridLoad(tariff: DayTariff, gridLoadWh: readonly Wh[]): Wh[] {
  if (tariff.slopeMicros === 0) return [];
  return tariff.importMicros.map((base, slot) => {
    const mostWh = Math.floor(((MAX_PRICE_MICROS - base) * 1000) / tariff.slopeMicros);
    return clamp(gridLoadWh[slot] ?? 0, 0, mostWh);
  });
}

function priceMicrosOf(perKwh: number): PriceMicros {
  return clamp(toPriceMicros(perKwh), -MAX_PRICE_MICROS, MAX_PRICE_MICROS);
}
