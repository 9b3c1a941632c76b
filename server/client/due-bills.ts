// The bills that a day's lines call for. The oracle drafts them, and signers and the audit compare.
import { sumMoney } from "../core/units.ts";
import type { Micros } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { modelOf } from "./day-model.ts";
import type { Attested } from "./lines.ts";
import type { Biller } from "./models/model.ts";
import type { MemberReadings } from "./readings.ts";
import type { DayRecord } from "./records.ts";
import { isUnmetered } from "./undelivered.ts";

export interface DueBills {
  bills: Map<MemberNumber, Micros>;
  supplierMicros: Micros;
  feeMicros: Micros;
}

/**
 * An unmetered line is billed its ceiling. A line that was signed before the tariff was corrected is
 * billed no more than the ceiling of that time, and the reserve carries the rest.
 *
 * @param readings Those of every member who has a signed line.
 */
export async function dueBills(
  record: DayRecord,
  lines: readonly Attested[],
  readings: readonly MemberReadings[],
  biller: Biller,
): Promise<DueBills> {
  const day = await modelOf(record).bill(readings, biller);
  const bills = new Map(readings.map(({ member }, index) => [member, day.bills[index]!]));
  for (const line of lines) {
    const isCapped = record.corrections.length > 0 && bills.get(line.member)! > line.ceilingMicros;
    if (isCapped || isUnmetered(record, line)) bills.set(line.member, line.ceilingMicros);
  }
  const supplierMicros = day.supplierMicros + sumMoney(bills.values()) - sumMoney(day.bills);
  return { bills, supplierMicros, feeMicros: day.feeMicros };
}
