import { z } from "zod";
import { rules, tariff } from "./days.ts";
import { address, date, doubt, instant, memberNumber, money, wh } from "./values.ts";

const named = { member: memberNumber, id: z.string().nullable(), name: z.string().nullable() };

export const overview = z
  .object({
    reserve: money,
    collectable: money.nullable().describe("Null while the chain cannot be asked"),
    debts: z.array(z.object({ ...named, debt: money, creditLimit: money })),
    missingReadings: z.array(
      z.object({ ...named, days: z.int(), slots: z.int(), first: date, last: date }),
    ),
    blankDays: z
      .array(z.object({ first: date, last: date }))
      .describe("Past days without any reading that are not on the chain, newest first"),
    orchestrators: z.array(
      z.object({
        ...named,
        key: address.nullable(),
        state: z
          .enum(["hosted", "connected", "offline", "none"])
          .describe("`hosted` runs in this service, and `none` means that no key is named"),
        lastSigned: date.nullable().describe("The last day whose readings they signed"),
        lastFailure: z.object({ at: instant, message: z.string() }).nullable(),
      }),
    ),
    problems: z
      .array(z.object({ task: z.string(), message: z.string(), attempts: z.int(), since: instant }))
      .describe("What has failed and will be tried again"),
    warnings: z.array(z.object({ at: instant, message: z.string() })).describe("Newest first"),
  })
  .meta({ id: "Overview" });

export const tariffDraft = z
  .object({
    day: date,
    tariff,
    rules,
    published: z.boolean(),
    frozen: z.boolean().describe("Whether the tariff on the chain can no longer be replaced"),
    differs: z.boolean().describe("Whether the chain has another tariff than this"),
  })
  .meta({ id: "TariffDraft" });

export const publication = z.object({
  published: z.array(date),
  skipped: z.array(z.object({ day: date, reason: z.string() })),
});

export const meterUpload = z
  .object({ upload: z.string(), name: z.string(), bytes: z.int(), uploadedAt: instant })
  .meta({ id: "MeterUpload" });

export const billChange = z
  .object({ member: memberNumber, before: money, after: money })
  .meta({ id: "BillChange", description: "A bill for the days that change, leaving trades aside" });

export const meterReading = z
  .object({
    upload: z.string().nullable().describe("Null for a preview, which stores nothing"),
    format: z.string(),
    meterId: z.string().nullable(),
    doubts: z.array(doubt).describe("Those of the warnings that a setting would end"),
    changes: z.array(billChange).optional().describe("In the preview of a single file"),
    notes: z.array(z.string()).describe("How the file was understood"),
    warnings: z.array(z.string()),
    importWh: wh.describe("After netting in each slot, as it is billed"),
    exportWh: wh,
    missing: z.int().describe("Slots without a reading, on the days that have any"),
    days: z.array(
      z.object({
        day: date,
        importWh: wh,
        exportWh: wh,
        missing: z.int(),
        corrects: z.boolean().describe("Whether it changes readings that the service has"),
      }),
    ),
  })
  .meta({ id: "MeterReading" });

export type Overview = z.infer<typeof overview>;
export type TariffDraft = z.infer<typeof tariffDraft>;
export type Publication = z.infer<typeof publication>;
export type MemberBillChange = z.infer<typeof billChange>;
export type MeterUpload = z.infer<typeof meterUpload>;
export type MeterReading = z.infer<typeof meterReading>;
