import { Option } from "commander";
import type { Command } from "commander";
import { join } from "node:path";
import { CommunityClient } from "../../client/client.ts";
import { formatDays } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import { loadCommunity } from "../../community/load-community.ts";
import { daysOf } from "../../core/months.ts";
import type { Month } from "../../core/months.ts";
import type { Statements } from "../../core/statement.ts";
import {
  provisionalDays,
  SUMMARY_COLUMNS,
  summaryCells,
} from "../../reports/statements/overview.ts";
import { HistoryFile } from "../../state/history-file.ts";
import { readInvoiceRecords } from "../../state/invoice-journal.ts";
import { readState } from "../../state/read-state.ts";
import { readRoster } from "../../members/roster.ts";
import { statePaths } from "../../state/state-folder.ts";
import { writeStatements } from "../../reports/statements/files.ts";
import { drawUpStatements, settledDays } from "../../reports/statements/statements.ts";
import type { StatementRequest, StatementSource } from "../../reports/statements/statements.ts";
import { dayArgument, monthArgument, wholeNumberArgument } from "../arguments.ts";
import { defaultStateFolder } from "../chain-options.ts";
import { print, printJson, printTable, printWarnings, progressReporter } from "../output.ts";

interface Flags {
  state?: string;
  rpc?: string;
  from?: Day;
  to?: Day;
  month?: Month;
  member?: string;
  afterBlock?: number;
  out?: string;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  commonwatt statements --state state --month 2025-06 --out june
  commonwatt statements elm-street --member home-01 --json`;

export function define(command: Command): void {
  command
    .summary("members' statements for a period")
    .description(
      "Writes each member's statement and the operator's summary, as PDF and CSV, from the chain and the evidence. It changes nothing in the state folder.",
    )
    .argument("[community]", "only to find its default state folder")
    .option("--state <dir>", "the state folder")
    .option("--rpc <url>", "the chain's endpoint, if the state folder does not know it")
    .option("--from <date>", "the first local date (default: the first settled)", dayArgument)
    .option("--to <date>", "the last local date, inclusive (default: the last)", dayArgument)
    .addOption(
      new Option("--month <month>", "a whole month, as YYYY-MM")
        .argParser(monthArgument)
        .conflicts(["from", "to"]),
    )
    .option("--member <id>", "only this member's statement")
    .option(
      "--after-block <block>",
      "show every change to earlier days after this block as a correction",
      wholeNumberArgument(0, Number.MAX_SAFE_INTEGER),
    )
    .option("--out <dir>", "where to write (default: statements/FROM_TO, or nowhere with --json)")
    .option("--json", "print one JSON value instead of a table")
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(community: string | undefined, flags: Flags): Promise<void> {
  const folder = flags.state ?? (community && defaultStateFolder(await loadCommunity(community)));
  if (!folder) throw new InputError("say whose statements: --state DIR, or a community");
  const cache = new HistoryFile(folder, "read-only");
  const { network, address, ...stored } = await readState(folder, flags.rpc);
  const client = await CommunityClient.open(network.rpc, address, cache).finally(network.close);
  const roster = readRoster(statePaths(folder));
  const source = { ...stored, client, roster, records: await readInvoiceRecords(folder, client) };
  const statements = await drawUpStatements(source, requestOf(source, flags, folder));
  if (statements.members.length === 0) {
    throw new InputError(`${flags.member ?? "the community"} has no bill in that period`, {
      file: folder,
    });
  }

  const usual = join("statements", `${statements.from}_${statements.to}`);
  const out = flags.out ?? (flags.json ? undefined : usual);
  if (out !== undefined) {
    const options = {
      fonts: roster.fonts,
      withSummary: flags.member === undefined,
      onProgress: progressReporter("Wrote statement"),
    };
    printWarnings(await writeStatements(statements, out, options));
  }
  if (flags.json) return printJson(statements);
  printStatements(statements);
  print(`Wrote the PDF and CSV files to ${out}.`);
}

function requestOf(
  { client, roster }: StatementSource,
  flags: Flags,
  file: string,
): StatementRequest {
  const days = settledDays(client.history);
  const { from = days[0], to = days.at(-1) } = flags.month ? daysOf(flags.month) : flags;
  if (from === undefined || to === undefined || !days.some((day) => day >= from && day <= to)) {
    const cause = `no day of that period is settled. This folder has ${formatDays(days)}`;
    throw new InputError(cause, { file });
  }
  if (flags.member === undefined) return { from, to, afterBlock: flags.afterBlock };
  const wallet = roster.members.findLast(({ id }) => id === flags.member)?.wallet;
  const member = client.history.memberWith(wallet ?? "")?.number;
  if (member === undefined) throw new InputError(`no member is called ${flags.member}`, { file });
  return { from, to, afterBlock: flags.afterBlock, member };
}

function printStatements({ community, from, to, currency, members, summary }: Statements): void {
  print(`${community}, ${from} to ${to}, in ${currency}`);
  printTable(
    ["Member", ...SUMMARY_COLUMNS, "Provisional days"],
    [
      ...members.map((member) => [
        member.id,
        ...summaryCells(member),
        provisionalDays(member) || "",
      ]),
      ["Total", ...summaryCells(summary), ""],
    ],
  );
}
