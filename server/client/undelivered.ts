// Energy that was sold and never metered counts as not delivered, and its seller buys it from the
// supplier. That stays outside the sharing rule, and a correction undoes it when the readings come.
import { ZeroHash } from "ethers";
import type { DayTariff, NetReadings } from "../core/tariff.ts";
import { costNanos, microsUp, sum, sumMoney } from "../core/units.ts";
import type { Micros, Wh } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { Position } from "../mechanisms/markets/trades.ts";
import type { Attested } from "./lines.ts";
import type { DayModel, DayTerms } from "./models/model.ts";
import type { MemberReadings } from "./readings.ts";
import type { DayRecord, PostedLine } from "./records.ts";
import { billingTariff, positionOf, positionsOf } from "./trades.ts";

export interface Undelivered {
  wh: Wh;
  micros: Micros;
}

/** What a member sold in the slots for which they have no reading. Without `netWh`, they have none. */
export function undeliveredOf(
  tariff: DayTariff,
  position: Position | undefined,
  netWh?: NetReadings,
): Undelivered {
  const soldWh = (position?.netWh ?? []).map((net, slot) =>
    (netWh?.[slot] ?? null) === null ? Math.max(-net, 0) : 0,
  );
  const costs = soldWh.map((wh, slot) => costNanos(wh, Math.max(tariff.importMicros[slot]!, 0)));
  return { wh: sum(soldWh), micros: microsUp(sumMoney(costs)) };
}

/** Adds the cost of what was not delivered to each ceiling and bill, and to the supplier's share. */
export function billingUndelivered(model: DayModel, { tariff, positions }: DayTerms): DayModel {
  const owedBy = ({ member, netWh }: MemberReadings): Micros =>
    undeliveredOf(tariff, positions.get(member), netWh).micros;
  return {
    ...model,
    totals(readings) {
      const totals = model.totals(readings);
      return { ...totals, ceilingMicros: totals.ceilingMicros + owedBy(readings) };
    },
    async bill(readings, biller) {
      const day = await model.bill(readings, biller);
      const owed = readings.map(owedBy);
      return {
        ...day,
        bills: day.bills.map((micros, index) => micros + owed[index]!),
        ceilings: day.ceilings.map((micros, index) => micros + owed[index]!),
        supplierMicros: day.supplierMicros + sumMoney(owed),
      };
    },
  };
}

/** A line that claims no reading, and so needs no signature. It bills only what was not delivered. */
export function unmeteredLine(record: DayRecord, member: MemberNumber): Attested {
  const position = positionOf(record, member);
  return {
    member,
    importWh: 0,
    exportWh: 0,
    missingSlots: record.tariff.slots,
    ceilingMicros: undeliveredOf(billingTariff(record), position).micros,
    commitment: ZeroHash,
  };
}

export function isUnmetered(record: DayRecord, line: Attested): boolean {
  return (
    record.billsUndelivered &&
    line.commitment === ZeroHash &&
    line.importWh + line.exportWh === 0 &&
    line.missingSlots === record.tariff.slots
  );
}

/** The signed line that a member's unmetered line has taken the place of, if there was one. */
export function voidedLine(record: DayRecord, member: MemberNumber): PostedLine | undefined {
  const posted = record.posted.get(member);
  if (!posted || !isUnmetered(record, posted)) return undefined;
  return record.settlements
    .flatMap(({ lines }) => lines)
    .findLast((line) => line.member === member && !isUnmetered(record, line));
}

/** The members who need a line even if no meter key signs one, where the contracts take such lines. */
export function owingDelivery(record: DayRecord): MemberNumber[] {
  if (!record.billsUndelivered) return [];
  return [...positionsOf(record)]
    .filter(([, { netWh }]) => netWh.some((net) => net < 0))
    .map(([member]) => member);
}
