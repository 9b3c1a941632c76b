// The check of the allocation in a sentence, by point, and as a table for the grid operator.
import { stringify } from "csv-stringify/sync";
import { listSome } from "../../core/errors.ts";
import { sum } from "../../core/units.ts";
import type { AllocationCheck, PointDifference } from "./check.ts";

/** One point over the slots in which it differs. */
export interface PointTotal extends Omit<PointDifference, "meteredWh"> {
  slots: number;
}

export function describeCheck({ key, slots, differences }: AllocationCheck): string {
  const count = (number: number): string => number.toLocaleString("en");
  if (slots === 0) return "No report gives shared energy for these days, so none is checked.";
  if (differences.length === 0) {
    return `The grid operator's allocation follows the ${key} key in all ${count(slots)} slots.`;
  }
  const times = listSome(differences.map(({ time }) => time.slice(0, 16).replace("T", " ")));
  return `The grid operator's allocation differs from the ${key} key in ${count(differences.length)} of ${count(slots)} slots: ${times}.`;
}

/** The largest difference first. */
export function totalsByPoint({ differences }: AllocationCheck): PointTotal[] {
  const byPoint = Map.groupBy(
    differences.flatMap(({ points }) => points),
    ({ point, direction, member }) => JSON.stringify([point, direction, member]),
  );
  const size = ({ reportedWh, keyWh }: PointTotal): number => Math.abs(reportedWh - keyWh);
  return [...byPoint.values()]
    .map((own) => {
      const { point, direction, member } = own[0]!;
      const total = (name: "reportedWh" | "keyWh"): number =>
        Math.round(sum(own.map((each) => each[name])));
      const totals = { reportedWh: total("reportedWh"), keyWh: total("keyWh") };
      return { point, direction, member, slots: own.length, ...totals };
    })
    .sort((a, b) => size(b) - size(a));
}

const COLUMNS = [
  "time",
  "point",
  "direction",
  "key",
  "metered_kwh",
  "reported_kwh",
  "key_kwh",
  "difference_kwh",
];

/** It leaves the community, so it names points and not members. */
export function differencesCsv({ key, differences }: AllocationCheck): string {
  const rows = differences.flatMap(({ time, points }) =>
    points.map(({ point, direction, meteredWh, reportedWh, keyWh }) => [
      time,
      // A spreadsheet runs a cell that starts like a formula.
      point.replace(/^(?![\dA-Z])/, "'"),
      direction.toUpperCase(),
      key,
      ...[meteredWh, reportedWh, keyWh, reportedWh - keyWh].map((wh) => (wh / 1000).toFixed(6)),
    ]),
  );
  return stringify([COLUMNS, ...rows], { bom: true, quoted: true, eof: true });
}
