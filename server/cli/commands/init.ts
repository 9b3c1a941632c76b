import { InvalidArgumentError, Option } from "commander";
import type { Command } from "commander";
import { basename, resolve } from "node:path";
import { formatDay } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import { EXAMPLE_DEFAULTS, writeExample } from "../../community/example.ts";
import { gatherFiles } from "../../community/proposal/gather-files.ts";
import type { Supply } from "../../community/proposal/proposal.ts";
import { proposeCommunity } from "../../community/proposal/propose.ts";
import { writeProposal } from "../../community/proposal/write-proposal.ts";
import { timezone as timezoneSchema } from "../../meters/settings.ts";
import { wholeNumberArgument } from "../arguments.ts";
import { print, printJson, printWarnings } from "../output.ts";
import { printProposal } from "../print-proposal.ts";

interface InitOptions {
  members: number;
  days: number;
  from?: string[];
  timezone?: string;
  supply?: Supply;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  commonwatt init elm-street
  commonwatt init sonnweg --from report-2026-03.xlsx
  commonwatt init elm-street --from downloads --timezone Europe/Berlin`;

function timezoneArgument(text: string): string {
  const { error } = timezoneSchema.safeParse(text);
  if (error) throw new InvalidArgumentError(`${error.issues[0]!.message}.`);
  return text;
}

export function define(command: Command): void {
  command
    .summary("write a community from your files, or an example")
    .description(
      "Writes a community from a grid operator's reports or from meter files, and lists what it assumed and what is left to fill in. Without --from, it writes a generated example.",
    )
    .argument("[folder]", "where to write it; no file is ever overwritten", ".")
    .addOption(
      new Option("--from <paths...>", "reports, meter files, or folders of them").conflicts([
        "members",
        "days",
      ]),
    )
    .option("--timezone <zone>", "the community's, such as Europe/Berlin", timezoneArgument)
    .addOption(
      new Option(
        "--supply <kind>",
        "one supplier for all, or each member's own (default: own for reports, else shared)",
      ).choices(["shared", "own"]),
    )
    .option(
      "--members <count>",
      "how many homes the example has",
      wholeNumberArgument(1, 5000),
      EXAMPLE_DEFAULTS.members,
    )
    .option(
      "--days <count>",
      "how many days of readings the example has",
      wholeNumberArgument(1, 3660),
      EXAMPLE_DEFAULTS.days,
    )
    .option("--json", "print one JSON value")
    .addHelpText("after", EXAMPLES)
    .action((folder: string, options: InitOptions) =>
      options.from ? initFrom(folder, options.from, options) : initExample(folder, options),
    );
}

async function initFrom(folder: string, paths: string[], options: InitOptions): Promise<void> {
  const files = await gatherFiles(paths);
  const name = basename(resolve(folder)).trim().slice(0, 200) || "Community";
  const proposal = proposeCommunity(files, {
    name,
    timezone: options.timezone,
    supply: options.supply,
  });
  const file = resolve(await writeProposal(folder, proposal, files));
  const reasons = new Set(proposal.leftOut.map(({ reason }) => `left out: ${reason}`));
  printWarnings([...proposal.warnings, ...reasons]);
  if (options.json) return printJson({ file, ...proposal });
  printProposal(file, proposal);
  print("Then:");
  printNextSteps(folder);
}

async function initExample(folder: string, options: InitOptions): Promise<void> {
  const { members, days, json } = options;
  if (options.timezone ?? options.supply) {
    throw new InputError("--timezone and --supply describe your own files. Name those with --from");
  }
  await writeExample(folder, { members, days });
  const file = resolve(folder, "community.yaml");
  const from = formatDay(EXAMPLE_DEFAULTS.firstDay);
  const to = formatDay(EXAMPLE_DEFAULTS.firstDay + days - 1);
  if (json) return printJson({ file, members, days, from, to });
  print(`Wrote ${file}, with generated readings from ${from} to ${to}. Next:`);
  printNextSteps(folder);
}

function printNextSteps(folder: string): void {
  const argument = /^[\w./-]+$/.test(folder) ? folder : JSON.stringify(folder);
  print(`  commonwatt bills ${argument}`);
  print(`  commonwatt run ${argument} --state state`);
}
