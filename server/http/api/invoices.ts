import { z } from "zod";
import {
  FINDING_KINDS,
  MONTH_STATUSES,
  PAYMENT_KINDS,
  PAYMENT_METHODS,
  PAYMENT_STATUSES,
  UNMATCHED_REASONS,
} from "../../core/invoice.ts";
import type { Booked, Invoice, InvoiceStatus, UnmatchedEntry } from "../../core/invoice.ts";
import { isMonth } from "../../core/months.ts";
import { charges, vatRate } from "./bills.ts";
import { date, memberNumber, money, wh } from "./values.ts";

export const month = z.string().refine(isMonth, "expected a month such as 2025-06");

export const monthStatus = z.object({
  month,
  status: z
    .enum(MONTH_STATUSES)
    .describe("`inherited`: closed by the first release, and not invoiced"),
});

const named = { number: z.string(), member: z.string().describe("The id"), memberNumber, month };

export const invoice: z.ZodType<Invoice> = charges
  .extend({
    ...named,
    recipient: z.object({
      name: z.string(),
      postalAddress: z.string().optional(),
      taxId: z.string().optional(),
      iban: z.string().optional(),
      mandate: z.object({ id: z.string(), signed: date }).optional(),
    }),
    language: z.string(),
    ...{ from: date, to: date, issued: date, dueDate: date },
    terms: z.object({
      vat: z.object({ charges: vatRate, credits: vatRate }),
      ...{ memberFee: money, pointFee: money, points: z.int() },
    }),
    posted: money.describe("What the chain posted for the lines, to the millionth"),
    prepaid: money.describe("What a balance in tokens has paid already"),
    offset: money.describe("On a final invoice, what was paid too much on earlier ones"),
    due: money.describe("What goes through the bank"),
    method: z.enum(PAYMENT_METHODS),
    ...{ importWh: wh, exportWh: wh, provisionalDays: z.int() },
    supplierBill: money.nullable().describe("An estimate, which is not invoiced"),
    final: z.object({ left: date, tokens: money }).optional(),
    reference: z.string().describe("For `commonwatt verify`"),
    file: z.string(),
  })
  .meta({ id: "Invoice" });

export const monthInfo = monthStatus
  .extend({
    findings: z.array(
      z.object({
        kind: z.enum(FINDING_KINDS),
        blocks: z.boolean().describe("Whether closing has to be forced"),
        members: z.array(z.string()),
        days: z.array(date),
      }),
    ),
    invoices: z.array(invoice).describe("Until the month is invoiced, what closing would issue"),
    total: money,
    files: z.array(z.string()),
    warnings: z.array(z.string()),
  })
  .meta({ id: "Month" });

export const invoiceStatus: z.ZodType<InvoiceStatus> = z
  .object({
    ...named,
    name: z.string(),
    dueDate: date,
    ...{ gross: money, due: money, paid: money, open: money },
    status: z.enum(PAYMENT_STATUSES),
    overdue: z.boolean(),
  })
  .meta({ id: "InvoiceStatus" });

export const bankEntry: z.ZodType<UnmatchedEntry> = z
  .object({
    id: z.string(),
    date,
    amount: money.describe("Positive when money came in"),
    ...{ currency: z.string(), party: z.string(), text: z.string() },
    reason: z.enum(UNMATCHED_REASONS),
  })
  .meta({ id: "BankEntry" });

export const booked: z.ZodType<Booked> = z
  .object({
    payments: z.array(
      z.object({
        ...{ id: z.string(), invoice: z.string(), date, amount: money },
        kind: z.enum(PAYMENT_KINDS),
        entry: z.string().optional(),
      }),
    ),
    unmatched: z.array(bankEntry),
    known: z.int().describe("How many entries had been dealt with before"),
    warnings: z.array(z.string()),
  })
  .meta({ id: "Booked" });

export const newPayment = z.strictObject({
  invoice: z.string().max(40),
  entry: z
    .string()
    .max(40)
    .optional()
    .describe("An unmatched bank entry, which gives the amount and date"),
  amount: z
    .string()
    .regex(/^-?\d{1,9}(\.\d{1,6})?$/, "expected an amount such as 12.50")
    .optional()
    .describe("Negative for money that went out. By default, what is open"),
  date: date.optional(),
});

export const departure = z.object({ member: memberNumber, left: date.nullable() });

export type MonthInfo = z.infer<typeof monthInfo>;
