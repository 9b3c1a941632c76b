import { attestsAs } from "../client/lines.ts";
import type { Line } from "../client/lines.ts";
import { attestedFor, netOfTrades } from "../client/readings.ts";
import type { SaltedReadings } from "../client/readings.ts";
import type { DayRecord } from "../client/records.ts";
import { parseRules } from "../client/rules.ts";
import { billingTariff, positionsOf } from "../client/trades.ts";
import { formatMoney, sumMoney } from "../core/units.ts";
import type { Micros } from "../core/units.ts";
import { billToleranceMicros } from "../mechanisms/sharing/bill-day.ts";
import type { Tools } from "./tools.ts";

/** A day's bills as someone claims them, with the readings that they are said to follow from. */
export interface ClaimedBills {
  lines: readonly Line[];
  readings: readonly SaltedReadings[];
  supplierMicros: Micros;
  feeMicros: Micros;
}

/** Recomputes a day's bills, and says each way in which the claim differs. Signers check this too. */
export async function checkBills(
  record: DayRecord,
  claim: ClaimedBills,
  tools: Tools,
): Promise<string[]> {
  const { lines, readings } = claim;
  const tariff = billingTariff(record);
  const positions = positionsOf(record);
  const fits = (line: Line, index: number): boolean =>
    readings[index]!.member === line.member && readings[index]!.netWh.length === tariff.slots;
  if (readings.length !== lines.length || !lines.every(fits)) {
    return ["the evidence does not hold one day of readings for each member who is billed"];
  }
  const unattested = lines.filter(
    (line, index) =>
      !attestsAs(line, attestedFor(readings[index]!, tariff, positions.get(line.member))),
  );
  if (unattested.length > 0) {
    return unattested.map(
      ({ member }) =>
        `member ${member}'s totals, ceiling or commitment do not follow from their readings`,
    );
  }

  const { sharing } = parseRules(record.rules);
  const rests = readings.map(({ member, netWh }) => netOfTrades(netWh, positions.get(member)));
  const due = await tools.billDay(sharing, tariff, rests);
  const tolerance = billToleranceMicros(tariff, rests);
  const faults: string[] = [];
  const compare = (subject: string, claimed: Micros, right: Micros, allowed = 0n): void => {
    if (claimed - right <= allowed && right - claimed <= allowed) return;
    faults.push(
      `${subject} is ${formatMoney(claimed)}, but the ${sharing} rule gives ${formatMoney(right)}`,
    );
  };
  lines.forEach((line, index) =>
    compare(`member ${line.member}'s bill`, line.billMicros, due.bills[index]!, tolerance),
  );
  compare(
    "the sum of the bills",
    sumMoney(lines.map((line) => line.billMicros)),
    due.supplierMicros + due.feeMicros,
  );
  compare("the supplier's share", claim.supplierMicros, due.supplierMicros);
  compare("the fee", claim.feeMicros, due.feeMicros);
  return faults;
}
