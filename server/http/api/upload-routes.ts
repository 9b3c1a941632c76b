// The routes for many meter files at once, and for a change of prices.
import { z } from "zod";
import { PRICE_NAMES } from "../../core/price-changes.ts";
import { billChange, meterReading } from "./operator.ts";
import type { Route } from "./route.ts";
import { date, doubt, memberNumber, priceMicros } from "./values.ts";

export const fileName = z
  .string()
  .min(1)
  .max(200)
  .overwrite((name) => name.replace(/\p{Cc}/gu, "\uFFFD"))
  .describe("The file's name");

export const stagedFile = z.object({ file: z.string().max(64), name: fileName });

export const readerSettings = z
  .record(z.string(), z.unknown())
  .describe("The reader's settings, as a community file has them");

const batchRow = z
  .object({
    entry: z
      .int()
      .describe("Its place in the request. A file with several meters has several rows"),
    selects: z.string().nullable().describe("The `meterId` setting that picks this row's meter"),
    member: memberNumber.nullable(),
    matchedBy: z.enum(["number", "name", "choice"]).nullable(),
    reading: meterReading.nullable(),
    problem: z
      .object({
        kind: z.enum(["unreadable", "unmatched", "other-meter", "reported", "no-days"]),
        message: z.string(),
        owner: memberNumber.optional().describe("Whose meter it is"),
        doubt: doubt.optional(),
      })
      .nullable(),
  })
  .meta({ id: "BatchRow" });

const batch = z.object({
  rows: z.array(batchRow),
  days: z.array(date).describe("The days whose readings change"),
  changes: z.array(billChange).describe("In a preview, for the rows without a problem"),
});

export const flatPrices = z.partialRecord(z.enum(PRICE_NAMES), priceMicros);

const tariffChange = z.object({ from: date, micros: flatPrices });

const repricing = z.object({
  published: z.array(date).describe("Days that were on the chain, and now have the new prices"),
  kept: z.array(date).describe("Days whose prices on the chain were final, and differ"),
});

export const UPLOAD_ROUTES = {
  stageFile: {
    method: "POST",
    path: "/api/staged-files",
    summary: "Holds a file for a day, so that a batch can name it",
    access: "operator",
    query: z.strictObject({ name: fileName }),
    body: "file",
    response: stagedFile,
  },
  uploadBatch: {
    method: "POST",
    path: "/api/meter-files",
    summary: "Matches staged meter files to members, and unless it is a preview, keeps all or none",
    access: "operator",
    body: z.strictObject({
      preview: z.boolean(),
      files: z
        .array(stagedFile.extend({ settings: readerSettings, member: memberNumber.optional() }))
        .min(1)
        .max(2000),
    }),
    response: batch,
    large: true,
  },

  tariffChanges: {
    method: "GET",
    path: "/api/tariff-changes",
    summary: "The changes of price that were made through the service, oldest first",
    access: "operator",
    response: z.object({
      today: flatPrices.describe("The prices that bills rest on, each at its highest today"),
      changes: z.array(tariffChange),
    }),
  },
  changeTariff: {
    method: "POST",
    path: "/api/tariff-changes",
    summary: "Changes prices from a day onward",
    access: "operator",
    body: z.strictObject({
      ...tariffChange.shape,
      sure: z.boolean().default(false).describe("Takes a price although it looks like cents"),
    }),
    response: repricing,
  },
  undoTariffChange: {
    method: "DELETE",
    path: "/api/tariff-changes/{day}",
    summary: "Takes back the change that starts on this day",
    access: "operator",
    params: z.object({ day: date }),
    response: repricing,
  },
} as const satisfies Record<string, Route>;

export type Batch = z.infer<typeof batch>;
export type BatchRow = z.infer<typeof batchRow>;
export type StagedFile = z.infer<typeof stagedFile>;
export type Repricing = z.infer<typeof repricing>;
