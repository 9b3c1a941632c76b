import { modelUnder } from "../../client/day-model.ts";
import { netOfTrades } from "../../client/readings.ts";
import type { Rules } from "../../client/rules.ts";
import type { ControlRecord } from "../../core/control.ts";
import { plainBill } from "../../core/tariff.ts";
import type { DayTariff, NetReadings } from "../../core/tariff.ts";
import { sum } from "../../core/units.ts";
import type { Micros, Wh } from "../../core/units.ts";
import { isNetted } from "../../mechanisms/control/bill-control.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { NO_MARKET } from "../../mechanisms/markets/markets.ts";
import type { Position } from "../../mechanisms/markets/trades.ts";
import { slotsOf } from "../../mechanisms/sharing/slots.ts";
import { PARALLEL_BILLER } from "../../workers/billing.ts";

const MINUTES_PER_HOUR = 60;

/** What happened on one day under one mechanism. Lists follow the community file's members. */
export interface Outcome {
  tariff: DayTariff;
  metered: readonly NetReadings[];
  /** Where batteries changed what the meters would have read. */
  simulated?: readonly NetReadings[];
  /** Where they were coordinated. */
  control?: readonly (ControlRecord | undefined)[];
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

  async add({
    tariff,
    metered,
    simulated = metered,
    control,
    positions = new Map(),
  }: Outcome): Promise<void> {
    const rules: Rules = { sharing: this.#rule, market: NO_MARKET, settings: {} };
    if (control?.some(Boolean)) rules.control = "coordinated";
    const readings = simulated.map((netWh, at) => ({
      member: at + 1,
      netWh,
      control: control?.[at],
    }));
    const { bills } = await modelUnder({ tariff, rules, positions }).bill(
      readings,
      PARALLEL_BILLER,
    );
    bills.forEach((bill, at) => {
      const position = positions.get(at + 1);
      this.bills[at]! += bill + (position?.costMicros ?? 0n);
      this.gridOnly[at]! += plainBill(tariff, metered[at]!);
      this.tradedWh += position?.boughtWh ?? 0;
    });
    const rests = simulated.map((netWh, at) => netOfTrades(netWh, positions.get(at + 1)));
    for (const { index, deficitWh, sharedWh } of slotsOf(tariff, rests)) {
      this.supplierWh += deficitWh - (isNetted(this.#rule, tariff, index) ? sharedWh : 0);
    }
    const peakWh = Math.max(...slotsOf(tariff, simulated).map((slot) => sum(slot.netWh)));
    this.peakImportW = Math.max(this.peakImportW, (peakWh * MINUTES_PER_HOUR) / tariff.slotMinutes);
  }
}
