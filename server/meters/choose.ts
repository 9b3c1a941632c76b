// Chooses among a file's channels, and says which way each one flows.
import { SECONDS_PER_DAY, SECONDS_PER_HOUR } from "../core/calendar.ts";
import { best, columnAdvice, labelsOf, NAMED_FLOWS, readAll, sumOf } from "./add-channels.ts";
import type { Sum } from "./add-channels.ts";
import { choose } from "./advice.ts";
import type { Channel, Flow } from "./channel.ts";
import { doubtUnnamed, reportDiscarded } from "./discarded.ts";
import { addSeries, totalOf } from "./intervals.ts";
import { quote, quoteAll } from "./report.ts";
import type { Report } from "./report.ts";
import type { Series } from "./series.ts";
import type { MeterSettings } from "./settings.ts";
import { normalise } from "./table/words.ts";
import { Zone } from "./zone.ts";

export type Chosen = Partial<Record<Flow, Series>>;

export function chooseChannels(
  all: readonly Channel[],
  settings: MeterSettings,
  report: Report,
): { chosen: Chosen; labels: string[]; meterId: string | undefined } {
  const channels = ofOneMeter(all, settings.meterId, report);
  const named = namedFlows(channels, settings, report);
  const flows = named ?? detectFlows(channels, settings, report);
  const chosen: Chosen = {};
  for (const [flow, { parts, series }] of flows) {
    report.note(`Read as ${flow}: ${parts.map(({ label }) => quote(label)).join(" + ")}.`);
    chosen[flow] = series;
  }
  const used = new Set([...flows.values()].flatMap(({ parts }) => parts));
  const unused = channels.filter((channel) => !used.has(channel));
  if (unused.length > 0) report.note(`Left out: ${labelsOf(unused)}.`);
  if (named) doubtUnnamed([...named.keys()], unused, report);
  if (named ?? settings.meterId) reportDiscarded(all, used, report);
  const numbers = new Set([...used].map(({ meterNumber }) => meterNumber));
  const labels = channels.filter(({ isBlank }) => !isBlank).map(({ label }) => label);
  return { chosen, labels, meterId: numbers.size === 1 ? [...numbers][0] : undefined };
}

type Flows = Map<Flow, Sum>;

function ofOneMeter(
  all: readonly Channel[],
  meterId: string | undefined,
  report: Report,
): readonly Channel[] {
  const electric = all.filter(({ other }) => other !== "gas or water");
  if (electric.every(({ other }) => other) && electric.length < all.length) {
    throw report.error("this file measures gas or water, not electricity");
  }
  const ids = electric.flatMap(({ meterIds }) => meterIds.filter((id) => id) as string[]);
  if (meterId !== undefined && ids.length > 0) {
    const wanted = meterId.toLowerCase();
    const found = electric.filter(({ meterIds }) =>
      meterIds.some((id) => id?.toLowerCase() === wanted),
    );
    if (found.length > 0) return found;
    throw report.error(`there is no meter ${quote(meterId)} in this file, only ${quoteAll(ids)}`);
  }
  const points = new Set(electric.filter(({ other }) => !other).map(({ meterIds }) => meterIds[0]));
  if (points.size <= 1) return electric;
  const cause = `the file holds ${points.size} connection points: ${quoteAll(points)}`;
  throw report.ask(cause, choose("meterId", points));
}

/** The channels that the settings name, if they name any. */
function namedFlows(
  channels: readonly Channel[],
  settings: MeterSettings,
  report: Report,
): Flows | undefined {
  const flows: Flows = new Map();
  for (const flow of NAMED_FLOWS) {
    const matches = settings[`${flow}Column`]?.flatMap((name) => {
      const exact = channels.filter(({ label }) => label === name);
      const found =
        exact.length > 0
          ? exact
          : channels.filter(({ label, aliases }) => {
              return [label, ...aliases].some((alias) => normalise(alias) === normalise(name));
            });
      if (found.length > 0) return best(found);
      throw report.error(
        `there is no column or register ${quote(name)}, only ${labelsOf(channels)}`,
      );
    });
    const parts = [...new Set(matches)];
    if (matches) flows.set(flow, { parts, series: addSeries(readAll(parts, report)) });
  }
  return flows.size > 0 ? flows : undefined;
}

function detectFlows(channels: readonly Channel[], settings: MeterSettings, report: Report): Flows {
  const filled = channels.filter(({ isBlank }) => !isBlank);
  const energy = filled.filter(({ other }) => !other);
  const unknown = filled.filter(({ other }) => other === "unknown");
  const remainders = filled.filter(({ other }) => other === "remainder");
  // A remainder serves only for a direction that the file gives in no other way.
  const isOutward = ({ flow }: Channel): boolean => flow === "export" || flow === "generation";
  const needed = remainders.filter((rest) => {
    return !energy.some((whole) => whole.flow === "net" || isOutward(whole) === isOutward(rest));
  });
  const usable = energy.length + needed.length > 0 ? [...energy, ...needed] : unknown;
  if (needed.length > 0) {
    const cause = `${labelsOf(needed)} is what remains after the grid operator's own netting or sharing`;
    report.warn(`${cause}. Download the meter's full readings if the portal has them`);
  }
  if (usable.length === 0) {
    const blank = channels.filter(({ isBlank, other }) => isBlank && !other);
    if (blank.length > 0) throw report.error(`every value of ${labelsOf(blank)} is blank`);
    const cause = "found no readings of electric energy";
    if (channels.length === 0) throw report.error(cause);
    throw report.ask(`${cause} among ${labelsOf(channels)}`, columnAdvice(channels));
  }
  const offered = [...new Set([...usable, ...unknown])];
  const byFlow = Map.groupBy(usable, ({ flow }) => flow);
  const has = (...flows: Flow[]): boolean => flows.some((flow) => byFlow.has(flow));
  if (settings.direction) {
    if (byFlow.size - Number(byFlow.has(undefined)) <= 1) {
      return new Map([[settings.direction, sumOf(usable, "import", offered, report)]]);
    }
    const cause = `a direction fits a file with one series, but this has ${labelsOf(usable)}`;
    throw report.ask(cause, columnAdvice(offered));
  }

  const rank = Math.min(...usable.filter(({ flow }) => flow).map((channel) => channel.rank));
  const undirected = best(byFlow.get(undefined) ?? []).filter((channel) => channel.rank <= rank);
  byFlow.delete(undefined);
  const [hasDrawn, hasFed] = [
    has("import", "consumption", "load", "net"),
    has("export", "generation", "net"),
  ];
  if (hasDrawn && !hasFed) doubtExport(channels, undirected, offered, report);
  if (hasDrawn !== hasFed && unknown.length > 0) {
    report.doubt(`${labelsOf(unknown)} is not understood, and is left out`, columnAdvice(offered));
  }
  // What the grid meter says is enough.
  const isMetered = has("import") && has("export");
  for (const flow of ["consumption", "load"] as const) if (isMetered) byFlow.delete(flow);
  if (has("import", "consumption", "load") && has("export", "generation")) byFlow.delete("net");

  const flows: Flows = new Map(
    [...byFlow].map(([flow, parts]) => [flow!, sumOf(parts, flow!, offered, report)]),
  );
  if (!hasDrawn && undirected.length > 0) {
    const assumed = sumOf(undirected, "import", offered, report);
    const cause = `nothing says which way ${labelsOf(assumed.parts)} flows`;
    const advice = hasFed ? columnAdvice(offered) : choose("direction");
    if (followsTheSun(assumed.series, settings.timezone)) {
      throw report.ask(`${cause}, and it is near zero at night, as solar power is`, advice);
    }
    report.doubt(`${cause}. It is read as import`, advice);
    flows.set("consumption", assumed);
  }
  const consumed = hasDrawn && flows.size === 1 ? flows.get("consumption") : undefined;
  if (consumed && followsTheSun(consumed.series, settings.timezone)) {
    const cause = `${labelsOf(consumed.parts)} is near zero at night, as solar power is`;
    report.doubt(`${cause}, but is read as import`, choose("direction"));
  }
  return flows;
}

/** A file without export is common. One whose export goes unrecognised must not pass for it. */
function doubtExport(
  channels: readonly Channel[],
  undirected: readonly Channel[],
  offered: readonly Channel[],
  report: Report,
): void {
  if (undirected.length > 0) {
    throw report.ask(`nothing says what ${labelsOf(undirected)} measures`, columnAdvice(offered));
  }
  const blank = channels.filter(
    ({ isBlank, flow, other }) => isBlank && !other && (flow === "export" || flow === "generation"),
  );
  if (blank.length > 0) {
    report.warn(`${labelsOf(blank)} is blank throughout, so the file is read as import only`);
  }
}

/** A battery may feed in a trickle all night, so the night's mean need not be zero. */
function followsTheSun(series: Series, timezone: string): boolean {
  const zone = Zone.named(timezone);
  const night = series.filter(({ start, value }) => {
    const hour = ((start + zone.offsetAt(start)) % SECONDS_PER_DAY) / SECONDS_PER_HOUR;
    return value !== null && (hour < 4 || hour >= 22);
  });
  return totalOf(night) / night.length < (0.05 * totalOf(series)) / series.length;
}
