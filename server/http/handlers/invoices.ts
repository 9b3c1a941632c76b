import { zipSync } from "fflate";
import { formatDay } from "../../core/calendar.ts";
import type { Closing, InvoiceStatus } from "../../core/invoice.ts";
import type { Month } from "../../core/months.ts";
import { Queue } from "../../core/queue.ts";
import { formatMoney, parseMoney } from "../../core/units.ts";
import { readDocument } from "../../reports/invoices/documents.ts";
import { closeMonth, monthsOf, reopenMonth, reviewMonth } from "../../reports/invoices/months.ts";
import { bookByHand, bookStatement, dismissEntry } from "../../reports/invoices/payments.ts";
import { statusesOf } from "../../reports/invoices/status.ts";
import { totalOf } from "../../reports/statements/charges.ts";
import { readInvoiceRecords } from "../../state/invoice-journal.ts";
import type { InvoiceRecords } from "../../state/invoice-journal.ts";
import type { INVOICE_ROUTES } from "../api/invoice-routes.ts";
import type { MonthInfo } from "../api/invoices.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { requirePresent } from "../preconditions.ts";
import { pageFrom } from "../views/lookup.ts";

type Names = Exclude<keyof typeof INVOICE_ROUTES, "departures" | "setLastDay">;

const grossOf = ({ invoices }: Pick<Closing, "invoices">): string =>
  formatMoney(totalOf(invoices.map(({ gross }) => gross)));

function describeClosed(closing: Closing): MonthInfo {
  const { month, invoices, warnings } = closing;
  const files = closing.files.map(({ name }) => name);
  return {
    month,
    status: "invoiced",
    findings: [],
    invoices,
    total: grossOf(closing),
    files,
    warnings,
  };
}

export function invoiceHandlers(context: Context): Handlers<Names> {
  const { oracle, client, updates } = context;
  const { folder } = oracle.state.paths;
  const changes = new Queue();
  const change = <T>(work: () => Promise<T>): Promise<T> =>
    changes.add(work).finally(() => updates.announce("members"));
  const read = (): Promise<InvoiceRecords> => readInvoiceRecords(folder, client);
  const today = (): string => formatDay(context.today());
  const statuses = async (): Promise<InvoiceStatus[]> =>
    statusesOf(await read(), today()).reverse();
  const statusOf = (records: InvoiceRecords, month: Month): MonthInfo["status"] =>
    monthsOf(oracle, records).find((each) => each.month === month)?.status ?? "open";

  return {
    months: async ({ query }) => pageFrom(monthsOf(oracle, await read()), query),

    async month({ params: { month } }) {
      const records = await read();
      const closing = records.closingOf(month);
      if (closing) return describeClosed(closing);
      const { draft, findings } = await reviewMonth(oracle, records, month, context.today());
      const [status, total] = [statusOf(records, month), grossOf(draft)];
      return { month, status, findings, invoices: draft.invoices, total, files: [], warnings: [] };
    },

    closeMonth: ({ params, body }) =>
      change(async () => {
        requirePresent(context);
        const closing = await closeMonth(oracle, params.month, {
          issued: context.today(),
          approve({ draft, findings }) {
            if (body.total !== undefined && body.total !== grossOf(draft)) {
              const cause = "the month's total has changed since you looked. Check it again";
              throw new Refused("conflict", cause, "MonthChanged");
            }
            if (body.force || !findings.some(({ blocks }) => blocks)) return;
            const cause = "readings are missing. Add them, or close the month by force";
            throw new Refused("conflict", cause, "ReadingsMissing");
          },
        });
        return describeClosed(closing);
      }),

    async reopenMonth({ params: { month } }) {
      await change(() => reopenMonth(oracle, month));
      return { month, status: "open" };
    },

    async monthDocuments({ params: { month }, response }) {
      const closing = (await read()).closingOf(month);
      if (!closing) throw new Refused("not-found", `${month} has not been invoiced`);
      const files = closing.files.map(
        ({ name }) => [name, readDocument(folder, closing, name)] as const,
      );
      const archive = zipSync(Object.fromEntries(files), { level: 0 });
      response.attachment(`invoices-${month}.zip`).send(Buffer.from(archive));
      return undefined;
    },

    invoices: async ({ query }) => pageFrom(await statuses(), query),

    async memberInvoices({ params, query }) {
      const own = (await statuses()).filter(({ memberNumber }) => memberNumber === params.member);
      return pageFrom(own, query);
    },

    async invoice({ params, query, response }) {
      const records = await read();
      const invoice = records.invoices.get(params.number);
      if (invoice?.memberNumber !== params.member) {
        throw new Refused("not-found", "this member has no invoice with that number");
      }
      if (query.format === "json") return invoice;
      const pdf = readDocument(folder, records.closingOf(invoice.month)!, invoice.file);
      response.attachment(invoice.file).send(pdf);
      return undefined;
    },

    bookStatement({ query, body }) {
      const name = query.name.replace(/\p{Cc}/gu, "\uFFFD");
      return change(() => bookStatement(oracle, { name, bytes: body }));
    },

    bankEntries: async ({ query }) => pageFrom([...(await read()).unmatched.values()], query),

    dismissBankEntry: ({ params }) => change(() => dismissEntry(oracle, params.entry)),

    bookPayment({ body: { invoice, entry, amount, date = today() } }) {
      const micros = amount === undefined ? undefined : parseMoney(amount);
      return change(() => bookByHand(oracle, { invoice, entry, micros, date }));
    },
  };
}
