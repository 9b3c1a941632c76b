// Communities on the public grid: each member keeps their own supplier, a key allocates the shared
// energy, and the community bills only that.
import type { Day } from "./calendar.ts";
import type { PriceMicros, Wh } from "./units.ts";

export const ALLOCATIONS = ["reported", "pro-rata", "static", "rounds", "merit-order"] as const;
export type Allocation = (typeof ALLOCATIONS)[number];

/** One direction of a member's day, summed over their points. Nothing in it is negative. */
export interface Flow {
  /** By slot. Null where a reading is missing, and zero while the member has no such point. */
  meteredWh: readonly (Wh | null)[];
  /** The metered energy that may be shared. Left out if all of it may. */
  eligibleWh?: readonly Wh[] | undefined;
  /** What the grid operator allocated, in whole Wh. Zero where the reading is missing. */
  reportedWh?: readonly Wh[] | undefined;
}

/** A member's day with import and export kept apart. */
export interface Flows {
  import: Flow;
  export: Flow;
  /** The slots, ascending, with a value that is billed now and that a later report will correct. */
  provisional?: readonly number[] | undefined;
}

/** A price for each slot of a day, or one for them all. */
export type SlotPrices = PriceMicros | readonly PriceMicros[];

export function priceAt(prices: SlotPrices, slot: number): PriceMicros {
  return typeof prices === "number" ? prices : prices[slot]!;
}

/** One number where that will do, since prices are published and signed. */
export function compactPrices(prices: readonly PriceMicros[]): SlotPrices {
  return prices.every((price) => price === prices[0]) ? prices[0]! : prices;
}

/** What a member's own supplier charges and pays in each slot of a day. */
export interface SupplierPrices {
  importMicros: SlotPrices;
  exportMicros: SlotPrices;
  /** The part of the import price that is still due on shared energy. */
  networkMicros: SlotPrices;
}

/** What the community charges and pays for a shared kWh in each slot, under `fixed-price`. */
export interface CommunityPrices {
  buyMicros: SlotPrices;
  sellMicros: SlotPrices;
}

/** What a community with `supply: own` has besides. */
export interface OwnSupply {
  allocation: Allocation;
  /** The network charge of a member who has no tariff of their own. */
  networkOn(day: Day): SlotPrices;
  /** Undefined if the file gives no `price`. */
  pricesOn: ((day: Day) => CommunityPrices) | undefined;
}

/** The two directions of any readings. */
export function flowsOf(readings: { netWh: Flow["meteredWh"]; flows?: Flows }): Flows {
  const side = (sign: number): Flow => ({
    meteredWh: readings.netWh.map((net) => (net === null ? null : Math.max(0, sign * net))),
  });
  return readings.flows ?? { import: side(1), export: side(-1) };
}

/** Import less export. Null where either is missing. */
export function netOf(flows: Flows): (Wh | null)[] {
  return flows.import.meteredWh.map((drawn, slot) => {
    const fed = flows.export.meteredWh[slot] ?? null;
    return drawn === null || fed === null ? null : drawn - fed;
  });
}
