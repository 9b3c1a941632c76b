import { formatDays } from "../core/calendar.ts";
import type { Calendar, Day } from "../core/calendar.ts";
import type { DayReadings } from "../core/community.ts";
import { choose } from "./advice.ts";
import type { Flow, Flows } from "../core/own-supply.ts";
import { records } from "./intervals.ts";
import { counted, Report } from "./report.ts";
import { energyPerSlot } from "./resample.ts";
import type { MeterFile, Series } from "./series.ts";

/** One member's meter files, in the community's slots. */
export interface Readings {
  /** The days with any reading, in order. */
  days: readonly Day[];
  on(day: Day): DayReadings;
  warnings: string[];
  /** The meter numbers that the files state, if any does. */
  meterIds?: string[];
}

/** Four bytes a slot, so that a year of a thousand members fits in memory. */
interface PackedDay {
  netWh: Int32Array;
  generationWh: Int32Array | undefined;
  /** The lesser of import and export, on a day with a slot that has both. */
  bothWaysWh: Int32Array | undefined;
  estimatedSlots: number;
}

const MISSING = -(2 ** 31);

function pack(wh: Float64Array): Int32Array {
  return new Int32Array(wh.map((value) => (Number.isNaN(value) ? MISSING : value)));
}

function unpack(packed: Int32Array): (number | null)[] {
  return [...packed].map((wh) => (wh === MISSING ? null : wh));
}

/** Where files overlap, the later one in the list stands wherever it has a value. */
export function toReadings(files: readonly MeterFile[], calendar: Calendar): Readings {
  const warnings: string[] = [];
  const hasExport = files.some(({ series }) => series.export);
  // Beside the grid meter's export, an inverter's file serves the forecasts and not the bill.
  const billed = files.filter(
    ({ series }) => !hasExport || Object.keys(series).join() !== "generation",
  );
  refuseMixedPairs(billed);
  const drawn = merge(billed, (series) => series.import ?? series.load, warnings);
  const fed = merge(billed, (series) => series.export ?? series.generation, warnings);
  const generation = merge(files, (series) => series.generation, []);
  const imported = billed.some(({ series }) => series.load)
    ? merge(billed, (series) => series.import, [])
    : drawn;

  const sides = [drawn, fed].filter((series) => series.length > 0);
  const daysOfSides = sides.map((series) => daysWithValues(series, calendar));
  const days = [...new Set(daysOfSides.flatMap((side) => [...side]))].sort((a, b) => a - b);
  const lopsided = days.filter((day) => daysOfSides.some((side) => !side.has(day)));
  if (lopsided.length > 0) {
    const report = new Report(billed[0]!.name, "meter");
    const cause = `on ${formatDays(lopsided)} only one direction has readings, so the net energy is missing`;
    report.warn(
      `${cause}. If nothing flowed out then, list the import first, with "direction: net"`,
    );
    warnings.push(...report.warnings);
  }
  const packed = new Map(
    days.map((day) => [day, packDay(day, calendar, drawn, fed, generation, imported)]),
  );
  return { days, on: dayReader(packed, calendar), warnings: [...new Set(warnings)] };
}

export function noReadings(calendar: Calendar, day: Day): DayReadings {
  return { netWh: new Array<null>(calendar.span(day).slots).fill(null), estimatedSlots: 0 };
}

/** Outside `toReadings`, so that the closure does not keep the files' intervals in memory. */
function dayReader(packed: ReadonlyMap<Day, PackedDay>, calendar: Calendar): Readings["on"] {
  return (day) => {
    const found = packed.get(day);
    if (!found) return noReadings(calendar, day);
    const { netWh, generationWh, bothWaysWh, estimatedSlots } = found;
    return {
      netWh: unpack(netWh),
      estimatedSlots,
      ...(generationWh && { generationWh: unpack(generationWh) }),
      ...(bothWaysWh && { flows: apart(unpack(netWh), bothWaysWh) }),
    };
  };
}

function apart(netWh: readonly (number | null)[], bothWaysWh: Int32Array): Flows {
  const side = (sign: number): Flow => ({
    meteredWh: netWh.map((net, slot) =>
      net === null ? null : Math.max(0, sign * net) + bothWaysWh[slot]!,
    ),
  });
  return { import: side(1), export: side(-1) };
}

function merge(
  files: readonly MeterFile[],
  pick: (series: MeterFile["series"]) => Series | undefined,
  warnings: string[],
): Series {
  return files.reduce((older: Series, { name, series }) => {
    const { series: merged, changed } = records(older, pick(series) ?? []);
    if (changed.length > 0) {
      warnings.push(
        `${name}:${changed[0]!.line}: corrects ${counted(changed.length, "value")} of an earlier file, first here`,
      );
    }
    return merged;
  }, []);
}

/** Import less generation, or load less export, counts the home's own solar power twice or never. */
function refuseMixedPairs(files: readonly MeterFile[]): void {
  const spans = files.map(({ name, series }) => {
    const all = Object.values(series);
    const [start, end] = [all[0]![0]!.start, all[0]!.at(-1)!.end];
    return {
      name,
      start,
      end,
      isGrid: Boolean(series.import ?? series.export),
      isWhole: all.length > 1,
    };
  });
  for (const grid of spans.filter(({ isGrid }) => isGrid)) {
    const home = spans.find(({ isGrid, isWhole, start, end }) => {
      return !isGrid && !(isWhole && grid.isWhole) && start < grid.end && grid.start < end;
    });
    if (!home) continue;
    const report = new Report(home.name, "meter");
    const cause = `this gives the home's own load or generation, but ${grid.name} gives what crossed the grid meter`;
    throw report.ask(
      `${cause}. Pair import with export, or load with generation`,
      choose("direction"),
    );
  }
}

function daysWithValues(series: Series, calendar: Calendar): Set<Day> {
  const days = new Set<Day>();
  let seenUntil = -Infinity;
  for (const { start, end, value } of series) {
    while (value !== null && end > seenUntil) {
      const day = calendar.dayOf(Math.max(start, seenUntil));
      days.add(day);
      seenUntil = calendar.span(day + 1).start;
    }
  }
  return days;
}

function packDay(
  day: Day,
  calendar: Calendar,
  drawn: Series,
  fed: Series,
  generation: Series,
  imported: Series,
): PackedDay {
  const span = calendar.span(day);
  const [inward, outward] = [drawn, fed].map((series) =>
    series.length > 0 ? energyPerSlot(series, span) : undefined,
  );
  const net = (inward ?? outward)!.wh.map(
    (_, slot) => (inward?.wh[slot] ?? 0) - (outward?.wh[slot] ?? 0),
  );
  const estimated = net.filter(
    (wh, slot) => !Number.isNaN(wh) && (inward?.estimated[slot] || outward?.estimated[slot]),
  );
  const generated =
    generation === fed
      ? outward
      : generation.length > 0
        ? energyPerSlot(generation, span)
        : undefined;
  // Load that meets generation never crosses the meter, so only import counts against export.
  const crossed =
    imported === drawn ? inward : imported.length > 0 ? energyPerSlot(imported, span) : undefined;
  const bothWays =
    crossed &&
    outward &&
    crossed.wh.map((wh, slot) => Math.max(0, Math.min(wh, outward.wh[slot]!)) || 0);
  return {
    netWh: pack(net),
    bothWaysWh: bothWays?.some(Boolean) ? pack(bothWays) : undefined,
    generationWh: generated && pack(generated.wh),
    estimatedSlots: estimated.length,
  };
}
