import type { DaySpan } from "./calendar.ts";
import { costNanos, microsUp } from "./units.ts";
import type { Micros, Nanos, PriceMicros, Wh } from "./units.ts";

/** The supplier's prices and the platform's fees for one day. Any price may be negative. */
export interface DayTariff extends DaySpan {
  importMicros: readonly PriceMicros[];
  exportMicros: readonly PriceMicros[];
  /** What each kWh of the community's planned grid load in a slot adds to its import price. */
  slopeMicros: PriceMicros;
  /** Per kWh that the sharing rule moves between members. */
  sharingFeeMicros: PriceMicros;
  /** Per kWh traded ahead. The buyer pays it on top of the price. */
  tradeFeeMicros: PriceMicros;
}

/** A member's net energy in each slot of a day. A missing reading is null, never zero. */
export type NetReadings = readonly (Wh | null)[];

/** What the supplier charges for `net` in a slot. */
export function supplierNanos(tariff: DayTariff, slot: number, net: Wh): Nanos {
  return costNanos(net, (net > 0 ? tariff.importMicros : tariff.exportMicros)[slot]!);
}

/**
 * A day's bill without the community, rounded up. Rounding up means that the members' ceilings
 * always leave room for the community's own bill.
 */
export function plainBill(tariff: DayTariff, readings: NetReadings): Micros {
  let nanos = 0n;
  readings.forEach((net, slot) => {
    if (net !== null) nanos += supplierNanos(tariff, slot, net);
  });
  return microsUp(nanos);
}

/** The tariff once a market has planned the community's grid load: base + slope × load. */
export function withGridLoad(tariff: DayTariff, gridLoadWh: readonly Wh[]): DayTariff {
  if (gridLoadWh.length === 0) return tariff;
  const importMicros = tariff.importMicros.map((base, slot) => {
    return base + Number(costNanos(gridLoadWh[slot]!, tariff.slopeMicros) / 1000n);
  });
  return { ...tariff, importMicros };
}
