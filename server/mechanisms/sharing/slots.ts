import { supplierNanos } from "../../core/tariff.ts";
import type { DayTariff, NetReadings } from "../../core/tariff.ts";
import type { Nanos, PriceMicros, Wh } from "../../core/units.ts";

/** One slot of a day, across all members. */
export interface Slot {
  index: number;
  /** A missing reading takes no part in sharing, so here it stands as zero. */
  netWh: Wh[];
  deficitWh: Wh;
  surplusWh: Wh;
  /** What a shared kWh saves: the import price, less the export price and the fee. */
  spreadMicros: PriceMicros;
  /** The lesser of deficit and surplus, or zero where sharing would save nothing. */
  sharedWh: Wh;
}

function slotOf(tariff: DayTariff, index: number, netWh: Wh[]): Slot {
  let deficitWh = 0;
  let surplusWh = 0;
  for (const net of netWh) {
    if (net > 0) deficitWh += net;
    else surplusWh -= net;
  }
  const spreadMicros =
    tariff.importMicros[index]! - tariff.exportMicros[index]! - tariff.sharingFeeMicros;
  const sharedWh = spreadMicros > 0 ? Math.min(deficitWh, surplusWh) : 0;
  return { index, netWh, deficitWh, surplusWh, spreadMicros, sharedWh };
}

export function slotsOf(tariff: DayTariff, readings: readonly NetReadings[]): Slot[] {
  return Array.from({ length: tariff.slots }, (_, index) => {
    const netWh = readings.map((member) => member[index] ?? 0);
    return slotOf(tariff, index, netWh);
  });
}

/** What the supplier charges for the deficit that neighbours leave unmet. */
export function importNanos(tariff: DayTariff, slot: Slot): Nanos {
  return supplierNanos(tariff, slot.index, slot.deficitWh - slot.sharedWh);
}

/** What the supplier charges for the surplus that neighbours leave unused; mostly negative. */
export function exportNanos(tariff: DayTariff, slot: Slot): Nanos {
  return supplierNanos(tariff, slot.index, slot.sharedWh - slot.surplusWh);
}
