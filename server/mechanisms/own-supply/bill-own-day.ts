// With vᵢ what a shared kWh is worth to its consumer, and sⱼ what it costs its producer:
//
//   fixed-price:  bill = in·buy − out·sell
//   other rules:  bill = in·v − out·s − the member's part of each slot's saving
import { priceAt } from "../../core/own-supply.ts";
import type { CommunityPrices } from "../../core/own-supply.ts";
import { costNanos, microsNearest, sum, sumMoney } from "../../core/units.ts";
import type { Micros, Nanos, Wh } from "../../core/units.ts";
import { roundToTotal } from "../sharing/apportion.ts";
import type { DayBills } from "../sharing/bill-day.ts";
import { canonicalOrderBy } from "../sharing/canonical-order.ts";
import { allocateDay } from "./allocate-day.ts";
import type { AllocatedSlot } from "./allocate-day.ts";
import { ceilingOf } from "./ceiling.ts";
import { inProportion } from "./pool.ts";
import type { OwnDay, Party } from "./pool.ts";
import { OWN_RULES } from "./rules.ts";
import type { OwnTerms } from "./terms.ts";

const NANOS_PER_MICRO = 1000n;

/** What a member received and gave, by slot. */
export interface SharedEnergy {
  inWh: Wh[];
  outWh: Wh[];
}

/** The allocation, made with the members in an order that no file has a say in. */
function allocated(
  terms: OwnTerms,
  days: readonly OwnDay[],
): { slots: AllocatedSlot[]; restore<T>(values: readonly T[]): T[] } {
  const texts = days.map(({ flows, prices, share }) =>
    JSON.stringify([
      [flows.import, flows.export].map((flow) => [
        flow.meteredWh,
        flow.eligibleWh,
        flow.reportedWh,
      ]),
      [prices.importMicros, prices.exportMicros, prices.networkMicros, share],
    ]),
  );
  const { order, restore } = canonicalOrderBy(texts, (a, b) => (a < b ? -1 : Number(a > b)));
  return {
    slots: allocateDay(
      terms,
      order.map((member) => days[member]!),
    ),
    restore,
  };
}

/** In the order of `days`. This costs little, since it prices nothing. */
export function sharedEnergy(terms: OwnTerms, days: readonly OwnDay[]): SharedEnergy[] {
  const { slots, restore } = allocated(terms, days);
  return restore(
    days.map((_, member) => ({
      inWh: slots.map(({ sharedWh }) => sharedWh.consumers[member]!),
      outWh: slots.map(({ sharedWh }) => sharedWh.producers[member]!),
    })),
  );
}

/**
 * The community's bills for a day. It pays no supplier, so their sum is its own: its margin or its fee,
 * less any part of a loss that would have taken a member above their ceiling.
 */
export function billOwnDay(terms: OwnTerms, days: readonly OwnDay[]): DayBills {
  const rule = OWN_RULES.get(terms.sharing)!;
  const { slots, restore } = allocated(terms, days);
  const due =
    rule.kind === "fixed" ? atFixedPrices(slots, terms.prices!) : bySplitting(slots, rule.weigh);
  const ceilings = days.map((day) => ceilingOf(terms, day));
  const bills = restore(due).map((bill, member) =>
    bill < ceilings[member]! ? bill : ceilings[member]!,
  );
  const sharedWh = sum(slots.map((slot) => sum(slot.sharedWh.consumers)));
  return { bills, ceilings, supplierMicros: 0n, feeMicros: sumMoney(bills), sharedWh };
}

/** Each bill is rounded by itself, so that one member's correction leaves the others' bills alone. */
function atFixedPrices(slots: readonly AllocatedSlot[], prices: CommunityPrices): Micros[] {
  const nanos = slots[0]!.pool.consumers.map(() => 0n);
  slots.forEach(({ sharedWh }, slot) => {
    const [buy, sell] = [priceAt(prices.buyMicros, slot), priceAt(prices.sellMicros, slot)];
    sharedWh.consumers.forEach((wh, member) => (nanos[member]! += costNanos(wh, buy)));
    sharedWh.producers.forEach((wh, member) => (nanos[member]! -= costNanos(wh, sell)));
  });
  return nanos.map(microsNearest);
}

/** Floating point sets only the proportions in which the day's saving is split. */
function bySplitting(
  slots: readonly AllocatedSlot[],
  weigh: (slot: AllocatedSlot) => number[],
): Micros[] {
  const nanos = slots[0]!.pool.consumers.map(() => 0n);
  const parts = nanos.map(() => 0);
  let savingNanos = 0n;
  for (const slot of slots) {
    const { pool, sharedWh } = slot;
    const worth = atOwnPrices(pool.consumers, sharedWh.consumers);
    const cost = atOwnPrices(pool.producers, sharedWh.producers);
    worth.forEach((each, member) => (nanos[member]! += each - cost[member]!));

    // Energy that a report has on one side only saves nothing. It is billed at its member's own price.
    const [received, given] = [BigInt(sum(sharedWh.consumers)), BigInt(sum(sharedWh.producers))];
    const matched = received < given ? received : given;
    if (matched === 0n) continue;
    const saving =
      (sumMoney(worth) * matched) / received -
      (sumMoney(cost) * matched) / given -
      matched * BigInt(pool.feeMicros);
    savingNanos += saving;
    inProportion(Number(saving), weigh(slot)).forEach((part, member) => (parts[member]! += part));
  }
  const exact = toIntegers(parts, savingNanos).map((part, member) => nanos[member]! - part);
  return roundToTotal(exact, NANOS_PER_MICRO, microsNearest(sumMoney(exact)));
}

function atOwnPrices(parties: readonly Party[], sharedWh: readonly Wh[]): Nanos[] {
  return parties.map(({ priceMicros }, member) => costNanos(sharedWh[member]!, priceMicros));
}

/** The largest part takes up what floating point and rounding have lost. */
function toIntegers(parts: readonly number[], total: bigint): bigint[] {
  const rounded = parts.map((part) => BigInt(Math.round(part)));
  const sizes = parts.map(Math.abs);
  const largest = sizes.indexOf(sizes.reduce((a, b) => Math.max(a, b), 0));
  return rounded.map((part, member) =>
    member === largest ? part + total - sumMoney(rounded) : part,
  );
}
