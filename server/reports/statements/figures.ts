// A bill in parts, as integers that can be added and subtracted.
import { ITEM_KEYS } from "../../core/statement.ts";
import type { Amounts, Item } from "../../core/statement.ts";
import { formatMoney, sumMoney } from "../../core/units.ts";
import type { Micros, Wh } from "../../core/units.ts";

export interface Figures {
  importWh: Wh;
  exportWh: Wh;
  items: Record<Item, { wh: Wh; micros: Micros }>;
  gridOnlyMicros: Micros;
  /** Given where the member has their own supplier. */
  supplierBillMicros?: Micros;
}

function byItem<T>(valueOf: (item: Item) => T): Record<Item, T> {
  return Object.fromEntries(ITEM_KEYS.map((item) => [item, valueOf(item)])) as Record<Item, T>;
}

export function noFigures(): Figures {
  const items = byItem(() => ({ wh: 0, micros: 0n }));
  return { importWh: 0, exportWh: 0, items, gridOnlyMicros: 0n };
}

/** Adds to `total` in place, or with a `sign` of -1, takes away. */
export function addFigures(total: Figures, more: Figures, sign: 1 | -1 = 1): Figures {
  total.importWh += sign * more.importWh;
  total.exportWh += sign * more.exportWh;
  total.gridOnlyMicros += BigInt(sign) * more.gridOnlyMicros;
  if (more.supplierBillMicros !== undefined) {
    total.supplierBillMicros =
      (total.supplierBillMicros ?? 0n) + BigInt(sign) * more.supplierBillMicros;
  }
  for (const item of ITEM_KEYS) {
    total.items[item].wh += sign * more.items[item].wh;
    total.items[item].micros += BigInt(sign) * more.items[item].micros;
  }
  return total;
}

export function billOf({ items }: Figures, some: readonly Item[] = ITEM_KEYS): Micros {
  return sumMoney(some.map((item) => items[item].micros));
}

export function amountsOf(figures: Figures): Amounts {
  const { importWh, exportWh, items, gridOnlyMicros, supplierBillMicros } = figures;
  const bill = billOf(figures);
  const controlMicros = billOf(figures, ["controlBought", "controlSold"]);
  const isSteered =
    controlMicros !== 0n || items.controlBought.wh !== 0 || items.controlSold.wh !== 0;
  return {
    importWh,
    exportWh,
    items: byItem((item) => ({ wh: items[item].wh, amount: formatMoney(items[item].micros) })),
    bill: formatMoney(bill),
    ...(supplierBillMicros !== undefined && { supplierBill: formatMoney(supplierBillMicros) }),
    ...(isSteered && { controlEarned: formatMoney(-controlMicros) }),
    gridOnly: formatMoney(gridOnlyMicros),
    saving: formatMoney(gridOnlyMicros - bill - (supplierBillMicros ?? 0n)),
  };
}
