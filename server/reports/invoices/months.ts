// Closing a month, and reopening one that the first release closed by itself.
import { formatDay, formatDays, parseDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import type { Closing, Finding, MonthStatus } from "../../core/invoice.ts";
import { daysOf, monthAfter, monthOf } from "../../core/months.ts";
import type { Month } from "../../core/months.ts";
import type { Host } from "../../members/host.ts";
import type { InvoiceRecords } from "../../state/invoice-journal.ts";
import { cutsOf } from "../statements/cuts.ts";
import { settledDays } from "../statements/statements.ts";
import { changeRecords } from "./bookings.ts";
import { checklistOf } from "./checklist.ts";
import { storeDocuments } from "./documents.ts";
import { draftMonth } from "./draft.ts";
import type { Draft } from "./draft.ts";

export interface Review {
  draft: Draft;
  findings: Finding[];
}

export interface CloseOptions {
  issued: Day;
  /** Sees the checklist first, and throws to leave the month open. */
  approve(review: Review): void;
}

/** The months that have something to invoice, or have been invoiced, oldest first. */
export function monthsOf({ client }: Host, records: InvoiceRecords): MonthStatus[] {
  const cut = new Set(cutsOf(client.history.days.summaries(), records).map(({ month }) => month));
  const months = new Set([...settledDays(client.history).map(monthOf), ...cut]);
  return [...months].sort().map((month) => {
    if (records.closingOf(month)) return { month, status: "invoiced" };
    return { month, status: cut.has(month) ? "inherited" : "open" };
  });
}

/** What closing the month now would issue. */
export async function reviewMonth(
  host: Host,
  records: InvoiceRecords,
  month: Month,
  issued: Day,
): Promise<Review> {
  const draft = await draftMonth(host, records, month, issued);
  const settled = settledDays(host.client.history);
  // A community that has stopped can close one more month, to invoice late corrections.
  const last = monthsOf(host, records).at(-1)?.month;
  const isInUse =
    settled.some((day) => monthOf(day) === month) || (last && monthAfter(last) === month);
  if (!isInUse || draft.invoices.length === 0) {
    throw new InputError(
      `there is nothing to invoice for ${month}. This folder has settled ${formatDays(settled)}`,
    );
  }
  return { draft, findings: checklistOf(host, records, draft) };
}

/**
 * Issues a month's invoices, or gives those already issued. One journal record closes the month, so
 * a crash cannot leave it half closed.
 */
export function closeMonth(host: Host, month: Month, options: CloseOptions): Promise<Closing> {
  const { folder } = host.state.paths;
  return changeRecords(host, async (records, append) => {
    if (!records.closingOf(month)) {
      const review = await reviewMonth(host, records, month, options.issued);
      refuseBackdating(records, options.issued);
      options.approve(review);
      const closing = await storeDocuments(folder, review.draft, host.community.invoicing);
      append({ kind: "closed", closing, offsets: review.draft.offsets });
    }
    return records.closingOf(month)!;
  });
}

/** Reopens an inherited month, and those after it. */
export function reopenMonth(host: Host, month: Month): Promise<void> {
  return changeRecords(host, (records, append) => {
    if (records.closingOf(month)) {
      throw new InputError(
        `${month} is invoiced, and an issued invoice never changes. Corrections go on the next one`,
      );
    }
    if (daysOf(month).from >= (records.inherited?.before ?? -Infinity)) return;
    const later = records.closings.find((closing) => closing.month > month);
    if (later) {
      throw new InputError(
        `${month} stays closed, since the invoices for ${later.month} have taken its corrections`,
      );
    }
    append({ kind: "reopened", month });
  });
}

/** A higher number never has an earlier date. */
function refuseBackdating({ closings }: InvoiceRecords, issued: Day): void {
  const last = closings.at(-1)?.issued;
  if (last === undefined || parseDay(last)! <= issued) return;
  throw new InputError(
    `the last invoices are dated ${last}, so these cannot be dated ${formatDay(issued)}`,
  );
}
