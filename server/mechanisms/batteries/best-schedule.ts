// One battery's cheapest schedule, exactly, by dynamic programming on convex polylines.
//
// The least cost of ending a slot at some level is convex in that level: a list of steps, cheapest
// first, each a chance to hold more energy by charging more, or discharging less, in one slot.
// Every slot starts from full discharge and merges in its own steps. The cheapest steps must then be
// taken until the level is back at zero, and the dearest, which would overflow, never are.
import { meteredFor } from "./battery.ts";
import type { Limits } from "./battery.ts";

/** The price of each further Wh at the meter, up to the battery's action `toWh`. */
export interface Tier {
  toWh: number;
  price: number;
}

interface Step {
  slot: number;
  storedWh: number;
  price: number;
}

/** A slot's tiers as changes of the stored energy, from full discharge to full charge. */
function stepsOf(limits: Limits, slot: number, tiers: readonly Tier[]): Step[] {
  const steps: Step[] = [];
  const add = (meterWh: number, price: number, storedPerWh: number): void => {
    if (meterWh > 0) {
      steps.push({ slot, storedWh: meterWh * storedPerWh, price: price / storedPerWh });
    }
  };
  let from = -limits.slotWh;
  for (const { toWh, price } of tiers) {
    const to = Math.max(from, Math.min(toWh, limits.slotWh));
    add(Math.min(to, 0) - from, price, 1 / limits.dischargeEfficiency);
    add(to - Math.max(from, 0), price, limits.chargeEfficiency);
    from = to;
  }
  return steps;
}

/**
 * The action in each slot that costs least, for a battery that starts at `storedWh`. Each slot's tiers rise
 * in `toWh`, to infinity. Exact where their prices rise too and none is negative.
 */
export function bestSchedule(
  limits: Limits,
  tiersBySlot: readonly (readonly Tier[])[],
  storedWh = 0,
): number[] {
  const fullDischarge = limits.slotWh / limits.dischargeEfficiency;
  const stored = tiersBySlot.map(() => -fullDischarge);
  // What is there at the start has no price, and is taken before any step.
  let heldWh = storedWh;
  let open: Step[] = [];
  tiersBySlot.forEach((tiers, slot) => {
    const merged = open.concat(stepsOf(limits, slot, tiers)).sort((a, b) => a.price - b.price);
    let owed = Math.max(0, fullDischarge - heldWh);
    heldWh = Math.max(0, heldWh - fullDischarge);
    let room = Math.max(0, limits.capacityWh - heldWh);
    open = [];
    for (const step of merged) {
      const taken = Math.min(step.storedWh, owed);
      stored[step.slot]! += taken;
      owed -= taken;
      step.storedWh = Math.min(step.storedWh - taken, room);
      room -= step.storedWh;
      if (step.storedWh > 0) open.push(step);
      if (owed === 0 && room === 0) break;
    }
  });
  for (const step of open) if (step.price < 0) stored[step.slot]! += step.storedWh;
  return stored.map((wh) => meteredFor(limits, wh));
}

/** What a schedule costs at these prices, beyond leaving the battery idle. */
export function costOf(
  schedule: readonly number[],
  tiersBySlot: readonly (readonly Tier[])[],
): number {
  let cost = 0;
  schedule.forEach((wh, slot) => {
    const [low, high] = [Math.min(wh, 0), Math.max(wh, 0)];
    let from = low;
    for (const { toWh, price } of tiersBySlot[slot]!) {
      if (from === high) break;
      const to = Math.max(from, Math.min(toWh, high));
      cost += Math.sign(wh) * (to - from) * price;
      from = to;
    }
  });
  return cost;
}
