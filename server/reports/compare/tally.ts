import { netOfTrades } from "../../client/readings.ts";
import { plainBill } from "../../core/tariff.ts";
import type { DayTariff, NetReadings } from "../../core/tariff.ts";
import { sum } from "../../core/units.ts";
import type { Micros, Wh } from "../../core/units.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import type { Position } from "../../mechanisms/markets/trades.ts";
import { slotsOf } from "../../mechanisms/sharing/slots.ts";
import { billDayInParallel } from "../../workers/billing.ts";

const MINUTES_PER_HOUR = 60;

/** What happened on one day under one mechanism. Lists follow the community file's members. */
export interface Outcome {
  tariff: DayTariff;
  metered: readonly NetReadings[];
  /** Where batteries changed what the meters would have read. */
  simulated?: readonly NetReadings[];
  positions?: ReadonlyMap<MemberNumber, Position>;
}

/** Bills day after day under one sharing rule, and keeps the totals. */
export class Tally {
  readonly #rule: string;
  readonly bills: Micros[];
  /** The plain tariff on the readings as metered. */
  readonly gridOnly: Micros[];
  /** What no neighbour supplied. */
  supplierWh: Wh = 0;
  tradedWh: Wh = 0;
  /** The highest mean power that all members drew together in a slot. */
  peakImportW = 0;

  constructor(rule: string, members: number) {
    this.#rule = rule;
    this.bills = new Array<Micros>(members).fill(0n);
    this.gridOnly = [...this.bills];
  }

  async add({ tariff, metered, simulated = metered, positions }: Outcome): Promise<void> {
    const rests = simulated.map((netWh, at) => netOfTrades(netWh, positions?.get(at + 1)));
    const { bills, sharedWh } = await billDayInParallel(this.#rule, tariff, rests);
    bills.forEach((bill, at) => {
      const position = positions?.get(at + 1);
      this.bills[at]! += bill + (position?.costMicros ?? 0n);
      this.gridOnly[at]! += plainBill(tariff, metered[at]!);
      this.tradedWh += position?.boughtWh ?? 0;
    });
    this.supplierWh += sum(slotsOf(tariff, rests).map((slot) => slot.deficitWh)) - sharedWh;
    const peakWh = Math.max(...slotsOf(tariff, simulated).map((slot) => sum(slot.netWh)));
    this.peakImportW = Math.max(this.peakImportW, (peakWh * MINUTES_PER_HOUR) / tariff.slotMinutes);
  }
}
