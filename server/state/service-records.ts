// What the service has learnt beyond the community file: who has applied or joined through it, and
// which meter files were uploaded. The state folder keeps it, so the operator's file is never written.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { readStored, storedAs, writeStored } from "../disk/stored.ts";
import { meterSettings } from "../meters/settings.ts";

const FORMAT = { format: "commonwatt-overlay", version: 1 } as const;

const location = z.object({ x: z.number(), y: z.number() }).optional();

const recordsSchema = storedAs(FORMAT).extend({
  /** A demo's folder holds made-up readings, and its keys have been given out. */
  demo: z.boolean(),
  applications: z.array(
    z.object({
      wallet: z.string(),
      name: z.string(),
      location,
      mandate: z.object({
        orchestrator: z.string(),
        meterKey: z.string(),
        limits: z.object({ maxSlotWh: z.int(), maxBidMicros: z.int(), minOfferMicros: z.int() }),
      }),
      signature: z.string(),
      appliedAt: z.int(),
    }),
  ),
  members: z.array(
    z.object({
      id: z.string(),
      name: z.string().optional(),
      address: z.string(),
      location,
      joined: z.int(),
    }),
  ),
  /** Oldest first. A later one corrects an earlier one, and all correct the community's own files. */
  uploads: z.array(
    z.object({
      upload: z.string().regex(/^[\da-f]{32}$/),
      memberId: z.string(),
      name: z.string(),
      settings: meterSettings,
      bytes: z.int(),
      uploadedAt: z.int(),
    }),
  ),
});

export type ServiceRecords = z.infer<typeof recordsSchema>;
export type Applicant = ServiceRecords["applications"][number];
export type Joiner = ServiceRecords["members"][number];
export type Upload = ServiceRecords["uploads"][number];

export function serviceRecordsPath(folder: string): string {
  return join(folder, "overlay.json");
}

export function uploadPath(folder: string, { upload }: Pick<Upload, "upload">): string {
  return join(folder, "uploads", upload);
}

/** Empty if the state folder has none. */
export function readServiceRecords(folder: string): ServiceRecords {
  const file = serviceRecordsPath(folder);
  if (!existsSync(file)) {
    return { ...FORMAT, demo: false, applications: [], members: [], uploads: [] };
  }
  const later = "a later release wrote this file: upgrade Commonwatt";
  return readStored(file, recordsSchema, { later });
}

export function writeServiceRecords(folder: string, records: ServiceRecords): void {
  writeStored(serviceRecordsPath(folder), records);
}
