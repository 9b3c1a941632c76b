import { InvalidArgumentError, Option } from "commander";
import type { Command } from "commander";
import { listSome } from "../../core/errors.ts";
import { CHOICES } from "../../core/meter-choices.ts";
import { choose } from "../../meters/advice.ts";
import { findEda } from "../../meters/eda/read-eda.ts";
import { Report } from "../../meters/report.ts";
import { meterSettings } from "../../meters/settings.ts";
import type { MeterSettings } from "../../meters/settings.ts";
import { openFile } from "../../meters/source-file.ts";
import { summariseMeter } from "../../meters/summary.ts";
import type { MeterSummary } from "../../meters/summary.ts";
import { formatWall, Zone } from "../../meters/zone.ts";
import { print, printJson, printTable, printWarnings } from "../output.ts";
import { printReport } from "../print-report.ts";

/** Each flag is the community file's key of the same name, and is checked by the same schema. */
const SETTINGS: [flag: string, help: string][] = [
  ["--timezone <zone>", "the zone of times for which the file names none, such as Europe/Berlin"],
  ["--stamps <edge>", "which edge of its interval a time marks"],
  ["--date-order <order>", "the order of day, month and year"],
  ["--decimal <mark>", "the decimal mark"],
  ["--interval-minutes <minutes>", "the length of an interval"],
  ["--unit <unit>", "the unit of the values"],
  ["--values <kind>", "amounts per interval, or a register that counts up"],
  ["--direction <direction>", "what a file's only series measures"],
  ["--import-column <name>", "a column or register of energy from the grid; repeat to add"],
  ["--export-column <name>", "the same for energy to the grid"],
  ["--load-column <name>", "the same for all that the home uses"],
  ["--generation-column <name>", "the same for all that it generates"],
  ["--net-column <name>", "the same for import less export"],
  ["--meter-id <id>", "the connection point to read, where the file has several"],
  ["--sheet <name>", "the sheet of a workbook, or the file in a zip archive"],
  ["--max-kw <power>", "the mean power above which a reading earns a warning"],
];

function settingOption(flag: string, help: string): Option {
  const option = new Option(flag, help);
  const key = option.attributeName() as keyof MeterSettings;
  const choices = (CHOICES as Record<string, readonly string[]>)[key]?.join(", ");
  if (choices) option.description += `: ${choices}`;
  return option.makeOptionMandatory(key === "timezone").argParser((text, earlier: unknown) => {
    const isNumber = key === "intervalMinutes" || key === "maxKw";
    const { data, error } = meterSettings.shape[key].safeParse(isNumber ? Number(text) : text);
    if (!error) return Array.isArray(earlier) ? earlier.concat(data) : data;
    if (choices) throw new InvalidArgumentError(`Choose from ${choices}.`);
    const cause = isNumber ? "Give a positive number" : error.issues[0]!.message;
    throw new InvalidArgumentError(`${cause}.`);
  });
}

function printSummary(summary: MeterSummary, timezone: string): void {
  const local = (iso: string): string => {
    const instant = Date.parse(iso) / 1000;
    return `${formatWall(instant + Zone.named(timezone).offsetAt(instant))} ${timezone}`;
  };
  const isOwn = !summary.directions.some((way) => way === "import" || way === "export");
  const kwh = (wh: number): string => {
    return `${(wh / 1000).toLocaleString("en", { minimumFractionDigits: 3 })} kWh`;
  };
  const rows = [
    ...(summary.meterId ? [["Meter", summary.meterId]] : []),
    ["Interval", `${summary.slotMinutes} min`],
    ["From", local(summary.start)],
    ["To", local(summary.end)],
    [isOwn ? "Load" : "Import", kwh(summary.importWh)],
    [isOwn ? "Generation" : "Export", kwh(summary.exportWh)],
    ["Missing readings", summary.missing],
    ["Estimated readings", summary.estimated],
  ];
  printTable(["Format", summary.format], rows);
  for (const note of summary.notes) print(`- ${note}`);
  printWarnings(summary.warnings);
}

export function define(command: Command): void {
  command
    .summary("show how a meter file is read")
    .description(
      "Reads a meter file as bills and run would, and shows its totals and each decision. Most files need only --timezone; a message names any other setting that a file needs.",
    )
    .argument("<file>", "NEM12, Green Button XML, CSV or xlsx, zipped or not");
  for (const [flag, help] of SETTINGS) command.addOption(settingOption(flag, help));
  command
    .option("--json", "print one JSON value")
    .addHelpText("after", "\nExample:\n  commonwatt meter download.csv --timezone Europe/Vienna")
    .action(async (path: string, { json, ...settings }: MeterSettings & { json?: boolean }) => {
      const file = await openFile(path);
      const report = settings.meterId ? undefined : findEda(file, settings.timezone);
      if (report && report.points.length > 1) {
        if (!json) printReport(report, settings.timezone);
        const ids = report.points.map(({ id }) => id);
        const cause = `this is a grid operator's report of ${ids.length} points, and not one meter's file: ${listSome(ids)}. "commonwatt init FOLDER --from" makes a community of it. One point can be read as a meter`;
        throw new Report(path, "meter").ask(cause, choose("meterId", ids));
      }
      const summary = summariseMeter(file, settings);
      if (json) printJson(summary);
      else printSummary(summary, settings.timezone);
    });
}
