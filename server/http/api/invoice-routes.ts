// The routes for closing months, invoices, payments and leaving.
import { z } from "zod";
import {
  bankEntry,
  booked,
  departure,
  invoice,
  invoiceStatus,
  month,
  monthInfo,
  monthStatus,
  newPayment,
} from "./invoices.ts";
import type { Route } from "./route.ts";
import { date, MAX_UINT24, money, pageOf, paging, wholeNumber } from "./values.ts";

const ofMonth = z.object({ month });
const ofMember = z.object({ member: wholeNumber(1, MAX_UINT24) });
const paged = z.strictObject(paging);

export const INVOICE_ROUTES = {
  months: {
    method: "GET",
    path: "/api/months",
    summary: "The months with bills or invoices, oldest first",
    access: "auditor",
    query: paged,
    response: pageOf(monthStatus),
  },
  month: {
    method: "GET",
    path: "/api/months/{month}",
    summary: "A month's invoices. Until it is closed, its checklist and what closing would issue",
    access: "auditor",
    params: ofMonth,
    response: monthInfo,
  },
  closeMonth: {
    method: "POST",
    path: "/api/months/{month}/close",
    summary: "Closes a month and issues its invoices. A second time, it gives the same ones",
    access: "operator",
    params: ofMonth,
    body: z.strictObject({
      force: z.boolean().optional().describe("Close though readings are missing"),
      total: money.optional().describe("Close only if the month's total is still this"),
    }),
    response: monthInfo,
  },
  reopenMonth: {
    method: "POST",
    path: "/api/months/{month}/reopen",
    summary: "Reopens a month that the first release closed by itself, and those after it",
    access: "operator",
    params: ofMonth,
    response: monthStatus,
  },
  monthDocuments: {
    method: "GET",
    path: "/api/months/{month}/documents",
    summary: "A closed month's invoices, their lines as CSV, and the files for the bank",
    access: "auditor",
    params: ofMonth,
    media: ["application/zip"],
  },
  invoices: {
    method: "GET",
    path: "/api/invoices",
    summary: "Every invoice and how far it is paid, newest first",
    access: "auditor",
    query: paged,
    response: pageOf(invoiceStatus),
  },
  memberInvoices: {
    method: "GET",
    path: "/api/members/{member}/invoices",
    summary: "A member's invoices and how far they are paid, newest first",
    access: "self",
    params: ofMember,
    query: paged,
    response: pageOf(invoiceStatus),
  },
  invoice: {
    method: "GET",
    path: "/api/members/{member}/invoices/{number}",
    summary: "One invoice, as it was issued",
    access: "self",
    params: ofMember.extend({ number: z.string() }),
    query: z.strictObject({ format: z.enum(["json", "pdf"]).default("json") }),
    response: invoice,
    media: ["application/pdf"],
  },
  bookStatement: {
    method: "POST",
    path: "/api/bank-statements",
    summary: "Books a bank statement in camt.053. A second time, it books nothing",
    access: "operator",
    query: z.strictObject({ name: z.string().max(200).default("statement.xml") }),
    body: "file",
    response: booked,
  },
  bankEntries: {
    method: "GET",
    path: "/api/bank-entries",
    summary: "The bank entries that match no invoice",
    access: "auditor",
    query: paged,
    response: pageOf(bankEntry),
  },
  dismissBankEntry: {
    method: "DELETE",
    path: "/api/bank-entries/{entry}",
    summary: "Takes an entry that is no member's payment off that list",
    access: "operator",
    params: z.object({ entry: z.string().max(40) }),
    response: bankEntry,
  },
  bookPayment: {
    method: "POST",
    path: "/api/payments",
    summary: "Books a payment by hand",
    access: "operator",
    body: newPayment,
    response: booked,
  },
  departures: {
    method: "GET",
    path: "/api/departures",
    summary: "The members who have a last day",
    access: "auditor",
    query: paged,
    response: pageOf(departure),
  },
  setLastDay: {
    method: "POST",
    path: "/api/members/{member}/last-day",
    summary: "Sets a member's last day, or with null, takes it back. That month's invoice is final",
    access: "operator",
    params: ofMember,
    body: z.strictObject({ left: date.nullable() }),
    response: departure,
  },
} as const satisfies Record<string, Route>;
