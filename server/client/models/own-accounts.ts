// What a day means for each member who has their own supplier, apart from the community's bill.
import { netOf } from "../../core/own-supply.ts";
import { sum } from "../../core/units.ts";
import type { Micros, Wh } from "../../core/units.ts";
import { sharedEnergy } from "../../mechanisms/own-supply/bill-own-day.ts";
import type { SharedEnergy } from "../../mechanisms/own-supply/bill-own-day.ts";
import type { OwnDay } from "../../mechanisms/own-supply/pool.ts";
import { supplierBill } from "../../mechanisms/own-supply/supplier-bill.ts";
import type { OwnTerms } from "../../mechanisms/own-supply/terms.ts";
import { ownTotals } from "./own-supply.ts";

export { supplierBill };

export interface OwnTotals {
  importWh: Wh;
  exportWh: Wh;
  /** Slots without a reading. */
  missingSlots: number;
  /** Slots that are billed on a value which a later report will correct. */
  provisionalSlots: number;
  sharedInWh: Wh;
  sharedOutWh: Wh;
  /** An estimate. */
  supplierBillMicros: Micros;
  gridOnlyMicros: Micros;
}

export interface OwnAccount {
  day: OwnDay;
  shared: SharedEnergy;
  totals: OwnTotals;
}

/** @param days All the members of the day, since the key depends on them all. */
export function ownAccounts(terms: OwnTerms, days: readonly OwnDay[]): OwnAccount[] {
  return sharedEnergy(terms, days).map((shared, member) => {
    const day = days[member]!;
    const { importWh, exportWh, missingSlots: openSlots } = ownTotals(day);
    const missingSlots = netOf(day.flows).filter((net) => net === null).length;
    const totals = {
      importWh,
      exportWh,
      missingSlots,
      provisionalSlots: openSlots - missingSlots,
      sharedInWh: sum(shared.inWh),
      sharedOutWh: sum(shared.outWh),
      supplierBillMicros: supplierBill(day, shared),
      gridOnlyMicros: supplierBill(day),
    };
    return { day, shared, totals };
  });
}
