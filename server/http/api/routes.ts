// Every route of the service. Requests are checked against this table, and OpenAPI is made from it.
import { z } from "zod";
import { billedDay, entry, forecast, usage } from "./account.ts";
import { memberDay, ownBill, statements } from "./bills.ts";
import { day, daySummary, flows, postedBill } from "./days.ts";
import { DECISION_ROUTES } from "./decisions.ts";
import { CONTROL_ROUTES } from "./control.ts";
import { INVITATION_ROUTES } from "./invitations.ts";
import { INVOICE_ROUTES } from "./invoice-routes.ts";
import { newCancellation, newOrder, order, trade } from "./market.ts";
import { application, member, applying, transfer, wallet } from "./members.ts";
import { meterReading, meterUpload, overview, publication, tariffDraft } from "./operator.ts";
import { OPERATOR_KEY_ROUTES } from "./operator-key-routes.ts";
import { allocationCheck, gridReport, uploadedReport } from "./reports.ts";
import type { Route } from "./route.ts";
import { challenge, community, demoWallet, health, session, signIn } from "./service.ts";
import { fileName, UPLOAD_ROUTES } from "./upload-routes.ts";
import { address, amount, date, gate, MAX_UINT24, pageOf, paging, wholeNumber } from "./values.ts";

const number = wholeNumber(1, MAX_UINT24);
const ofMember = z.object({ member: number });
const ofDay = z.object({ day: date });
const ofWallet = z.object({ wallet: address });
const paged = z.strictObject(paging);
const inPeriod = paged.extend({ from: date.optional(), to: date.optional() });
const inBooks = paged.extend({
  day: date.optional(),
  gate: gate.optional(),
  member: number.optional(),
});
const forStatements = z.strictObject({
  from: date,
  to: date,
  format: z.enum(["json", "pdf", "csv"]).default("json"),
});
const STATEMENT_MEDIA = ["application/pdf", "text/csv"];

export const ROUTES = {
  health: {
    method: "GET",
    path: "/api/health",
    summary: "Answers 200 once the service is ready",
    access: "public",
    response: health,
  },
  metrics: {
    method: "GET",
    path: "/api/metrics",
    summary: "Metrics in Prometheus' text format",
    access: "public",
    media: ["text/plain"],
  },
  openapi: {
    method: "GET",
    path: "/api/openapi.json",
    summary: "This description",
    access: "public",
    response: z.record(z.string(), z.unknown()),
  },
  events: {
    method: "GET",
    path: "/api/events",
    summary: "Server-sent events, each with an `Update` as its data",
    access: "public",
    media: ["text/event-stream"],
  },
  community: {
    method: "GET",
    path: "/api/community",
    summary: "The community, its contracts and its clock",
    access: "public",
    response: community,
  },

  challenge: {
    method: "POST",
    path: "/api/session/challenge",
    summary: "A message to sign in with. It works once",
    access: "public",
    body: z.strictObject({ address }),
    response: challenge,
  },
  signIn: {
    method: "POST",
    path: "/api/session",
    summary: "Signs in with Ethereum, and sets the session's cookie",
    access: "public",
    body: signIn,
    response: session,
  },
  session: {
    method: "GET",
    path: "/api/session",
    summary: "Who is signed in",
    access: "public",
    response: session,
  },
  signOut: {
    method: "DELETE",
    path: "/api/session",
    summary: "Signs out",
    access: "public",
    query: z.object({
      only: z.literal("wallet").optional().describe("Keeps the session of an operator link"),
    }),
    response: session,
  },

  members: {
    method: "GET",
    path: "/api/members",
    summary: "The members, by number",
    access: "public",
    query: paged,
    response: pageOf(member),
  },
  member: {
    method: "GET",
    path: "/api/members/{member}",
    summary: "One member",
    access: "public",
    params: ofMember,
    response: member,
  },
  wallet: {
    method: "GET",
    path: "/api/wallets/{wallet}",
    summary: "Where a wallet stands, member or not",
    access: "public",
    params: ofWallet,
    response: wallet,
  },
  transfers: {
    method: "GET",
    path: "/api/members/{member}/transfers",
    summary: "A member's deposits and withdrawals, newest first",
    access: "public",
    params: ofMember,
    query: paged,
    response: pageOf(transfer),
  },
  bills: {
    method: "GET",
    path: "/api/members/{member}/bills",
    summary: "A member's bills beside the plain tariff, newest first",
    access: "self",
    params: ofMember,
    query: inPeriod,
    response: pageOf(ownBill),
  },
  memberDay: {
    method: "GET",
    path: "/api/members/{member}/days/{day}",
    summary: "A member's readings for a day, where the energy went, and the bill",
    access: "self",
    params: ofMember.extend({ day: date }),
    response: memberDay,
  },
  billedDays: {
    method: "GET",
    path: "/api/members/{member}/days",
    summary: "The days for which a member has a bill, newest first",
    access: "self",
    params: ofMember,
    query: inPeriod,
    response: pageOf(billedDay),
  },
  usage: {
    method: "GET",
    path: "/api/members/{member}/usage",
    summary: "A member's energy, cost and saving for up to a year, by day or month, newest first",
    access: "self",
    params: ofMember,
    query: z.strictObject({ from: date, to: date, by: z.enum(["day", "month"]).default("day") }),
    response: z.object({ total: usage.nullable(), items: z.array(usage) }),
  },
  entries: {
    method: "GET",
    path: "/api/members/{member}/entries",
    summary: "A member's payments and bills in one list, newest first",
    access: "self",
    params: ofMember,
    query: paged.extend({ bills: z.enum(["true", "false"]).default("true") }),
    response: pageOf(entry),
  },
  forecast: {
    method: "GET",
    path: "/api/members/{member}/forecasts/{day}",
    summary:
      "What a member is likely to draw and feed in on a day that has a tariff and is not over",
    access: "self",
    params: ofMember.extend({ day: date }),
    response: forecast,
  },
  statement: {
    method: "GET",
    path: "/api/members/{member}/statement",
    summary: "A member's statement for a period",
    access: "self",
    params: ofMember,
    query: forStatements,
    response: statements,
    media: STATEMENT_MEDIA,
  },

  apply: {
    method: "POST",
    path: "/api/applications",
    summary: "Asks to join. Replaces the wallet's earlier application",
    access: "public",
    body: applying,
    response: application,
    creates: true,
  },
  applications: {
    method: "GET",
    path: "/api/applications",
    summary: "The applications that are waiting, oldest first",
    access: "operator",
    query: paged,
    response: pageOf(application),
  },
  admit: {
    method: "POST",
    path: "/api/applications/{wallet}/admission",
    summary: "Admits an applicant, with the operator's key that the service holds",
    access: "operator",
    params: ofWallet,
    body: z.strictObject({ creditLimit: amount.default("0") }),
    response: member,
  },
  decline: {
    method: "DELETE",
    path: "/api/applications/{wallet}",
    summary: "Declines an application",
    access: "operator",
    params: ofWallet,
    response: application,
  },

  orders: {
    method: "GET",
    path: "/api/orders",
    summary: "Orders, the latest day first",
    access: "public",
    query: inBooks,
    response: pageOf(order),
  },
  placeOrder: {
    method: "POST",
    path: "/api/orders",
    summary: "Relays a signed order, and answers once it is on the chain. Safe to repeat",
    access: "public",
    body: newOrder,
    response: order,
    creates: true,
  },
  cancelOrder: {
    method: "POST",
    path: "/api/cancellations",
    summary: "Relays a signed cancellation, and answers once it is on the chain",
    access: "public",
    body: newCancellation,
    response: order,
  },
  trades: {
    method: "GET",
    path: "/api/trades",
    summary: "Trades, the latest day first",
    access: "public",
    query: inBooks,
    response: pageOf(trade),
  },

  days: {
    method: "GET",
    path: "/api/days",
    summary: "The days that have a tariff, newest first",
    access: "public",
    query: inPeriod,
    response: pageOf(daySummary),
  },
  day: {
    method: "GET",
    path: "/api/days/{day}",
    summary: "A day's tariff, books, prices, signers and transactions",
    access: "public",
    params: ofDay,
    response: day,
  },
  dayBills: {
    method: "GET",
    path: "/api/days/{day}/bills",
    summary: "A day's bills as the chain has them",
    access: "public",
    params: ofDay,
    query: paged,
    response: pageOf(postedBill),
  },
  flows: {
    method: "GET",
    path: "/api/days/{day}/flows",
    summary: "The community's energy in each slot of a settled day",
    access: "neighbour",
    params: ofDay,
    response: flows,
  },
  evidence: {
    method: "GET",
    path: "/api/evidence/{name}",
    summary: "An evidence file, byte for byte",
    access: "auditor",
    params: z.object({
      name: z
        .string()
        .regex(
          /^\d{4}-\d\d-\d\d(\.[a-z\d-]+){0,2}\.json$/,
          "expected a name such as 2025-06-30.json",
        ),
    }),
    media: ["application/json"],
  },
  statements: {
    method: "GET",
    path: "/api/statements",
    summary: "All statements for a period. As PDF or CSV, the operator's summary",
    access: "auditor",
    query: forStatements,
    response: statements,
    media: STATEMENT_MEDIA,
  },

  ...INVITATION_ROUTES,
  ...INVOICE_ROUTES,
  ...CONTROL_ROUTES,
  ...DECISION_ROUTES,
  ...OPERATOR_KEY_ROUTES,
  ...UPLOAD_ROUTES,

  overview: {
    method: "GET",
    path: "/api/overview",
    summary: "Missing readings, debts, orchestrators and what has gone wrong",
    access: "operator",
    response: overview,
  },
  tariffDraft: {
    method: "GET",
    path: "/api/tariff-drafts/{day}",
    summary: "A day's tariff by the community file, for a wallet to change and publish",
    access: "operator",
    params: ofDay,
    response: tariffDraft,
  },
  publishTariffs: {
    method: "POST",
    path: "/api/tariffs",
    summary: "Reads the community file again, and publishes or replaces its tariffs for these days",
    access: "operator",
    body: z.strictObject({ from: date, to: date }),
    response: publication,
  },
  meterFiles: {
    method: "GET",
    path: "/api/members/{member}/meter-files",
    summary: "The meter files uploaded for a member, newest first",
    access: "operator",
    params: ofMember,
    query: paged,
    response: pageOf(meterUpload),
  },
  uploadMeterFile: {
    method: "POST",
    path: "/api/members/{member}/meter-files",
    summary: "Reads a meter file, and unless it is a preview, keeps it and corrects the bills",
    access: "operator",
    params: ofMember,
    query: z.strictObject({
      name: fileName,
      preview: z.enum(["true", "false"]).default("false"),
      settings: z
        .string()
        .max(2000)
        .default("{}")
        .describe("The reader's settings in JSON, as a community file has them"),
    }),
    body: "file",
    response: meterReading,
    creates: true,
  },
  removeMeterFile: {
    method: "DELETE",
    path: "/api/members/{member}/meter-files/{upload}",
    summary: "Takes an upload back. A bill stands until other readings take its place",
    access: "operator",
    params: ofMember.extend({ upload: z.string() }),
    response: meterUpload,
  },
  reports: {
    method: "GET",
    path: "/api/reports",
    summary: "The grid operator's reports that are in use, newest first",
    access: "operator",
    query: paged,
    response: pageOf(gridReport),
  },
  uploadReport: {
    method: "POST",
    path: "/api/reports",
    summary: "Keeps a grid operator's report, bills its new days and corrects the others",
    access: "operator",
    query: z.strictObject({ name: z.string().min(1).max(200).describe("The file's name") }),
    body: "file",
    response: uploadedReport,
    creates: true,
  },
  removeReport: {
    method: "DELETE",
    path: "/api/reports/{upload}",
    summary: "Takes an uploaded report back",
    access: "operator",
    params: z.object({ upload: z.string() }),
    response: gridReport,
  },
  allocationCheck: {
    method: "GET",
    path: "/api/allocation-check",
    summary: "Where the reports' allocation differs from the key",
    access: "auditor",
    query: z.strictObject({
      from: date,
      to: date,
      format: z.enum(["json", "csv"]).default("json"),
    }),
    response: allocationCheck,
    media: ["text/csv"],
  },

  demoWallets: {
    method: "GET",
    path: "/api/demo/wallets",
    summary: "Wallets to try the demo with",
    access: "public",
    response: z.array(demoWallet),
    demo: true,
  },
  demoFaucet: {
    method: "POST",
    path: "/api/demo/faucet",
    summary: "Gives a wallet 100 in play money. Gas is free",
    access: "public",
    body: z.strictObject({ address }),
    response: wallet,
    demo: true,
  },
  demoNextDay: {
    method: "POST",
    path: "/api/demo/next-day",
    summary: "Moves the clock on to a later morning, and answers once all that fell due is done",
    access: "public",
    body: z.strictObject({ days: z.int().min(1).max(7).default(1) }),
    response: community,
    demo: true,
  },
} as const satisfies Record<string, Route>;

export type Routes = typeof ROUTES;
export type RouteName = keyof Routes;
