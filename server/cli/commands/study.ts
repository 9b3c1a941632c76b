import { Argument } from "commander";
import type { Command } from "commander";
import { accessSync, constants, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError, messageOf } from "../../core/errors.ts";
import { renderStudy, showMeasured } from "../../reports/html/study-page.ts";
import { cellTexts } from "../../reports/html/table.ts";
import { STUDIES } from "../../studies/studies.ts";
import type { StudyResult } from "../../studies/study.ts";
import { wholeNumberArgument } from "../arguments.ts";
import { print, printJson, printTable, progressReporter } from "../output.ts";

const FORMAT_VERSION = 1;

interface Flags {
  quick?: boolean;
  seed: number;
  out?: string;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  commonwatt study nearest --quick
  commonwatt study auction --seed 7 --out results`;

export function define(command: Command): void {
  command
    .summary("repeat one of the papers' experiments")
    .description(
      "Repeats a paper's experiments on generated inputs, and sets each of its claims beside the measured figure. Writes NAME.html, with charts, and NAME.json.",
    )
    .addArgument(new Argument("<name>", "which paper").choices([...STUDIES.keys()]))
    .option("--quick", "fewer seeds and smaller inputs, done in seconds")
    .option("--seed <number>", "draws the inputs", wholeNumberArgument(0, 2 ** 31 - 1), 1)
    .option("--out <dir>", "where to write (default: studies, or nowhere with --json)")
    .option("--json", "print one JSON value instead of text")
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(name: string, { quick = false, seed, json, ...flags }: Flags): Promise<void> {
  const out = flags.out ?? (json ? undefined : "studies");
  if (out !== undefined) prepareFolder(out);
  const { study } = await STUDIES.get(name)!();
  const result = await study({ quick, seed, onProgress: progressReporter("Finished step") });
  const record = { version: FORMAT_VERSION, name, quick, seed, ...result };
  if (json) printJson(record);
  else printStudy(result);
  if (out === undefined) return;

  const stem = join(out, name);
  const command = `commonwatt study ${name}${quick ? " --quick" : ""} --seed ${seed}`;
  writeFileSync(`${stem}.html`, renderStudy(result, command));
  writeFileSync(`${stem}.json`, `${JSON.stringify(record, null, 2)}\n`);
  if (!json) print(`\nWrote ${stem}.html, with the charts, and ${stem}.json.`);
}

/** A full study takes minutes, so a folder that cannot be written is refused first. */
function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new InputError(`cannot write to this folder: ${messageOf(error)}`, { file: folder });
  }
}

function printStudy({ title, paper, setting, seeds, findings, tables }: StudyResult): void {
  print(`${title}\n${paper}\n\n${setting}\n\nMean ± standard deviation over ${seeds} seeds:`);
  for (const { claim, measured, reproduces, note } of findings) {
    print(`\n${claim}`);
    print(`  ${reproduces ? "Reproduces" : "Does not reproduce"}: ${showMeasured(measured)}`);
    if (note) print(`  ${note}`);
  }
  for (const table of tables) {
    print(`\n${table.title}`);
    printTable(table.columns, cellTexts(table));
  }
}
