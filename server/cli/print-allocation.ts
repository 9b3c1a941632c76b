import { writeFileSync } from "node:fs";
import type { Day } from "../core/calendar.ts";
import type { Community } from "../core/community.ts";
import { InputError, messageOf } from "../core/errors.ts";
import { checkAllocation } from "../reports/allocation/check.ts";
import type { AllocationCheck } from "../reports/allocation/check.ts";
import { describeCheck, differencesCsv, totalsByPoint } from "../reports/allocation/summary.ts";
import { print, printTable, printWarnings } from "./output.ts";

/** A missing producer can put every slot of a month off the key. The CSV has them all. */
const MAX_SLOTS_IN_JSON = 100;
const MAX_POINTS_IN_TABLE = 20;

/** The fields that the check adds to the JSON of `bills` and `run`. */
export function allocationJson(check: AllocationCheck | undefined): object {
  if (!check) return {};
  const { slots, differences } = check;
  if (differences.length > 0) printWarnings([describeCheck(check)]);
  return {
    allocationCheck: { slots, differing: differences.length },
    allocationDifferences: differences.slice(0, MAX_SLOTS_IN_JSON),
  };
}

/** @param written The file that `checkAndWrite` wrote, if any. */
export function printAllocation(check: AllocationCheck | undefined, written?: string): void {
  if (!check) return;
  print(describeCheck(check));
  if (check.differences.length === 0) return;
  const kwh = (wh: number): string => (wh / 1000).toFixed(3);
  const totals = totalsByPoint(check);
  printTable(
    ["Point", "Member", "Slots", "Reported kWh", "Key kWh", "Difference"],
    totals
      .slice(0, MAX_POINTS_IN_TABLE)
      .map(({ point, member, slots, reportedWh, keyWh }) => [
        point,
        member ?? "(none)",
        slots,
        ...[reportedWh, keyWh, reportedWh - keyWh].map(kwh),
      ]),
    2,
  );
  const more = totals.length - MAX_POINTS_IN_TABLE;
  if (more > 0) print(`${more} more points differ by less.`);
  print(
    written === undefined
      ? "To list every slot for the grid operator, add --differences FILE.csv"
      : `Wrote every slot that differs to ${written}.`,
  );
}

/** The check of the days to bill, written to `path` if that is given. */
export function checkAndWrite(
  community: Community,
  days: readonly Day[],
  path: string | undefined,
): AllocationCheck | undefined {
  const check = checkAllocation(community, days);
  if (path === undefined) return check;
  if (!check) {
    const cause = "--differences needs the grid operator's `reports`, and this file lists none";
    throw new InputError(cause, { file: community.file });
  }
  try {
    writeFileSync(path, differencesCsv(check));
  } catch (error) {
    throw new InputError(`cannot write this file: ${messageOf(error)}`, { file: path });
  }
  return check;
}
