import { InvalidArgumentError, Option } from "commander";
import type { Command } from "commander";
import { loadLanguage } from "../../community/languages.ts";
import { formatDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import type { Booked, InvoiceStatus, UnmatchedEntry } from "../../core/invoice.ts";
import { parseMoney } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";
import type { Host } from "../../members/host.ts";
import { openFile } from "../../meters/source-file.ts";
import { changeRecords } from "../../reports/invoices/bookings.ts";
import { bookByHand, bookStatement, dismissEntry } from "../../reports/invoices/payments.ts";
import { statusesOf } from "../../reports/invoices/status.ts";
import { readInvoiceRecords } from "../../state/invoice-journal.ts";
import { dayArgument } from "../arguments.ts";
import { addInvoiceOptions, money, withCommunity } from "../invoice-options.ts";
import type { InvoiceFlags } from "../invoice-options.ts";
import { print, printJson, printTable, printWarnings } from "../output.ts";

interface Flags extends InvoiceFlags {
  invoice?: string;
  amount?: Micros;
  entry?: string;
  dismiss?: string;
}

const EXAMPLES = `
Examples:
  commonwatt payments elm-street statement.xml --state state
  commonwatt payments elm-street --state state --invoice INV-000012 --amount 20.50
  commonwatt payments elm-street --state state`;

export function define(command: Command): void {
  addInvoiceOptions(command)
    .summary("book a bank statement, and see who has not paid")
    .description(
      "Books a bank statement's entries on the invoices that they name, or one payment by hand. Then lists the entries that it could not match, and the invoices that are not settled. A rerun books nothing twice.",
    )
    .argument("[file]", "a bank statement in the format camt.053")
    .option("--invoice <number>", "book a payment on this invoice by hand")
    .option(
      "--amount <amount>",
      "negative for money that went out (default: what is open)",
      amountArgument,
    )
    .option(
      "--date <date>",
      "the day of that payment, and of the list (default: today)",
      dayArgument,
    )
    .addOption(
      new Option("--entry <id>", "book this unmatched entry on that invoice").conflicts("amount"),
    )
    .addOption(
      new Option("--dismiss <id>", "take an unmatched entry off the list").conflicts("invoice"),
    )
    .addHelpText("after", EXAMPLES)
    .action(run);
}

function amountArgument(text: string): Micros {
  if (/^-?\d{1,9}(\.\d{1,2})?$/.test(text)) return parseMoney(text);
  throw new InvalidArgumentError("Write an amount such as 12.50 or -3.");
}

async function run(path: string, file: string | undefined, flags: Flags): Promise<void> {
  if (file !== undefined && (flags.invoice ?? flags.dismiss) !== undefined) {
    throw new InputError("give a bank statement, or --invoice or --dismiss, but not both");
  }
  if (flags.invoice === undefined && (flags.amount ?? flags.entry) !== undefined) {
    throw new InputError("say which invoice that pays, with --invoice");
  }
  await withCommunity(path, flags, async (host, today) => {
    const booked = await book(host, file, flags, today);
    const records = booked
      ? await readInvoiceRecords(host.state.paths.folder, host.client)
      : await changeRecords(host, (all) => all);
    const unmatched = [...records.unmatched.values()];
    const open = statusesOf(records, formatDay(today)).filter(({ status }) => status !== "paid");
    printWarnings(booked?.warnings ?? []);
    if (flags.json) {
      return printJson({
        booked: booked?.payments ?? [],
        known: booked?.known ?? 0,
        unmatched,
        open,
      });
    }
    if (booked) printBooked(booked);
    printUnmatched(unmatched);
    printOpen(open);
  });
}

async function book(
  host: Host,
  file: string | undefined,
  flags: Flags,
  today: Day,
): Promise<Booked | undefined> {
  const { invoice, entry, amount: micros, dismiss } = flags;
  if (file !== undefined) return bookStatement(host, await openFile(file));
  if (invoice !== undefined) {
    return bookByHand(host, { invoice, entry, micros, date: formatDay(today) });
  }
  if (dismiss !== undefined) await dismissEntry(host, dismiss);
  return undefined;
}

function printBooked({ payments, known }: Booked): void {
  print(`Booked now: ${payments.length}. Dealt with before: ${known}.`);
  if (payments.length === 0) return;
  printTable(
    ["Invoice", "Date", "Kind", "Amount"],
    payments.map(({ invoice, date, kind, amount }) => [invoice, date, kind, money(amount)]),
    3,
  );
}

function printUnmatched(entries: readonly UnmatchedEntry[]): void {
  if (entries.length === 0) return;
  print("Unmatched. Book each with --invoice NUMBER --entry ID, or --dismiss it:");
  for (const { id, date, amount, currency, party, text, reason } of entries) {
    print(`  ${id}  ${date}  ${money(amount)} ${currency}  ${party}  ${JSON.stringify(text)}`);
    print(`    ${loadLanguage().text(`payments.reason.${reason}`)}`);
  }
}

function printOpen(invoices: readonly InvoiceStatus[]): void {
  if (invoices.length === 0) return print("No invoice is open.");
  print("Not settled. A negative amount is yours to pay:");
  printTable(
    ["Invoice", "Member", "Due on", "Status", "Due", "Paid", "Open"],
    invoices.map(({ number, member, dueDate, status, overdue, due, paid, open }) => [
      ...[number, member, dueDate, overdue ? `${status}, overdue` : status],
      ...[due, paid, open].map(money),
    ]),
    4,
  );
}
