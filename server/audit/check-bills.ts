import { attestedFor, modelOf } from "../client/day-model.ts";
import { attestsAs } from "../client/lines.ts";
import type { Line } from "../client/lines.ts";
import type { SaltedReadings } from "../client/readings.ts";
import type { DayRecord } from "../client/records.ts";
import { parseRules } from "../client/rules.ts";
import { formatMoney, sumMoney } from "../core/units.ts";
import type { Micros } from "../core/units.ts";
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
  const model = modelOf(record);
  const fits = (line: Line, index: number): boolean =>
    readings[index]!.member === line.member && model.fits(readings[index]!);
  if (readings.length !== lines.length || !lines.every(fits)) {
    return ["the evidence does not hold one day of readings for each member who is billed"];
  }
  const unattested = lines.filter(
    (line, index) => !attestsAs(line, attestedFor(model, readings[index]!)),
  );
  if (unattested.length > 0) {
    return unattested.map(
      ({ member }) =>
        `member ${member}'s totals, ceiling or commitment do not follow from their readings`,
    );
  }

  const { sharing } = parseRules(record.rules);
  const due = await model.bill(readings, tools);
  const tolerance = model.toleranceMicros(readings);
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
