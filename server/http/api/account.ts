// A member's own view of longer periods.
import { z } from "zod";
import { date, hash, money, wh } from "./values.ts";

const provisional = z.boolean().describe("Whether readings are missing that could change it");

export const billedDay = z.object({ day: date, provisional });

export const usage = z
  .object({
    from: date.describe("The first day with a bill"),
    to: date,
    days: z.int().describe("How many have a bill"),
    provisionalDays: z.int(),
    ownWh: wh.describe("Own generation used at home, where the meter gives it apart from load"),
    fromNeighboursWh: wh.describe("With `fromGridWh`, it adds up to what the meter drew"),
    fromGridWh: wh,
    toNeighboursWh: wh.describe("With `toGridWh`, it adds up to what the meter fed in"),
    toGridWh: wh,
    bill: money,
    supplierBill: money
      .optional()
      .describe("An estimate of what the member's own supplier bills besides, where they have one"),
    gridOnly: money.describe("The same readings at the plain tariff"),
    saving: money,
  })
  .meta({ id: "Usage" });

export const entry = z
  .object({
    day: date.describe("The day that a bill is for, or on which money moved"),
    kind: z
      .enum(["bill", "deposit", "withdrawal", "payment", "charge"])
      .describe(
        "With bank money, a payment went through the bank, and a charge is what an invoice added",
      ),
    change: money.describe("What the balance gained. A bill that the member pays is negative"),
    provisional,
    transaction: hash.nullable().describe("Null for a bill, which may take several"),
  })
  .meta({ id: "Entry" });

const perSlot = z.array(wh).readonly();

export const forecast = z
  .object({
    day: date,
    netWh: perSlot.nullable().describe("Positive for import. Null without recent readings"),
    sellingWh: perSlot.describe("Sold already, or on offer in a book that is not cleared"),
    buyingWh: perSlot.describe("Bought already, or bid for"),
  })
  .meta({ id: "Forecast" });

export type BilledDay = z.infer<typeof billedDay>;
export type Usage = z.infer<typeof usage>;
export type Entry = z.infer<typeof entry>;
export type Forecast = z.infer<typeof forecast>;
