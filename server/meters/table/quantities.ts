// Tables of quantities that hold for an interval and do not add up, such as prices and weather.
import { SECONDS_PER_HOUR } from "../../core/calendar.ts";
import type { Content } from "../files/open.ts";
import { refuseOverlong, toSeries, usualLength } from "../intervals.ts";
import type { Report } from "../report.ts";
import type { Series } from "../series.ts";
import type { TableSettings } from "../settings.ts";
import { readClock } from "./clock.ts";
import type { TimedTable } from "./clock.ts";
import { findTable } from "./find-table.ts";
import { numberParser, unreadableNumber } from "./numbers.ts";
import { intervalsOn, timelineOf } from "./timeline.ts";
import { normalise } from "./words.ts";

export function openTimedTable(
  content: Content,
  settings: TableSettings,
  report: Report,
): TimedTable {
  if (content.kind === "xml") {
    throw report.error("this file is XML. Download or save it as CSV or xlsx");
  }
  const table = findTable(content.grid, report);
  const clock = readClock(table, settings, report);
  return { table, clock, settings, report, isPlain: normalise(clock.name) === "time" };
}

export function readQuantity(
  timed: TimedTable,
  column: number,
  rows = [...timed.table.rows.keys()],
): Series {
  const { table, settings, report } = timed;
  const parse = numberParser(table, [column], settings, report);
  const intervals = intervalsOn(timed, timelineOf(timed, rows), (row) => {
    const value = parse(table.rows[row]!.cells[column] ?? "");
    if (Number.isNaN(value)) throw unreadableNumber(table, row, column, report);
    return value;
  });
  const series = toSeries(intervals, report);
  // A tariff may hold for months, but not one row among hourly ones.
  if (usualLength(series) <= SECONDS_PER_HOUR) refuseOverlong(series, SECONDS_PER_HOUR, report);
  return series;
}
