// The community file's keys for invoices and bank money.
import { z } from "zod";
import { parseDay } from "../core/calendar.ts";
import { MONEY_KINDS } from "../core/invoicing.ts";
import { DEFAULT_LANGUAGE } from "../core/language.ts";
import { oneOf } from "../meters/settings.ts";
import { languageCodes } from "./languages.ts";

const text = z.string().trim().min(1, "must not be empty").max(200);
const percent = z.number().min(0).max(100);
const monthlyFee = z.number().min(0).max(1e6);
const language = oneOf(languageCodes());

/** People write these in groups and in either case. */
const code = z.string().overwrite((written) => written.replace(/\s/g, "").toUpperCase());

const fromNumber = (vat: unknown): unknown => (typeof vat === "number" ? { percent: vat } : vat);

const vatKeys = {
  note: text.optional(),
  credits: z.preprocess(fromNumber, z.strictObject({ percent, note: text.optional() })).optional(),
};

const partyKeys = { postalAddress: text.optional(), taxId: text.optional(), iban: code.optional() };

export const customerKeys = {
  ...partyKeys,
  mandate: z
    .strictObject({
      id: z
        .string()
        .regex(
          /^(?!\/|.*\/\/|.*\/$)[A-Za-z\d+?/:().,' -]{1,35}$/,
          "banks take up to 35 of the letters A to Z, digits and + ? / - : ( ) . , '",
        ),
      signed: z
        .string()
        .refine((date) => parseDay(date) !== undefined, "expected a date such as 2025-06-30"),
    })
    .optional(),
  language: language.optional(),
  vat: z
    .preprocess(fromNumber, z.strictObject({ percent: percent.optional(), ...vatKeys }))
    .optional(),
  memberFee: monthlyFee.optional(),
};

export const invoicingKeys = {
  money: oneOf(MONEY_KINDS).default("token"),
  vat: z
    .preprocess(
      fromNumber,
      z.strictObject({ percent, onCredits: z.boolean().default(false), ...vatKeys }),
    )
    .default({ percent: 0, onCredits: false }),
  issuer: z
    .strictObject({
      name: text,
      ...partyKeys,
      creditorId: code.optional(),
      contact: text.optional(),
    })
    .optional(),
  invoices: z
    .strictObject({
      language: language.default(DEFAULT_LANGUAGE),
      prefix: z
        .string()
        .regex(/^[A-Z][A-Z\d]{1,9}$/, "expected 2 to 10 capitals or digits, a capital first")
        .default("INV"),
      dueDays: z.int().min(1).max(365).default(14),
      memberFee: monthlyFee.default(0),
      pointFee: monthlyFee.default(0),
      fonts: z.array(z.string().trim().min(1, "must not be empty")).default([]),
    })
    .prefault({}),
};
