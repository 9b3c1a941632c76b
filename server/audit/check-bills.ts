import { attestedFor, modelOf } from "../client/day-model.ts";
import { dueBills } from "../client/due-bills.ts";
import { attestsAs } from "../client/lines.ts";
import type { Line } from "../client/lines.ts";
import type { DayModel } from "../client/models/model.ts";
import type { SaltedReadings } from "../client/readings.ts";
import { afterCorrections } from "../client/records.ts";
import type { DayRecord } from "../client/records.ts";
import { parseRules } from "../client/rules.ts";
import { isUnmetered, unmeteredLine } from "../client/undelivered.ts";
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

/**
 * Recomputes a day's bills, and says each way in which the claim differs. Signers check this too.
 *
 * @param isWhole False if only the first pages are among the lines.
 */
export async function checkBills(
  record: DayRecord,
  claim: ClaimedBills,
  tools: Tools,
  isWhole = true,
): Promise<string[]> {
  const { lines, readings } = claim;
  const model = modelOf(record);
  const signed = lines.filter((line) => !isUnmetered(record, line));
  const isInEvidence =
    (!isWhole || readings.length === signed.length) &&
    signed.every((line, index) => readings[index]?.member === line.member) &&
    readings.every((each) => model.fits(each));
  if (!isInEvidence) {
    return ["the evidence does not hold one day of readings for each member who is billed"];
  }
  const unattested = linesThatDoNotFollow(record, model, claim);
  if (unattested.length > 0) {
    return unattested.map(
      ({ member }) =>
        `member ${member}'s totals, ceiling or commitment do not follow from their readings`,
    );
  }

  const { sharing } = parseRules(record.rules);
  const due = await dueBills(record, lines, readings, tools);
  const tolerance = model.toleranceMicros(readings);
  const faults: string[] = [];
  const compare = (subject: string, claimed: Micros, right: Micros, allowed = 0n): void => {
    if (claimed - right <= allowed && right - claimed <= allowed) return;
    faults.push(
      `${subject} is ${formatMoney(claimed)}, but the ${sharing} rule gives ${formatMoney(right)}`,
    );
  };
  for (const { member, billMicros } of lines) {
    compare(`member ${member}'s bill`, billMicros, due.bills.get(member)!, tolerance);
  }
  if (!isWhole) return faults;
  compare(
    "the sum of the bills",
    sumMoney(lines.map((line) => line.billMicros)),
    due.supplierMicros + due.feeMicros,
  );
  compare("the supplier's share", claim.supplierMicros, due.supplierMicros);
  compare("the fee", claim.feeMicros, due.feeMicros);
  return faults;
}

/** A member need not sign again after a tariff is corrected, so a line from before then may stand. */
function linesThatDoNotFollow(record: DayRecord, model: DayModel, claim: ClaimedBills): Line[] {
  const earlier = record.settlements
    .filter(({ corrections }) => corrections < record.corrections.length)
    .map(({ corrections, lines }) => ({
      model: modelOf(afterCorrections(record, corrections)),
      lines: new Map(lines.map((line) => [line.member, line])),
    }));
  const readings = new Map(claim.readings.map((each) => [each.member, each]));
  return claim.lines.filter((line) => {
    if (isUnmetered(record, line)) return !attestsAs(line, unmeteredLine(record, line.member));
    const own = readings.get(line.member)!;
    const follows = (each: DayModel): boolean =>
      each.fits(own) && attestsAs(line, attestedFor(each, own));
    return (
      !follows(model) &&
      !earlier.some((then) => attestsAs(line, then.lines.get(line.member)) && follows(then.model))
    );
  });
}
