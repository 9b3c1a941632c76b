import { showKwh } from "../core/units.ts";
import type { EdaReport } from "../meters/eda/eda-report.ts";
import { summariseReport } from "../meters/eda/summary.ts";
import { print, printTable, printWarnings } from "./output.ts";

/** What a grid operator's report says of each of its points. */
export function printReport(report: EdaReport, timezone: string): void {
  const { from, to, intervalMinutes, points, notes, warnings } = summariseReport(report, timezone);
  print(`EDA report, ${from} to ${to} ${timezone}, every ${intervalMinutes} min`);
  printTable(
    ["Point", "Direction", "Name", "Metered kWh", "Shared kWh", "Missing", "Provisional"],
    points.map(({ id, direction, name, meteredWh, sharedWh, missing, provisional }) => [
      id,
      direction,
      name,
      showKwh(meteredWh),
      sharedWh === null ? "not given" : showKwh(sharedWh),
      missing,
      provisional,
    ]),
    3,
  );
  for (const note of notes) print(`- ${note}`);
  printWarnings(warnings);
}
