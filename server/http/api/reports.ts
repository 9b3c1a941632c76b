// The grid operator's reports, and the check of their allocation.
import { z } from "zod";
import { date, wh } from "./values.ts";

export const gridReport = z
  .object({
    upload: z.string().nullable().describe("Null for a report that the community file lists"),
    name: z.string(),
    from: date,
    to: date,
    points: z.int(),
  })
  .meta({ id: "GridReport" });

export const uploadedReport = gridReport.extend({
  warnings: z.array(z.string()).describe("What it corrects, and its points that have no member"),
});

const point = {
  point: z.string(),
  direction: z.enum(["consumption", "generation"]),
  member: z.string().nullable().describe("The member's id. Null for a point that has none"),
};

export const allocationCheck = z
  .object({
    key: z.enum(["pro-rata", "static"]),
    slots: z.int().describe("The slots that were checked"),
    differing: z.int().describe("Those in which a point is more than 1 Wh off the key"),
    points: z
      .array(z.object({ ...point, slots: z.int(), reportedWh: wh, keyWh: wh }))
      .describe("Each point over the slots in which it differs, the largest difference first"),
    differences: z
      .array(
        z.object({
          time: z.string().describe("The slot's local start, in ISO 8601"),
          ...point,
          meteredWh: z.number(),
          reportedWh: z.number(),
          keyWh: z.number(),
        }),
      )
      .describe("The first 1,000. The CSV has them all"),
  })
  .meta({ id: "AllocationCheck" });

export type GridReport = z.infer<typeof gridReport>;
export type AllocationCheckInfo = z.infer<typeof allocationCheck>;
