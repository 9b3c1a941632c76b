// Makes one series of the channels that flow the same way.
import { SECONDS_PER_HOUR } from "../core/calendar.ts";
import { choose } from "./advice.ts";
import type { Advice } from "./advice.ts";
import type { Channel, Flow } from "./channel.ts";
import { addSeries, runSideBySide, totalOf, usualLength } from "./intervals.ts";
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
  const areRivals = (some: readonly number[]): boolean => {
    const isWhole = some.some((at) => parts[at]!.share !== "part");
    return some.length > 1 && isWhole && runSideBySide(some.map((at) => all[at]!)).includes(true);
  };
  let kept = [...all.keys()];
  if (areRivals(kept)) {
    // A series of zeros, such as an unused tariff's, is no rival. Nor is energy written as power.
    const live = kept.filter((at) => all[at]!.some(({ value }) => value));
    kept = live.filter((at) => !live.some((other) => isPowerOf(all[at]!, all[other]!)));
    if (kept.length === 0) kept = [0];
  }
  if (areRivals(kept)) {
    const finest = finestCopy(kept.map((at) => all[at]!));
    if (finest < 0) {
      const cause = `several series could be the ${namedFlow(flow)}: ${labelsOf(parts)}`;
      throw report.ask(cause, columnAdvice(offered, flow));
    }
    kept = [kept[finest]!];
  }
  return { parts: kept.map((at) => parts[at]!), series: addSeries(kept.map((at) => all[at]!)) };
}

/** Whether one series, taken for energy, is in truth the mean power of the other. */
function isPowerOf(power: Series, energy: Series): boolean {
  if (power.length !== energy.length || usualLength(energy) >= SECONDS_PER_HOUR) return false;
  const agrees = energy.every(({ start, end, value }, at) => {
    const perHour = SECONDS_PER_HOUR / (end - start);
    return Math.abs((power[at]!.value ?? 0) - (value ?? 0) * perHour) <= perHour;
  });
  return agrees && new Set(energy.map(({ value }) => Math.round((value ?? 0) / 10))).size > 3;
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
