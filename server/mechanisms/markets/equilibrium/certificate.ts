/**
 * How far a plan is from an equilibrium.
 *
 * A member's schedule is the best one at their marginal values, and their dealings would be the
 * cheapest at the platform's values. So by weak duality no deviation gains more, over the slots, than
 *
 *   (what rescheduling gains from the gap between marginal and value)
 *     + (what the dealings cost beyond their value) + (the most that dealing at that value can earn).
 */
import { clamp } from "../../clamp.ts";
import { ceilingPrice } from "./game.ts";
import type { Prosumer, SlotPart, SlotTerms } from "./game.ts";
import type { Schedule } from "./response.ts";

/** A member's schedule, with the marginal values at which it is their best. */
export interface Choice {
  schedule: Schedule;
  marginals: readonly number[];
}

/** The net energy that a part's flows deliver. */
export function deliveredBy(part: SlotPart, terms: SlotTerms): number {
  return terms.gridEfficiency * part.grid + part.received - part.sold - part.exported;
}

/** An upper bound on a member's gain by deviating, given the prices and the others' grid load. */
export function gainBound(
  member: Prosumer,
  choice: Choice,
  parts: readonly SlotPart[],
  slots: readonly SlotTerms[],
): number {
  let gain = 0;
  for (let slot = 0; slot < slots.length; slot++) {
    const terms = slots[slot]!;
    const part = parts[slot]!;
    const low = Math.max(part.sellPrice, terms.feedIn);
    const high = Math.min(part.buyPrice, ceilingPrice(terms));
    // Buying to sell again would pay without limit.
    if (low - high > 1e-9 * Math.max(1, Math.abs(low))) return Infinity;
    const value = clamp(part.value, low, high);
    gain += reschedulingGain(member, choice.schedule, slot, choice.marginals[slot]! - value);
    gain += dealingGain(part, terms, value);
  }
  return Math.max(0, gain);
}

/** @param gap How much more a kWh is worth to the member than it costs them. */
function reschedulingGain(member: Prosumer, schedule: Schedule, slot: number, gap: number): number {
  if (gap === 0) return 0;
  const room = (now: number, min: number, max: number): number => (gap > 0 ? max - now : now - min);
  const power = member.battery?.maxPerSlot ?? 0;
  const zeta = member.zeta[slot]!;
  const loadRoom = room(schedule.load[slot]!, member.minLoad[slot]!, member.maxLoad[slot]!);
  const loadMoved = Math.min(loadRoom, Math.abs(gap) / (2 * zeta));
  const moved =
    loadMoved +
    room(schedule.draw[slot]!, -power, power) +
    room(schedule.deferred[slot]!, 0, member.deferrable?.maxPerSlot[slot] ?? 0);
  return Math.abs(gap) * moved - zeta * loadMoved ** 2;
}

function dealingGain(part: SlotPart, terms: SlotTerms, value: number): number {
  const { gridBase, gridSlope, feedIn, gridEfficiency } = terms;
  const paid =
    part.grid * (gridBase + gridSlope * part.gridLoad) +
    part.received * part.buyPrice -
    part.sold * part.sellPrice -
    part.exported * feedIn;
  const margin = gridEfficiency * value - gridBase - gridSlope * (part.gridLoad - part.grid);
  const bestFromGrid = gridSlope > 0 && margin > 0 ? margin ** 2 / (4 * gridSlope) : 0;
  return paid - value * deliveredBy(part, terms) + bestFromGrid;
}
