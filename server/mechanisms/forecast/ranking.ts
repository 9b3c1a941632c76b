import type { KnownDay } from "./history.ts";

/**
 * Some days' readings at one time of day, ascending, and equal ones oldest first. A forecast ranks
 * hundreds of such lists, so one of these is filled again and again.
 */
export class Ranking {
  count = 0;
  readonly wh: Float64Array;
  /** For each reading, the index of its day. */
  readonly dayIndex: Uint16Array;

  constructor(mostDays: number) {
    this.wh = new Float64Array(mostDays);
    this.dayIndex = new Uint16Array(mostDays);
  }

  fill(days: readonly KnownDay[], place: number): this {
    const { wh, dayIndex } = this;
    let count = 0;
    for (let index = 0; index < days.length; index++) {
      const value = days[index]!.netWh[place]!;
      if (Number.isNaN(value)) continue;
      let rank = count++;
      for (; rank > 0 && wh[rank - 1]! > value; rank--) {
        wh[rank] = wh[rank - 1]!;
        dayIndex[rank] = dayIndex[rank - 1]!;
      }
      wh[rank] = value;
      dayIndex[rank] = index;
    }
    this.count = count;
    return this;
  }

  /** Interpolates between neighbours. */
  quantile(fraction: number, ifEmpty = 0): number {
    if (this.count === 0) return ifEmpty;
    const position = fraction * (this.count - 1);
    const below = this.wh[Math.floor(position)]!;
    const above = this.wh[Math.ceil(position)]!;
    return below + (above - below) * (position - Math.floor(position));
  }

  mean(): number {
    let total = 0;
    for (let rank = 0; rank < this.count; rank++) total += this.wh[rank]!;
    return total / this.count;
  }
}
