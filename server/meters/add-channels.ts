// Makes one series of the channels that flow the same way.
import { choose } from "./advice.ts";
import type { Advice } from "./advice.ts";
import type { Channel, Flow } from "./channel.ts";
import { addSeries, runSideBySide, totalOf } from "./intervals.ts";
import { quoteAll } from "./report.ts";
import type { Report } from "./report.ts";
import type { Series } from "./series.ts";

export interface Sum {
  parts: Channel[];
  series: Series;
}

/** The flows that have a setting such as `importColumn`. */
export const NAMED_FLOWS = ["import", "export", "load", "generation", "net"] as const;
const MAX_ADDED = 32;

export function labelsOf(channels: readonly Channel[]): string {
  return quoteAll(channels.map(({ label }) => label));
}

function namedFlow(flow: Flow): (typeof NAMED_FLOWS)[number] {
  return NAMED_FLOWS.find((name) => name === flow) ?? "import";
}

/** Once a column is named, only those named are read. So the advice asks for both directions. */
export function columnAdvice(offered: readonly Channel[], doubted: Flow = "import"): Advice[] {
  const has = (...flows: (Flow | undefined)[]): boolean =>
    offered.some(({ flow }) => flows.includes(flow));
  const isOwn = has("generation") && !has("export") && !has("import");
  const pair = isOwn ? (["load", "generation"] as const) : (["import", "export"] as const);
  const isTwoWay =
    has("export", "generation", undefined) && has("import", "consumption", "load", undefined);
  const flows = isTwoWay && offered.length > 1 ? pair : [namedFlow(doubted)];
  const labels = offered.map(({ label }) => label);
  return flows.map((flow) => choose(`${flow}Column`, labels));
}

export function best(channels: readonly Channel[]): Channel[] {
  const rank = Math.min(...channels.map((channel) => channel.rank));
  return channels.filter((channel) => channel.rank === rank);
}

export function readAll(parts: readonly Channel[], report: Report): Series[] {
  if (parts.length <= MAX_ADDED) return parts.map((part) => part.read());
  const cause = `there are too many series to add up: ${labelsOf(parts)}`;
  throw report.ask(cause, columnAdvice(parts));
}

/**
 * A total stands for its parts. Parts add up, and so do series that take turns.
 *
 * @param offered All that the user may choose from, if the choice falls to them.
 */
export function sumOf(
  candidates: readonly Channel[],
  flow: Flow,
  offered: readonly Channel[],
  report: Report,
): Sum {
  const ranked = best(candidates);
  const totals = ranked.filter(({ share }) => share === "total");
  const parts = totals.length > 0 ? totals : ranked;
  const all = readAll(parts, report);
  if (
    parts.length > 1 &&
    parts.some(({ share }) => share !== "part") &&
    runSideBySide(all).includes(true)
  ) {
    const finest = finestCopy(all);
    if (finest >= 0) return { parts: [parts[finest]!], series: all[finest]! };
    const cause = `several series could be the ${namedFlow(flow)}: ${labelsOf(parts)}`;
    throw report.ask(cause, columnAdvice(offered, flow));
  }
  return { parts, series: addSeries(all) };
}

/** The series that the others only sum up over longer intervals, or -1. */
function finestCopy(all: readonly Series[]): number {
  const counts = all.map((series) => series.filter(({ value }) => value !== null).length);
  const totals = all.map((series) => totalOf(series));
  const finest = counts.indexOf(Math.max(...counts));
  const isCopy = (index: number): boolean => {
    const isEqual = Math.abs(totals[index]! - totals[finest]!) <= 0.01 * totals[finest]!;
    return index === finest || (isEqual && 2 * counts[index]! <= counts[finest]!);
  };
  return [...all.keys()].every(isCopy) ? finest : -1;
}
