// Control's items: the difference at the real-time price, each way, and the rebate. The other items of
// such a day are those of the member's baseline.
import { splitControl } from "../../client/models/controlled.ts";
import type { DayTerms } from "../../client/models/model.ts";
import { netOfTrades } from "../../client/readings.ts";
import type { MemberReadings } from "../../client/readings.ts";
import type { NetReadings } from "../../core/tariff.ts";
import { microsNearest } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import { controlParts } from "../../mechanisms/control/bill-control.ts";
import type { ControlPart } from "../../mechanisms/control/bill-control.ts";
import { noFigures } from "./figures.ts";
import type { Figures } from "./figures.ts";

export interface SharedDay {
  /** What the sharing rule billed: the readings, less trades and less control's difference. */
  restWh: NetReadings;
  /** Given on a day with coordinated control. */
  control?: ControlPart & { differenceWh: readonly Wh[] };
}

export function sharedDays(terms: DayTerms, readings: readonly MemberReadings[]): SharedDay[] {
  const splits = readings.map((each) => splitControl(terms, each));
  const rests = splits.map(({ baseline: { member, netWh } }) =>
    netOfTrades(netWh, terms.positions.get(member)),
  );
  if (!terms.rules.control) return rests.map((restWh) => ({ restWh }));
  const records = splits.map(({ firm }) => firm);
  return controlParts(terms.tariff, rests, records).map((part, at) => {
    const restWh = rests[at]!;
    const differenceWh = records[at]?.differenceWh ?? restWh.map(() => 0);
    return { restWh, control: { ...part, differenceWh } };
  });
}

export function itemiseControl(part: ControlPart | undefined): Figures {
  const figures = noFigures();
  if (!part) return figures;
  figures.items.controlBought = { wh: part.boughtWh, micros: microsNearest(part.boughtNanos) };
  figures.items.controlSold = { wh: part.soldWh, micros: -microsNearest(part.soldNanos) };
  figures.items.rebate = { wh: 0, micros: -microsNearest(part.rebateNanos) };
  return figures;
}
