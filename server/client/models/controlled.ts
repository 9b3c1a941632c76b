// A day with coordinated control: the model below bills each member's baseline, and their difference
// from it is traded at the real-time price.
import type { ControlRecord } from "../../core/control.ts";
import { plainBill } from "../../core/tariff.ts";
import type { Micros } from "../../core/units.ts";
import {
  controlParts,
  firmDifferences,
  withControlParts,
} from "../../mechanisms/control/bill-control.ts";
import { totalsOf } from "../readings.ts";
import type { MemberReadings } from "../readings.ts";
import type { DayModel, DayTerms } from "./model.ts";

/** A member's readings with control taken out, and the firm differences that this took. */
export function splitControl(
  { tariff, rules, positions }: DayTerms,
  { control, ...readings }: MemberReadings,
): { baseline: MemberReadings; firm?: ControlRecord } {
  if (!control) return { baseline: readings };
  const { member, netWh } = readings;
  const tradedWh = positions.get(member)?.netWh;
  const firmWh = firmDifferences(rules.sharing, tariff, netWh, control.differenceWh, tradedWh);
  const baselineWh = netWh.map((net, slot) => (net === null ? null : net - firmWh[slot]!));
  return {
    baseline: { ...readings, netWh: baselineWh },
    firm: { differenceWh: firmWh, priceMicros: control.priceMicros },
  };
}

/** On a day without control, `below` bills alone, and nobody may state a difference. */
export function controlledModel(terms: DayTerms, below: DayModel): DayModel {
  const { tariff, rules } = terms;
  if (!rules.control) return { ...below, fits: (stated) => !stated.control && below.fits(stated) };
  // Others' meters can move the real-time price, but never past the tariff. A ceiling that allows for
  // that holds whoever else reports, and is not signed again when they correct their readings.
  const mostFor = (firm: ControlRecord | undefined): Micros =>
    firm ? plainBill(tariff, firm.differenceWh) : 0n;
  return {
    ...below,
    state(member, day) {
      const stated = below.state(member, day);
      const { control } = member.readingsOn(day);
      if (!control?.differenceWh.some((wh) => wh !== 0)) return stated;
      const { differenceWh, priceMicros } = control;
      return { ...stated, control: { differenceWh, priceMicros } };
    },
    fits: ({ control, ...stated }) =>
      below.fits(stated) &&
      (!control ||
        (control.differenceWh.length === tariff.slots &&
          control.priceMicros.length === tariff.slots)),
    totals(readings) {
      const { baseline, firm } = splitControl(terms, readings);
      const ceilingMicros = below.totals(baseline).ceilingMicros + mostFor(firm);
      return { ...totalsOf(readings.netWh), ceilingMicros };
    },
    bill(readings, biller) {
      const splits = readings.map((each) => splitControl(terms, each));
      const records = splits.map(({ firm }) => firm);
      return below.bill(
        splits.map(({ baseline }) => baseline),
        {
          ...biller,
          async billDay(rule, billedAt, rests) {
            const billed = await biller.billDay(rule, billedAt, rests);
            const parts = controlParts(billedAt, rests, records);
            const ceilings = billed.ceilings.map((most, at) => most + mostFor(records[at]));
            return { ...withControlParts(billedAt, rests, billed, parts), ceilings };
          },
        },
      );
    },
    toleranceMicros: (readings) =>
      below.toleranceMicros(readings.map((each) => splitControl(terms, each).baseline)),
  };
}
