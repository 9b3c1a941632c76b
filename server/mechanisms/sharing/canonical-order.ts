import type { NetReadings } from "../../core/tariff.ts";

/** Members sorted by their readings, so that no sum or tie depends on their order in a file. */
interface CanonicalOrder<Item> {
  /** Each sorted member's own position. */
  order: number[];
  sorted: Item[];
  /** Puts one value per sorted member back in the members' own order. */
  restore<T>(values: readonly T[]): T[];
}

function compareReadings(a: NetReadings, b: NetReadings): number {
  for (let slot = 0; slot < a.length; slot++) {
    const difference = (a[slot] ?? 0) - (b[slot] ?? 0);
    if (difference !== 0) return difference;
  }
  return 0;
}

export function canonicalOrder(readings: readonly NetReadings[]): CanonicalOrder<NetReadings> {
  return canonicalOrderBy(readings, compareReadings);
}

export function canonicalOrderBy<Item>(
  items: readonly Item[],
  compare: (a: Item, b: Item) => number,
): CanonicalOrder<Item> {
  const order = [...items.keys()].sort((a, b) => compare(items[a]!, items[b]!));
  return {
    order,
    sorted: order.map((member) => items[member]!),
    restore(values) {
      const restored = [...values];
      order.forEach((member, rank) => (restored[member] = values[rank]!));
      return restored;
    },
  };
}
