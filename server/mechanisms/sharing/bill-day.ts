import { plainBill, supplierNanos } from "../../core/tariff.ts";
import type { DayTariff, NetReadings } from "../../core/tariff.ts";
import { costNanos, microsDown, microsUp, sum, sumMoney } from "../../core/units.ts";
import type { Micros, Nanos, Wh } from "../../core/units.ts";
import { apportion, roundToTotal } from "./apportion.ts";
import { canonicalOrder } from "./canonical-order.ts";
import type { SplitSlot } from "./rule.ts";
import { sharingRule } from "./rules.ts";
import { exportNanos, importNanos, slotsOf } from "./slots.ts";
import type { Slot } from "./slots.ts";

/** One day's bills, in the order of the readings. They add up to supplier plus fee, exactly. */
export interface DayBills {
  bills: Micros[];
  /** Each member's plain bill. Under a rule that settles, no bill is above it. */
  ceilings: Micros[];
  supplierMicros: Micros;
  feeMicros: Micros;
  sharedWh: Wh;
}

const NANOS_PER_MICRO = 1000n;

/** Shares become integer weights in this many parts of a nano. */
const WEIGHT_PER_NANO = 2 ** 20;

/** Plain bills less each member's part of the saving. Floating point sets only the proportions. */
function billsPerSlot(tariff: DayTariff, slots: readonly Slot[], split: SplitSlot): Nanos[] {
  const members = slots[0]!.netWh.length;
  const plain = new Array<Nanos>(members).fill(0n);
  const savings = new Array<number>(members).fill(0);
  let savingNanos = 0n;
  for (const slot of slots) {
    slot.netWh.forEach((net, member) => (plain[member]! += supplierNanos(tariff, slot.index, net)));
    if (slot.sharedWh === 0) continue;
    savingNanos += costNanos(slot.sharedWh, slot.spreadMicros);
    split(slot, tariff).forEach((wh, member) => (savings[member]! += wh * slot.spreadMicros));
  }
  const weights = savings.map((saving) => BigInt(Math.round(saving * WEIGHT_PER_NANO)));
  return apportion(savingNanos, weights).map((saving, member) => plain[member]! - saving);
}

/** Importers split the day's import cost and fee by their imports, exporters the revenue likewise. */
function billsPerDay(tariff: DayTariff, slots: readonly Slot[], feeNanos: Nanos): Nanos[] {
  const energies = (sign: number): bigint[] =>
    slots[0]!.netWh.map((_, member) => {
      return BigInt(sum(slots.map(({ netWh }) => Math.max(0, sign * netWh[member]!))));
    });
  const cost = sumMoney(slots.map((slot) => importNanos(tariff, slot))) + feeNanos;
  const credit = sumMoney(slots.map((slot) => exportNanos(tariff, slot)));
  const credits = apportion(credit, energies(-1));
  return apportion(cost, energies(1)).map((part, member) => part + credits[member]!);
}

/**
 * Bills one day under a sharing rule, rounding once. The supplier's total is rounded up and the
 * fee down, so that their sum can be reached by rounding each exact bill one way or the other.
 *
 * @param split Stands in for the rule's own, for a caller that has split the slots elsewhere.
 */
export function billDay(
  ruleName: string,
  tariff: DayTariff,
  readings: readonly NetReadings[],
  split?: SplitSlot,
): DayBills {
  const rule = sharingRule(ruleName);
  const ceilings = readings.map((member) => plainBill(tariff, member));
  if (rule.kind === "alone") {
    const supplierMicros = sumMoney(ceilings);
    return { bills: [...ceilings], ceilings, supplierMicros, feeMicros: 0n, sharedWh: 0 };
  }

  const { sorted, restore } = canonicalOrder(readings);
  const slots = slotsOf(tariff, sorted);
  const sharedWh = sum(slots.map((slot) => slot.sharedWh));
  const feeNanos = costNanos(sharedWh, tariff.sharingFeeMicros);
  const feeMicros = microsDown(feeNanos);
  const supplierMicros = microsUp(
    sumMoney(slots.map((slot) => importNanos(tariff, slot) + exportNanos(tariff, slot))),
  );
  const exact =
    rule.kind === "per-slot"
      ? billsPerSlot(tariff, slots, split ?? rule.split)
      : billsPerDay(tariff, slots, feeNanos);
  const bills = restore(roundToTotal(exact, NANOS_PER_MICRO, supplierMicros + feeMicros));
  return { bills, ceilings, supplierMicros, feeMicros, sharedWh };
}

/**
 * How far a checker lets one bill differ from its own. The rules use only operations that IEEE 754
 * fixes to the last bit, so engines should agree exactly. This allows for one unit of rounding,
 * which equal members may swap, and for a millionth of a millionth of the day's saving.
 */
export function billToleranceMicros(tariff: DayTariff, readings: readonly NetReadings[]): Micros {
  const savings = slotsOf(tariff, readings).map((slot) => {
    return costNanos(slot.sharedWh, slot.spreadMicros);
  });
  return 1n + microsDown(sumMoney(savings)) / 10n ** 12n;
}

/**
 * The energy that each member got from neighbours (positive) or gave them (negative), by member and
 * slot. The short side is served in full and the long side pro rata, so each slot adds up to zero.
 */
export function neighbourWh(
  ruleName: string,
  tariff: DayTariff,
  readings: readonly NetReadings[],
): Wh[][] {
  const shares = sharingRule(ruleName).kind !== "alone";
  const { sorted, restore } = canonicalOrder(readings);
  const flows = sorted.map(() => new Array<Wh>(tariff.slots).fill(0));
  for (const { index, netWh, sharedWh } of shares ? slotsOf(tariff, sorted) : []) {
    if (sharedWh === 0) continue;
    for (const sign of [1, -1]) {
      const energies = netWh.map((net) => BigInt(Math.max(0, sign * net)));
      apportion(BigInt(sharedWh), energies).forEach((wh, member) => {
        flows[member]![index]! += sign * Number(wh);
      });
    }
  }
  return restore(flows);
}
