import { SECONDS_PER_HOUR } from "../core/calendar.ts";
import type { Channel } from "./channel.ts";
import { chooseChannels } from "./choose.ts";
import { toDirections } from "./directions.ts";
import { edaChannels } from "./eda/channels.ts";
import { isEda, readEdaGrid, readEdaWorkbook } from "./eda/read-eda.ts";
import { readContent } from "./files/open.ts";
import type { Content } from "./files/open.ts";
import { eiep13Grid, isEiep13 } from "./formats/eiep13.ts";
import { greenButtonChannels } from "./formats/green-button.ts";
import { isNem12, nem12Channels } from "./formats/nem12.ts";
import { usualLength } from "./intervals.ts";
import { checkPlausible } from "./plausible.ts";
import { Report } from "./report.ts";
import type { MeterFile, SourceFile } from "./series.ts";
import type { MeterSettings } from "./settings.ts";
import { tableChannels } from "./table/channels.ts";
import { findTable } from "./table/find-table.ts";

/** A format is known by the file's content, never by its name. */
function channelsOf(
  content: Content,
  settings: MeterSettings,
  report: Report,
): [MeterFile["format"], Channel[]] {
  if (content.kind === "xml") return ["green-button", greenButtonChannels(content.text, report)];
  const { kind, grid } = content;
  if (isNem12(grid)) return ["nem12", nem12Channels(grid, report, settings.timezone)];
  if (isEda(grid)) return ["eda", edaChannels(readEdaGrid(grid, settings.timezone, report))];
  if (isEiep13(grid)) {
    const table = findTable(eiep13Grid(grid), report);
    return ["eiep13", tableChannels(table, { dateOrder: "dmy", ...settings }, report)];
  }
  return [kind, tableChannels(findTable(grid, report), settings, report)];
}

type Measured = Pick<MeterFile, "format" | "meterId" | "series">;

function hasOnlyTotals({ series }: Measured): boolean {
  return Object.values(series).every((one) => usualLength(one) > SECONDS_PER_HOUR);
}

/** Reads a meter file in any format, or throws an `InputError` that names the line and the cause. */
export function readMeter(file: SourceFile, settings: MeterSettings): MeterFile {
  const measure = ([format, channels]: ReturnType<typeof channelsOf>, report: Report): Measured => {
    const { chosen, labels, meterId } = chooseChannels(channels, settings, report);
    const directions = toDirections(chosen, labels, report);
    const series = Object.fromEntries(Object.entries(directions).filter(([, given]) => given));
    checkPlausible(series, report, settings.maxKw);
    return { format, meterId, series };
  };
  const whole = new Report(file.name, "meter");
  const readPart = (content: Content, report: Report): Measured =>
    measure(channelsOf(content, settings, report), report);
  const eda = settings.sheet ? undefined : readEdaWorkbook(file, settings.timezone, whole);
  const read = eda
    ? measure(["eda", edaChannels(eda)], whole)
    : readContent(file.bytes, settings.sheet, whole, readPart, hasOnlyTotals);
  const { notes, warnings, doubts } = whole;
  return { name: file.name, ...read, notes, warnings, doubts };
}
