import { Option } from "commander";
import type { Command } from "commander";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { loadLanguage } from "../../community/languages.ts";
import type { Day } from "../../core/calendar.ts";
import { InputError, listSome, messageOf } from "../../core/errors.ts";
import type { Closing, Finding } from "../../core/invoice.ts";
import type { Month } from "../../core/months.ts";
import { writeDurably } from "../../disk/durable.ts";
import type { Host } from "../../members/host.ts";
import { readDocument } from "../../reports/invoices/documents.ts";
import { closeMonth, monthsOf, reopenMonth, reviewMonth } from "../../reports/invoices/months.ts";
import { joinCharges } from "../../reports/statements/charges.ts";
import { readInvoiceRecords } from "../../state/invoice-journal.ts";
import { dayArgument, monthArgument } from "../arguments.ts";
import { addInvoiceOptions, money, withCommunity } from "../invoice-options.ts";
import type { InvoiceFlags } from "../invoice-options.ts";
import { print, printJson, printTable, printWarnings } from "../output.ts";

interface Flags extends InvoiceFlags {
  month: Month;
  out?: string;
  force?: boolean;
  check?: boolean;
  reopen?: boolean;
}

const METHODS = {
  debit: "direct debit",
  transfer: "they transfer",
  payout: "you transfer",
  none: "",
};

const EXAMPLES = `
Examples:
  commonwatt invoices elm-street --state state --month 2025-06 --check
  commonwatt invoices elm-street --state state --month 2025-06 --out june`;

export function define(command: Command): void {
  addInvoiceOptions(command)
    .summary("close a month and issue its invoices")
    .description(
      "Closes a month, and writes its invoices, a CSV of their lines, and the files for the bank. An issued invoice never changes: a rerun writes the same documents again, and corrections go on the next month's.",
    )
    .requiredOption("--month <month>", "the month, as YYYY-MM", monthArgument)
    .option("--out <dir>", "where to write (default: invoices/MONTH)")
    .option("--date <date>", "the invoices' date (default: today)", dayArgument)
    .option("--force", "close the month though readings are missing")
    .option("--check", "only show the checklist, and what would be invoiced")
    .addOption(
      new Option(
        "--reopen",
        "only reopen a month that the first release closed by itself",
      ).conflicts(["check", "force", "out"]),
    )
    .addHelpText("after", EXAMPLES)
    .action((path: string, flags: Flags) =>
      withCommunity(path, flags, (host, today) =>
        (flags.reopen ? reopen : flags.check ? check : close)(host, flags, today),
      ),
    );
}

async function reopen(host: Host, { month, json }: Flags): Promise<void> {
  await reopenMonth(host, month);
  if (json) return printJson({ month, status: "open" });
  print(
    `${month} and the months after it are open. Their statements show each day as it now stands.`,
  );
}

async function check(host: Host, { month, json }: Flags, today: Day): Promise<void> {
  const records = await readInvoiceRecords(host.state.paths.folder, host.client);
  const closing = records.closingOf(month);
  const { draft, findings } = closing
    ? { draft: closing, findings: [] }
    : await reviewMonth(host, records, month, today);
  if (json) return printJson({ month, closed: !!closing, findings, invoices: draft.invoices });
  printInvoices(draft);
  for (const finding of findings) {
    print(`${finding.blocks ? "Stops closing" : "Note"}: ${describe(finding)}`);
  }
  print(closing ? `${month} was closed on ${closing.issued}.` : "Nothing has been issued.");
}

async function close(host: Host, flags: Flags, today: Day): Promise<void> {
  const { month, out = join("invoices", month) } = flags;
  const { folder } = host.state.paths;
  const months = monthsOf(host, await readInvoiceRecords(folder, host.client));
  const isInherited = months.some((each) => each.month === month && each.status === "inherited");
  const closing = await closeMonth(host, month, {
    issued: today,
    approve({ findings }) {
      const stops = flags.force ? [] : findings.filter(({ blocks }) => blocks);
      printWarnings(findings.filter((each) => !stops.includes(each)).map(describe));
      if (stops.length > 0) throw notReady(month, stops, isInherited);
      makeFolder(out);
    },
  });
  for (const { name } of closing.files) {
    writeDurably(join(out, name), readDocument(folder, closing, name));
  }
  printWarnings(closing.warnings);
  const files = closing.files.map(({ name }) => name);
  const { issued, currency, chain, block, simulation, invoices } = closing;
  if (flags.json) {
    return printJson({
      month,
      issued,
      currency,
      simulation,
      chain: { ...chain, block },
      invoices,
      files,
    });
  }
  printInvoices(closing);
  const others = files.filter((name) => !name.endsWith(".pdf"));
  print(
    `${month} was closed on ${issued}. Wrote the invoices to ${out}, with ${others.join(", ")}.`,
  );
}

/** A folder that cannot be written should stop the closing, and not follow it. */
function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`cannot write here: ${messageOf(error)}`, { file: folder });
  }
}

function describe({ kind, members, days }: Finding): string {
  return loadLanguage().text(`checklist.${kind}`, {
    members: listSome(members),
    days: days.length,
    first: days[0] ?? "",
    last: days.at(-1) ?? "",
  });
}

function notReady(month: Month, stops: readonly Finding[], isInherited: boolean): InputError {
  const remedy = isInherited
    ? "The first release closed this month as it then stood: --reopen takes in what has come since"
    : "Add the readings and `run` again";
  return new InputError(
    [
      `${month} is not invoiced, because readings are missing.`,
      ...stops.map((finding) => `  ${describe(finding)}`),
      `${remedy}. Or pass --force, and what arrives later goes on the next invoice`,
    ].join("\n"),
  );
}

function printInvoices({
  month,
  currency,
  invoices,
}: Pick<Closing, "month" | "currency" | "invoices">): void {
  const { net, vat, gross } = joinCharges(invoices);
  print(`Invoices for ${month}, in ${currency}`);
  printTable(
    ["Number", "Member", "Net", "VAT", "Total", "Through the bank"],
    [
      ...invoices.map((invoice) => [
        invoice.number,
        invoice.member,
        ...[invoice.net, invoice.vat, invoice.gross].map(money),
        invoice.method === "none"
          ? ""
          : `${METHODS[invoice.method]} ${money(invoice.due.replace("-", ""))}`,
      ]),
      ["Total", "", ...[net, vat, gross].map(money), ""],
    ],
    2,
  );
}
