import { z } from "zod";
import { ownRulesSchema } from "../../client/models/own-supply-formats.ts";
import { DAY_STATES } from "../../client/day-info.ts";
import { SLOT_MINUTES } from "../../core/calendar.ts";
import { date, gate, hash, instant, memberNumber, money, priceMicros, wh } from "./values.ts";

const perSlot = <Value extends z.ZodType>(value: Value): z.ZodReadonly<z.ZodArray<Value>> =>
  z.array(value).readonly();

export const tariff = z
  .object({
    start: instant,
    slotMinutes: z.literal(SLOT_MINUTES),
    slots: z.int(),
    importMicros: perSlot(priceMicros),
    exportMicros: perSlot(priceMicros),
    slopeMicros: priceMicros,
    sharingFeeMicros: priceMicros,
    tradeFeeMicros: priceMicros,
  })
  .meta({ id: "Tariff" });

export const rules = z
  .object({
    sharing: z.string(),
    market: z.string(),
    settings: z.unknown(),
    own: ownRulesSchema.optional().describe("Given where members keep their own suppliers"),
    control: z
      .literal("coordinated")
      .optional()
      .describe("Given where batteries follow a real-time price"),
  })
  .meta({ id: "Rules" });

export const daySummary = z
  .object({
    day: date,
    state: z
      .enum(DAY_STATES)
      .describe(
        "`scheduled` has a tariff and no market, `closed` is past its gates and has not begun, " +
          "and `provisional` is settled with readings missing",
      ),
    orders: z.int(),
    trades: z.int(),
    tradedWh: wh,
    revision: z.int().describe("Of the settlement that stands, or zero"),
    billed: z.int().describe("How many members have a bill"),
    incomplete: z.int().describe("How many members lack some or all of their readings"),
    importWh: wh,
    exportWh: wh,
    bill: money.describe("All members' bills and trades together"),
  })
  .meta({ id: "DaySummary" });

const signed = {
  revision: z.int(),
  complete: z.boolean().describe("Whether all of its pages are on the chain"),
  signers: z.array(memberNumber).describe("The members whose orchestrators signed"),
  evidence: z.object({ name: z.string(), hash }),
};

export const book = z
  .object({
    gate,
    closesAt: instant,
    open: z.boolean(),
    orders: z.int(),
    offerWh: perSlot(wh),
    bidWh: perSlot(wh),
    tradedWh: perSlot(wh),
    pricesMicros: perSlot(priceMicros.nullable()).describe("Null where nothing was traded"),
    clearing: z.object(signed).nullable(),
  })
  .meta({ id: "Book" });

export const day = daySummary
  .extend({
    tariff: tariff.describe("As billed: on a slope, the clearing sets the import prices"),
    rules: rules.nullable().describe("Null if this release does not know them"),
    books: z.array(book),
    settlements: z.array(z.object({ ...signed, supplier: money, fees: money })),
    transactions: z.array(
      z.object({
        kind: z.enum(["tariff", "orders", "clearing", "delivery", "settlement"]),
        block: z.int(),
        transaction: hash,
      }),
    ),
  })
  .meta({ id: "Day" });

export const postedBill = z
  .object({
    member: memberNumber,
    revision: z.int().describe("Zero if only their trades are posted"),
    importWh: wh,
    exportWh: wh,
    missing: z.int().describe("Slots without a reading"),
    trades: money,
    rest: money.describe("For what they metered beyond their trades"),
    ceiling: money.describe("The most that `rest` could be: the plain tariff on that energy"),
    bill: money.describe("`trades` and `rest` together"),
  })
  .meta({ id: "PostedBill" });

export const flows = z
  .object({
    day: date,
    start: instant,
    slotMinutes: z.literal(SLOT_MINUTES),
    importWh: perSlot(wh).describe("What members drew"),
    exportWh: perSlot(wh).describe("What members fed in"),
    localWh: perSlot(wh).describe("What stayed in the community: the less of the two"),
    fromGridWh: perSlot(wh),
    toGridWh: perSlot(wh),
  })
  .meta({ id: "Flows" });

export type { DayInfo, DayState, PostedBill, TariffInfo } from "../../client/day-info.ts";
export type DaySummary = z.infer<typeof daySummary>;
