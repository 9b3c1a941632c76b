// The bill of a day on which batteries and loads were controlled. In each slot:
//
//   baseline = reading − difference          the sharing rule bills this
//   trade    = price · difference
//   rebate   = cost(Σ baseline) + price · Σ difference − cost(Σ reading)
//
// where cost is what the supplier charges. That is convex and the price is its slope, so the rebate is
// never negative. Members share it in proportion to the size of their baselines.
import type { ControlRecord } from "../../core/control.ts";
import { supplierNanos } from "../../core/tariff.ts";
import type { DayTariff, NetReadings } from "../../core/tariff.ts";
import { costNanos, microsUp, sum, sumMoney } from "../../core/units.ts";
import type { Nanos, PriceMicros, Wh } from "../../core/units.ts";
import { clamp } from "../clamp.ts";
import { apportion, roundToTotal } from "../sharing/apportion.ts";
import type { DayBills } from "../sharing/bill-day.ts";
import { sharingRule } from "../sharing/rules.ts";
import { exportNanos, importNanos, slotsOf } from "../sharing/slots.ts";

const NANOS_PER_MICRO = 1000n;

/** The meters show a balance while their sum is within one part in this many of their sizes' sum. */
const BALANCE_PARTS = 20;

/** What control adds to one member's bill, exactly. */
export interface ControlPart {
  /** Drawn beyond the baseline, and what that cost. */
  boughtWh: Wh;
  boughtNanos: Nanos;
  /** Drawn short of it, and what that earned. */
  soldWh: Wh;
  soldNanos: Nanos;
  rebateNanos: Nanos;
}

/** Whether the sharing rule nets the members in a slot. Only then is the slot coordinated. */
export function isNetted(rule: string, tariff: DayTariff, slot: number): boolean {
  const spread = tariff.importMicros[slot]! - tariff.exportMicros[slot]! - tariff.sharingFeeMicros;
  return spread > 0 && sharingRule(rule).kind !== "alone";
}

/**
 * The part of each recorded difference that is traded at the real-time price. That is none without a
 * reading or in a slot that is not netted, and none of what the member has already traded ahead.
 */
export function firmDifferences(
  rule: string,
  tariff: DayTariff,
  netWh: NetReadings,
  differenceWh: readonly Wh[],
  tradedWh?: readonly Wh[],
): Wh[] {
  return netWh.map((net, slot) => {
    if (net === null || !isNetted(rule, tariff, slot)) return 0;
    const wh = differenceWh[slot]!;
    const sign = Math.sign(wh);
    const beyondBaselineWh = sign * (tradedWh?.[slot] ?? 0) - Math.max(0, sign * (net - wh));
    return wh - sign * clamp(beyondBaselineWh, 0, Math.abs(wh));
  });
}

/**
 * @param baselines What the sharing rule billed, for each member.
 * @param records With firm differences. Undefined for a member who has none.
 */
export function controlParts(
  tariff: DayTariff,
  baselines: readonly NetReadings[],
  records: readonly (ControlRecord | undefined)[],
): ControlPart[] {
  const parts = baselines.map((): ControlPart => {
    return { boughtWh: 0, boughtNanos: 0n, soldWh: 0, soldNanos: 0n, rebateNanos: 0n };
  });
  for (let slot = 0; slot < tariff.slots; slot++) {
    const differences = records.map((record) => record?.differenceWh[slot] ?? 0);
    if (differences.every((wh) => wh === 0)) continue;
    const baselinesWh = baselines.map((netWh) => netWh[slot] ?? 0);
    const heard = records.flatMap((record, at) =>
      differences[at] === 0 ? [] : (record!.priceMicros[slot] ?? []),
    );
    const { priceMicros, rebateNanos } = settleSlot(tariff, slot, baselinesWh, differences, heard);
    const sizes = baselinesWh.map((wh) => BigInt(Math.abs(wh)));
    apportion(rebateNanos, sizes).forEach((nanos, at) => {
      const [part, wh] = [parts[at]!, differences[at]!];
      part.rebateNanos += nanos;
      if (wh > 0) {
        part.boughtWh += wh;
        part.boughtNanos += costNanos(wh, priceMicros);
      } else if (wh < 0) {
        part.soldWh -= wh;
        part.soldNanos -= costNanos(wh, priceMicros);
      }
    });
  }
  return parts;
}

/**
 * The price is the median of those that devices heard, as long as the meters bear it out. Where they
 * show a clear import or export, or the rebate would be negative, it is the tariff on that flow.
 */
function settleSlot(
  tariff: DayTariff,
  slot: number,
  baselinesWh: readonly Wh[],
  differencesWh: readonly Wh[],
  heard: readonly PriceMicros[],
): { priceMicros: PriceMicros; rebateNanos: Nanos } {
  const [lowest, highest] = [tariff.exportMicros[slot]!, tariff.importMicros[slot]!];
  const [baselineWh, differenceWh] = [sum(baselinesWh), sum(differencesWh)];
  const netWh = baselineWh + differenceWh;
  const savedNanos = supplierNanos(tariff, slot, baselineWh) - supplierNanos(tariff, slot, netWh);
  const at = (priceMicros: PriceMicros): ReturnType<typeof settleSlot> => ({
    priceMicros,
    rebateNanos: savedNanos + costNanos(differenceWh, priceMicros),
  });

  const grossWh = sum(baselinesWh.map((wh, member) => Math.abs(wh + differencesWh[member]!)));
  if (Math.abs(netWh) * BALANCE_PARTS <= grossWh) {
    const median = heard.toSorted((a, b) => a - b)[heard.length >> 1];
    const balanced = at(clamp(median ?? Math.floor((lowest + highest) / 2), lowest, highest));
    if (balanced.rebateNanos >= 0n) return balanced;
  }
  return at(netWh > 0 ? highest : lowest);
}

/** The sharing rule's bills for the baselines, with each member's part of control added. */
export function withControlParts(
  tariff: DayTariff,
  baselines: readonly NetReadings[],
  billed: DayBills,
  parts: readonly ControlPart[],
): DayBills {
  const exact = parts.map((part) => part.boughtNanos - part.soldNanos - part.rebateNanos);
  const baselineNanos = sumMoney(
    slotsOf(tariff, baselines).map((slot) => importNanos(tariff, slot) + exportNanos(tariff, slot)),
  );
  const changeMicros = microsUp(baselineNanos + sumMoney(exact)) - microsUp(baselineNanos);
  const changes = roundToTotal(exact, NANOS_PER_MICRO, changeMicros);
  return {
    ...billed,
    bills: billed.bills.map((bill, at) => bill + changes[at]!),
    supplierMicros: billed.supplierMicros + changeMicros,
  };
}
