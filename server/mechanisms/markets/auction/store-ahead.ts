// Buying ahead to store. With η the battery's round-trip efficiency:
//
//   energy = min(room that the battery's plan leaves, deficits after the chosen hours) / η
//   limit  = η·(import price of the cheapest deficit covered − wear)
//
// The dearest deficits are covered first, and the energy is spread evenly over the chosen hours.
import { sum, toPriceMicros } from "../../../core/units.ts";
import type { PriceMicros, Wh } from "../../../core/units.ts";
import { limitsOf, storedBy } from "../../batteries/battery.ts";
import type { Limits } from "../../batteries/battery.ts";
import type { Leg, Outlook } from "../market.ts";

type StorageOutlook = Omit<Outlook<{ minSaving: number }>, "limits">;

/**
 * Adds bids for the battery to an order. A leg has one limit, so where the home bids too, it is the
 * lower of the two.
 *
 * @param hours On the wall: from the first, up to the second.
 */
export function withStorageBids(
  legs: readonly Leg[],
  outlook: StorageOutlook,
  [from, to]: readonly [number, number],
): Leg[] {
  const { tariff, clockMinutes, netWh, controlled } = outlook;
  if (!controlled) return [...legs];
  const limits = limitsOf(controlled.battery, tariff);
  const slots = [...netWh.keys()];
  const later = slots.filter((slot) => clockMinutes[slot]! >= 60 * to);
  const wanted = worthStoring(outlook, limits, controlled.planWh, later);
  const marginMicros = toPriceMicros(outlook.preferences.minSaving);
  const limitIn = (slot: number): PriceMicros =>
    Math.min(wanted.limitMicros, tariff.importMicros[slot]! - marginMicros);
  const charging = slots.filter((slot) => {
    const isChosen = clockMinutes[slot]! >= 60 * from && clockMinutes[slot]! < 60 * to;
    const canTrade = limitIn(slot) > tariff.exportMicros[slot]! + tariff.tradeFeeMicros;
    return isChosen && canTrade && netWh[slot]! >= 0 && controlled.planWh[slot]! >= 0;
  });

  const bySlot = new Map(legs.map((leg) => [leg.slot, leg]));
  for (const slot of charging) {
    const powerWh = limits.slotWh - controlled.planWh[slot]!;
    const wh = Math.min(Math.floor(wanted.wh / charging.length), powerWh);
    if (wh <= 0) continue;
    bySlot.set(slot, { slot, side: "bid", wh: wh + netWh[slot]!, limitMicros: limitIn(slot) });
  }
  return [...bySlot.values()].sort((a, b) => a.slot - b.slot);
}

function worthStoring(
  { tariff, netWh }: StorageOutlook,
  limits: Limits,
  planWh: readonly Wh[],
  later: readonly number[],
): { wh: Wh; limitMicros: PriceMicros } {
  const roundTrip = limits.chargeEfficiency * limits.dischargeEfficiency;
  const roomWh = (limits.capacityWh - swingOf(limits, planWh)) * limits.dischargeEfficiency;
  const dearestFirst = later.toSorted((a, b) => tariff.importMicros[b]! - tariff.importMicros[a]!);
  const coveredWh: number[] = [];
  let limitMicros = -Infinity;
  for (const slot of dearestFirst) {
    const powerWh = limits.slotWh + Math.min(0, planWh[slot]!);
    const wh = Math.min(netWh[slot]!, powerWh, roomWh - sum(coveredWh));
    if (wh < 1) continue;
    coveredWh.push(wh);
    limitMicros = Math.floor(roundTrip * (tariff.importMicros[slot]! - limits.wearMicros));
  }
  return { wh: Math.floor(sum(coveredWh) / roundTrip), limitMicros };
}

/** The part of the capacity that a plan uses: its highest level less its lowest. */
function swingOf(limits: Limits, planWh: readonly Wh[]): number {
  const levels = [0];
  for (const wh of planWh) levels.push(levels.at(-1)! + storedBy(limits, wh));
  return Math.max(...levels) - Math.min(...levels);
}
