// A key's allocation in whole Wh. Each amount is rounded down or up, both sides of a slot to the same
// total, and whoever has lost most to rounding so far that day is the first to be rounded up.
import type { Allocation } from "../../core/own-supply.ts";
import { sum } from "../../core/units.ts";
import type { PriceMicros } from "../../core/units.ts";
import { KEYS } from "./keys.ts";
import { poolOf } from "./pool.ts";
import type { BySide, OwnDay, Pool } from "./pool.ts";

export interface AllocatedSlot {
  pool: Pool;
  /** Whole Wh. The sides balance, unless they are as reported. */
  sharedWh: BySide;
}

export interface AllocationTerms {
  allocation: Allocation;
  slots: number;
  feeMicros: PriceMicros;
}

/** An amount this near to a whole Wh is that, but for floating point. */
const NOISE_WH = 1e-6;

function snapped(wh: number): number {
  return Math.abs(wh - Math.round(wh)) < NOISE_WH ? Math.round(wh) : wh;
}

export function allocateDay(
  { allocation, slots, feeMicros }: AllocationTerms,
  days: readonly OwnDay[],
): AllocatedSlot[] {
  const owed = { consumers: days.map(() => 0), producers: days.map(() => 0) };
  return Array.from({ length: slots }, (_, slot) => {
    const pool = poolOf(days, slot, feeMicros);
    const exact = KEYS[allocation].allocate(pool);
    if (allocation === "reported") return { pool, sharedWh: exact };

    const [received, given] = [exact.consumers.map(snapped), exact.producers.map(snapped)];
    const least = Math.max(sum(received.map(Math.floor)), sum(given.map(Math.floor)));
    const most = Math.min(sum(received.map(Math.ceil)), sum(given.map(Math.ceil)));
    const total = Math.min(most, Math.max(least, Math.round(sum(received) + sum(owed.consumers))));
    const sharedWh = {
      consumers: roundCarrying(received, total, owed.consumers),
      producers: roundCarrying(given, total, owed.producers),
    };
    return { pool, sharedWh };
  });
}

/** @param owed What rounding has cost each party so far. It is brought up to date. */
function roundCarrying(exact: readonly number[], total: number, owed: number[]): number[] {
  const whole = exact.map(Math.floor);
  const broken = [...exact.keys()].filter((party) => exact[party] !== whole[party]);
  for (const party of broken) owed[party]! += exact[party]! - whole[party]!;
  broken.sort((a, b) => owed[b]! - owed[a]!);
  for (const party of broken.slice(0, total - sum(whole))) {
    whole[party]! += 1;
    owed[party]! -= 1;
  }
  return whole;
}
