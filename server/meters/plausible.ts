import { SECONDS_PER_DAY, SECONDS_PER_HOUR } from "../core/calendar.ts";
import { MAX_SLOT_WH } from "../core/units.ts";
import { choose } from "./advice.ts";
import { usualLength } from "./intervals.ts";
import { counted } from "./report.ts";
import type { Report } from "./report.ts";
import type { Interval, MeterFile, Series } from "./series.ts";

const DEFAULT_MAX_KW = 100;

/** An inverter draws a little at night. */
const STANDBY_KW = 0.05;

function kwOf({ start, end, value }: Interval): number {
  return ((value ?? 0) / 1000) * (SECONDS_PER_HOUR / (end - start));
}

const showKw = (kw: number): string =>
  `${kw.toLocaleString("en", { maximumFractionDigits: 1 })} kW`;

/** Warns of readings that are possible but unlikely, and refuses those that cannot be billed. */
export function checkPlausible(
  all: MeterFile["series"],
  report: Report,
  maxKw = DEFAULT_MAX_KW,
): void {
  for (const [direction, series] of Object.entries(all)) {
    checkTiming(series, report);
    const high = series.filter(
      (interval) => Math.abs(kwOf(interval)) > Math.min(maxKw, MAX_SLOT_WH / 1000),
    );
    const peak = high.reduce((a, b) => (Math.abs(kwOf(b)) > Math.abs(kwOf(a)) ? b : a), high[0]!);
    if (peak) {
      const power = `a mean ${direction} of ${showKw(kwOf(peak))}`;
      if (Math.abs(kwOf(peak)) > MAX_SLOT_WH / 1000) {
        throw report.ask(`${power} is past the limit of 1 GW`, choose("unit"), peak.line);
      }
      const cause = `${power} is implausible (${counted(high.length, "reading")} above ${showKw(maxKw)})`;
      const check = "Check the unit and the decimal mark, and raise the limit if it is right";
      report.doubt(`${cause}. ${check}`, choose("maxKw"), peak.line);
    }
    const floor = direction === "generation" ? -STANDBY_KW : 0;
    const negative = series.filter((interval) => kwOf(interval) < floor);
    if (negative.length > 0) {
      const cause = `negative ${direction} is implausible (${counted(negative.length, "reading")})`;
      report.warn(
        `${cause}. It is billed as written, as energy flowing the other way`,
        negative[0]!.line,
      );
    }
    if (series.every(({ value }) => value === null)) {
      report.warn(
        `every ${direction} value is blank, so every reading is missing. Write 0 for none, or remove the column`,
      );
    }
  }
}

function checkTiming(series: Series, report: Report): void {
  const length = usualLength(series.slice(0, 1000));
  if (length > SECONDS_PER_DAY + SECONDS_PER_HOUR) {
    const cause = `each reading covers ${Math.round(length / SECONDS_PER_DAY)} days`;
    throw report.error(`${cause}. Download hourly or finer readings`, series[0]!.line);
  }
  if (length > SECONDS_PER_HOUR) {
    const cause = `each reading covers ${Math.round(length / SECONDS_PER_HOUR)} hours and is spread evenly`;
    report.warn(
      `${cause}, which says little of what was shared. Download hourly or finer readings`,
    );
  }
  const stray = series.find(
    ({ end }, at) => end - (series[at - 1]?.end ?? end) > 366 * SECONDS_PER_DAY,
  );
  if (stray) report.warn("more than a year passes before this reading. Check its date", stray.line);
}
