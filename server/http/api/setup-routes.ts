// The routes of a service whose folder holds no community yet. It has no others.
import { z } from "zod";
import type { Route } from "./route.ts";
import { ROUTES } from "./routes.ts";
import { fileName, flatPrices, readerSettings, stagedFile } from "./upload-routes.ts";
import { date, doubt, money, wh } from "./values.ts";

const text = z.string().trim().min(1).max(200);
const supply = z.enum(["shared", "own"]);

const draftFile = stagedFile.extend({
  settings: readerSettings,
  joins: z.string().optional().describe("The name of a file of the same member, or its own"),
});

const options = z.strictObject({
  timezone: text.optional(),
  localZone: text.optional().describe("The browser's, for meter files that name none"),
  supply: supply.optional(),
});

const typed = z.record(z.string(), z.string()).describe("The form as it stands, for a reload");

const foundMember = z.object({
  key: z.string().describe("Stays the same while other files come and go"),
  id: z.string(),
  name: z.string().optional(),
  files: z.array(z.string()),
  meterIds: z.array(z.string()),
  from: date.nullable(),
  to: date.nullable(),
  importWh: wh,
  exportWh: wh,
});

const remark = z.object({ name: z.string(), text: z.string(), doubt: doubt.optional() });

const draft = z.object({
  revision: z.string().describe("Changes with the files and how they are read"),
  files: z.array(draftFile),
  typed,
  timezone: z.string(),
  currency: z.string(),
  supply,
  reports: z.array(z.string()),
  members: z.array(foundMember),
  leftOut: z.array(remark),
  doubts: z.array(remark).describe("Files that were read, on a guess that a setting would end"),
  warnings: z.array(z.string()),
});

const party = { postalAddress: text.optional(), iban: text.optional() };

const answers = z.strictObject({
  revision: z.string(),
  name: text,
  currency: text,
  language: text,
  micros: flatPrices,
  sure: z.boolean().describe("Takes a price although it looks like cents"),
  vatPercent: z.number().min(0).max(100),
  issuer: z.strictObject({ name: text, taxId: text.optional(), ...party }),
  members: z.array(
    z.strictObject({
      key: z.string(),
      name: text.optional(),
      joined: date.optional(),
      left: date.optional(),
      ...party,
    }),
  ),
});

const preview = z.object({
  from: date,
  to: date,
  bills: z.array(
    z.object({
      name: z.string(),
      bill: money,
      saving: money,
      missing: z.int(),
      hasSpikes: z.boolean().describe("Whether readings above their capacity are held back"),
    }),
  ),
});

export const SETUP_ROUTES = {
  health: {
    method: "GET",
    path: "/api/health",
    summary: "Answers 200 during the set-up too",
    access: "public",
    response: z.object({ status: z.enum(["setup", "starting"]) }),
  },
  enter: ROUTES.enter,
  session: ROUTES.session,
  draft: {
    method: "GET",
    path: "/api/setup",
    summary: "The files so far, and the members that they give",
    access: "operator",
    response: draft,
  },
  addFile: {
    method: "POST",
    path: "/api/setup/files",
    summary: "Adds a meter file or a report",
    access: "operator",
    query: z.strictObject({ name: fileName }),
    body: "file",
    response: stagedFile,
  },
  changeDraft: {
    method: "POST",
    path: "/api/setup",
    summary: "Changes how a file is read or whose it is, removes one, or keeps what was typed",
    access: "operator",
    body: z.strictObject({
      file: draftFile.omit({ file: true }).optional(),
      remove: z.string().optional(),
      options: options.optional(),
      typed: typed.optional(),
    }),
    response: draft,
    large: true,
  },
  preview: {
    method: "POST",
    path: "/api/setup/preview",
    summary: "The bills of up to the last 31 days with readings, before VAT",
    access: "operator",
    body: answers,
    response: preview,
    large: true,
  },
  confirm: {
    method: "POST",
    path: "/api/setup/confirmation",
    summary: "Writes the community's folder. The service then starts at the same address",
    access: "operator",
    body: answers,
    response: z.object({ name: z.string() }),
    large: true,
  },
} as const satisfies Record<string, Route>;

export type SetupRoutes = typeof SETUP_ROUTES;
export type SetupDraft = z.infer<typeof draft>;
export type SetupAnswers = z.infer<typeof answers>;
export type SetupPreview = z.infer<typeof preview>;
export type FoundMember = z.infer<typeof foundMember>;
