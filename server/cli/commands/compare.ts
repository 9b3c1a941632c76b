import { Option } from "commander";
import type { Command } from "commander";
import { loadCommunity } from "../../community/load-community.ts";
import { accessSync, constants, existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { SIMULATIONS } from "../../community/simulate-batteries.ts";
import { InputError, messageOf } from "../../core/errors.ts";
import { RULE_NAMES } from "../../mechanisms/own-supply/rules.ts";
import { compareMechanisms } from "../../reports/compare/compare.ts";
import type { Comparison } from "../../reports/compare/comparison.ts";
import { compareKeys } from "../../reports/compare/keys/compare-keys.ts";
import { renderKeyComparison } from "../../reports/compare/keys/page.ts";
import { renderComparison } from "../../reports/compare/page.ts";
import {
  gapsOf,
  groupsOf,
  overviewOf,
  periodOf,
  remarksOf,
  savingsOf,
} from "../../reports/compare/tables.ts";
import type { Table } from "../../studies/study.ts";
import { prepareBilling } from "../billing-options.ts";
import { print, printJson, printTable, printWarnings, progressReporter } from "../output.ts";
import { addPeriodOptions } from "../period-options.ts";
import type { PeriodFlags } from "../period-options.ts";
import { printKeyComparison } from "../print-key-comparison.ts";

const REPORT_NAME = "compare.html";

interface Flags extends PeriodFlags {
  sharing?: string;
  batteries?: string;
  out?: string;
  members?: boolean;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  commonwatt compare elm-street
  commonwatt compare elm-street --from 2025-06-04 --members --out meeting.html`;

export function define(command: Command): void {
  addPeriodOptions(command.argument("<community>", "a folder with community.yaml, or that file"))
    .summary("mechanisms side by side on your own data")
    .description(
      "Shows what every sharing rule, market and battery strategy would have meant for the members, and writes a report with charts. Under `supply: own` it compares every key and rule. Needs no chain.",
    )
    .addOption(
      new Option(
        "--sharing <rule>",
        "for the market and battery rows, in place of the community file's",
      ).choices(RULE_NAMES),
    )
    .addOption(
      new Option(
        "--batteries <strategy>",
        "the one that the recommendation judges (default: coordinated)",
      ).choices([...SIMULATIONS.keys()]),
    )
    .option(
      "--out <path>",
      `the report's .html file or its folder (default: ${REPORT_NAME}, or none with --json)`,
    )
    .option("--members", "also print each member's saving")
    .option("--json", "print one JSON value instead of tables")
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const written = await loadCommunity(path);
  // The comparison simulates every strategy itself. Under `supply: own`, the flag is refused.
  const batteries = written.ownSupply && flags.batteries;
  const { community, days } = await prepareBilling(written, { ...flags, batteries });
  const out = flags.out ?? (flags.json ? undefined : REPORT_NAME);
  const report = out === undefined ? undefined : prepareReport(out);
  const comparison = community.ownSupply
    ? await compareKeys(community, days, progressReporter("Compared choice"))
    : await compareMechanisms(community, days, progressReporter("Compared day"), flags.batteries);
  const gaps = gapsOf(comparison);
  if (gaps) printWarnings([gaps]);
  if (flags.json) printJson(comparison);
  else if ("supply" in comparison) printKeyComparison(comparison, flags.members);
  else printComparison(comparison, flags.members);
  if (report === undefined) return;
  writeFileSync(
    report,
    "supply" in comparison ? renderKeyComparison(comparison) : renderComparison(comparison),
  );
  if (!flags.json) print(`\nWrote ${report}, with charts and each member's saving.`);
}

/** A year takes a while to compare, so a report that cannot be written is refused first. */
function prepareReport(out: string): string {
  const file = /\.html?$/i.test(out) ? out : join(out, REPORT_NAME);
  try {
    mkdirSync(dirname(file), { recursive: true });
    accessSync(existsSync(file) ? file : dirname(file), constants.W_OK);
  } catch (error) {
    throw new InputError(`cannot write the report: ${messageOf(error)}`, { file });
  }
  if (!statSync(file, { throwIfNoEntry: false })?.isDirectory()) return file;
  throw new InputError("cannot write the report: this is a folder", { file });
}

function printComparison(comparison: Comparison, withMembers = false): void {
  const show = ({ title, columns, rows }: Table): void => {
    print(`\n${title}`);
    printTable(columns, rows);
  };
  print(`${comparison.recommendation}\n`);
  print(`${comparison.name}, ${periodOf(comparison)}, in ${comparison.currency}`);
  print("Savings are against the plain tariff. A fairness of 0 is that of the Shapley rule.");
  for (const group of groupsOf(comparison)) {
    const isFilled = group.filled.length > 0;
    if (isFilled) show({ ...overviewOf(group), title: `${group.title}. ${group.introduction}` });
    else print(`\n${group.title}`);
    for (const remark of remarksOf(group)) print(remark);
    if (isFilled && withMembers) show(savingsOf(group));
  }
}
