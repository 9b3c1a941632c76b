// Says what a user's settings leave out of a file, where that may be more than they meant.
import { labelsOf } from "./add-channels.ts";
import { choose } from "./advice.ts";
import type { Channel, Flow } from "./channel.ts";
import { counted } from "./report.ts";
import type { Report } from "./report.ts";

/** Naming the import alone drops the export, and the other way round. */
export function doubtUnnamed(
  named: readonly Flow[],
  unused: readonly Channel[],
  report: Report,
): void {
  const [flow] = named;
  if (named.length !== 1 || (flow !== "import" && flow !== "export")) return;
  const opposites = flow === "import" ? ["export"] : ["import", "consumption"];
  const left = unused.filter(
    ({ flow = "", other, isBlank }) => opposites.includes(flow) && !other && !isBlank,
  );
  if (left.length === 0) return;
  const advice = choose(
    flow === "import" ? "exportColumn" : "importColumn",
    left.map(({ label }) => label),
  );
  report.doubt(`only the ${flow} is named, so ${labelsOf(left)} is left out`, advice);
}

/** One meter of many has few of a file's rows, but it should have most of its times. */
export function reportDiscarded(
  all: readonly Channel[],
  used: ReadonlySet<Channel>,
  report: Report,
): void {
  const times = all[0]?.rows?.times;
  if (!times) return;
  const kept = [...new Set([...used].map(({ rows }) => rows?.numbers ?? []))].flat();
  if (2 * kept.length >= times.length) return;
  const cause = `${kept.length.toLocaleString("en")} of the file's ${counted(times.length, "row")}`;
  if (2 * new Set(kept.map((row) => times[row])).size >= new Set(times).size) {
    report.note(`The settings choose ${cause}.`);
  } else report.warn(`the settings choose only ${cause}, and leave out most of its times`);
}
