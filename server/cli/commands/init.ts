import type { Command } from "commander";
import { resolve } from "node:path";
import { formatDay } from "../../core/calendar.ts";
import { EXAMPLE_DEFAULTS, writeExample } from "../../community/example.ts";
import { wholeNumberArgument } from "../arguments.ts";
import { print, printJson } from "../output.ts";

interface InitOptions {
  members: number;
  days: number;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .description("write a generated example community to start from")
    .argument("[folder]", "where to write it; no file is ever overwritten", ".")
    .option(
      "--members <count>",
      "how many homes",
      wholeNumberArgument(1, 5000),
      EXAMPLE_DEFAULTS.members,
    )
    .option(
      "--days <count>",
      "how many days of readings",
      wholeNumberArgument(1, 3660),
      EXAMPLE_DEFAULTS.days,
    )
    .option("--json", "print one JSON value")
    .action(async (folder: string, { members, days, json }: InitOptions) => {
      await writeExample(folder, { members, days });
      const file = resolve(folder, "community.yaml");
      const from = formatDay(EXAMPLE_DEFAULTS.firstDay);
      const to = formatDay(EXAMPLE_DEFAULTS.firstDay + days - 1);
      if (json) return printJson({ file, members, days, from, to });
      const argument = /^[\w./-]+$/.test(folder) ? folder : JSON.stringify(folder);
      print(`Wrote ${file}, with generated readings from ${from} to ${to}. Next:`);
      print(`  commonwatt bills ${argument}`);
      print(`  commonwatt run ${argument} --state state`);
    });
}
