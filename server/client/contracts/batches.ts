/** Work is cut into transactions of about this much gas, which leaves room for a wrong estimate. */
const GAS_BUDGET = 8_000_000;

/** Splits items, in order, into runs that each fit a transaction. */
export function inBatches<T>(
  items: readonly T[],
  gasOf: (item: T) => number,
  maxItems = Infinity,
): T[][] {
  const batches: T[][] = [];
  let gas = Infinity;
  for (const item of items) {
    if (gas + gasOf(item) > GAS_BUDGET || batches.at(-1)!.length >= maxItems) {
      batches.push([]);
      gas = 0;
    }
    batches.at(-1)!.push(item);
    gas += gasOf(item);
  }
  return batches;
}
