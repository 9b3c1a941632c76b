import { sum } from "../../core/units.ts";
import { onSide } from "../../mechanisms/markets/demand-response/outcome.ts";
import type { LegOutcome, SlotOutcome } from "../../mechanisms/markets/demand-response/outcome.ts";
import { totalWh } from "../../mechanisms/markets/demand-response/parties.ts";
import { whPerSlot } from "../../mechanisms/markets/demand-response/settings.ts";
import type { Order, Side } from "../../mechanisms/markets/market.ts";
import type { Random } from "../../mechanisms/random.ts";
import { CUT_KW, OPEN, TARIFF, trade } from "./day.ts";

/** Sums of money that differ by less than this are equal. */
export const TOLERANCE = 1e-9;

export function incomeOf(day: readonly SlotOutcome[], side: Side): number {
  return sum(onSide(legsOf(day), side).map((leg) => leg.income));
}

export function gridUtilityOf(day: readonly SlotOutcome[]): number {
  return sum(day.map((slot) => slot.gridUtility));
}

export function legsOf(day: readonly SlotOutcome[]): LegOutcome[] {
  return day.flatMap((slot) => slot.legs);
}

export function percentTrue(checks: readonly boolean[]): number {
  return (100 * checks.filter(Boolean).length) / checks.length;
}

/** For three measures of a group's worth, the percentage of splits with v(A ∪ B) ≥ v(A) + v(B). */
export function superadditivity(
  orders: readonly Order[],
  splits: number,
  random: Random,
): { money: number; utility: number; grid: number } {
  const whole = trade(orders, OPEN);
  const apart = Array.from({ length: splits }, () => {
    const shuffled = random.shuffle(orders);
    const size = random.int(1, orders.length - 1);
    return [...trade(shuffled.slice(0, size), OPEN), ...trade(shuffled.slice(size), OPEN)];
  });
  const holds = (worth: (day: readonly SlotOutcome[]) => number): number =>
    percentTrue(apart.map((parts) => worth(whole) >= worth(parts) - TOLERANCE));
  return {
    money: holds((day) => sum(legsOf(day).map((leg) => leg.income))),
    utility: holds((day) => sum(legsOf(day).map((leg) => leg.utility))),
    grid: holds(gridUtilityOf),
  };
}

/**
 * Each seller in turn enters all their surplus as cuts, and exports what is left unsold. Gives the
 * percentage of offers that earn more that way: of all, and of those that the threshold should
 * deter, which are at least half as large again as it and meet a shortage.
 */
export function posing(orders: readonly Order[]): { all: number; deterred: number } {
  const honest = trade(orders, OPEN);
  const thresholdWh = whPerSlot(CUT_KW, TARIFF.slotMinutes);
  const attempts = orders.flatMap((order) => {
    const offers = order.legs.filter((leg) => leg.side === "offer");
    if (offers.length === 0) return [];
    const disguised = { ...order, legs: offers.map((leg) => ({ ...leg, side: "cut" as const })) };
    const posed = trade(orders.with(orders.indexOf(order), disguised), OPEN);
    return offers.map(({ slot, wh }) => {
      const { legs } = honest[slot]!;
      const asSeller = legs.find((leg) => leg.order === order.id)!;
      const asNeutral = posed[slot]!.legs.find((leg) => leg.order === order.id)!;
      const exported = ((wh - asNeutral.tradedWh) * TARIFF.exportMicros[slot]!) / 1e9;
      const isShort = totalWh(onSide(legs, "bid")) >= totalWh(onSide(legs, "offer"));
      return {
        gains: asNeutral.income + exported > asSeller.income + TOLERANCE,
        isDeterred: isShort && wh >= 1.5 * thresholdWh,
      };
    });
  });
  return {
    all: percentTrue(attempts.map(({ gains }) => gains)),
    deterred: percentTrue(attempts.filter((one) => one.isDeterred).map(({ gains }) => gains)),
  };
}
