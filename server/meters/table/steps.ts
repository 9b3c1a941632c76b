// How long each interval is, where a file gives only one time per row.
import { SECONDS_PER_HOUR } from "../../core/calendar.ts";

/** A spacing that lasts for this many rows is a resolution. A shorter run of wide spacings is gaps. */
const SETTLED_ROWS = 12;

/** The most frequent number, and the smallest of equally frequent ones. */
export function commonest(numbers: Iterable<number>): number | undefined {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || a - b)[0]?.[0];
}

/**
 * Each interval lasts as long as the resolution in force, or until the next time if that is
 * sooner. So a missing row is a gap, and a meter that changes from 60 to 15 minutes is followed.
 *
 * @param spacings From each time to its neighbour on the interval's other side. Infinity for none.
 */
export function inferLengths(spacings: readonly number[], usual: number): number[] {
  const settled = new Array<number>(spacings.length).fill(0);
  for (let from = 0, to = 0; from < spacings.length; from = to) {
    const spacing = spacings[from]!;
    while (spacings[to] === spacing) to++;
    const isResolution = spacing <= SECONDS_PER_HOUR && to - from >= SETTLED_ROWS;
    if (isResolution || (spacing < usual && to - from >= 3 && to >= spacings.length - 1)) {
      settled.fill(spacing, from, to);
    }
  }
  let inForce = settled.find(Boolean) ?? usual;
  if (spacings.find(Number.isFinite) === usual) inForce = usual;
  return spacings.map((spacing, index) => {
    inForce = settled[index] || inForce;
    return Math.min(spacing, inForce);
  });
}
