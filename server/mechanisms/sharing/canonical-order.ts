import type { NetReadings } from "../../core/tariff.ts";

/** Members sorted by their readings, so that no sum or tie depends on their order in a file. */
interface CanonicalOrder {
  /** Each sorted member's own position. */
  order: number[];
  sorted: NetReadings[];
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

export function canonicalOrder(readings: readonly NetReadings[]): CanonicalOrder {
  const order = [...readings.keys()].sort((a, b) => compareReadings(readings[a]!, readings[b]!));
  return {
    order,
    sorted: order.map((member) => readings[member]!),
    restore(values) {
      const restored = [...values];
      order.forEach((member, rank) => (restored[member] = values[rank]!));
      return restored;
    },
  };
}
