import { z } from "zod";
import { ownDaySchema } from "../../client/models/own-supply-formats.ts";
import { FIXED_FEES, ITEM_KEYS } from "../../core/statement.ts";
import type { DayLine, FixedFee, Statements } from "../../core/statement.ts";
import { tariff } from "./days.ts";
import { address, date, hash, memberNumber, money, wh } from "./values.ts";

const amounts = z.object({
  importWh: wh,
  exportWh: wh,
  items: z
    .record(z.enum(ITEM_KEYS), z.object({ wh, amount: money }))
    .describe("Their amounts add up to `bill`"),
  bill: money,
  supplierBill: money
    .optional()
    .describe("An estimate of what the member's own supplier bills besides, where they have one"),
  controlEarned: money
    .optional()
    .describe(
      "What the member's battery and loads earned beyond self-consumption, where control steered them",
    ),
  gridOnly: money.describe("The same readings at the plain tariff"),
  saving: money,
});

const bill = amounts
  .extend({
    day: date,
    revision: z.int().describe("Zero where the member's readings are not settled"),
    missing: z.int().describe("Slots without a reading. While there are any, it is provisional"),
    transactions: z.array(hash),
  })
  .meta({ id: "Bill" }) satisfies z.ZodType<DayLine>;

export const ownBill = bill
  .extend({
    neighboursAwaited: z
      .int()
      .describe("Other members whose readings are missing. While there are any, it is provisional"),
  })
  .meta({ id: "OwnBill" });

const perSlot = z.array(wh.nullable()).readonly();

export const memberDay = z
  .object({
    day: date,
    member: memberNumber,
    tariff,
    netWh: perSlot.describe("As metered, positive for import. A missing reading is null"),
    ownWh: perSlot
      .nullable()
      .describe("Own generation used at home, where the meter gives it apart from load"),
    tradedWh: perSlot.describe("Bought ahead if positive, sold if negative"),
    sharedWh: perSlot.describe("From neighbours if positive, to them if negative, once settled"),
    gridWh: perSlot.describe("The rest, once settled: net = traded + shared + grid"),
    meteredSharedWh: perSlot
      .optional()
      .describe(
        "On a settled day with control: what was really shared. `sharedWh` is then that of the baseline",
      ),
    controlWh: z
      .array(wh)
      .readonly()
      .optional()
      .describe(
        "On a settled day with control: the part of `netWh` traded at the real-time price, and not in the other parts",
      ),
    receivedWh: perSlot
      .optional()
      .describe("With `own`: what they received, before `sharedWh` nets it with what they gave"),
    own: ownDaySchema
      .optional()
      .describe(
        "Where the member has their own supplier: their import, export and prices, once settled",
      ),
    bill: ownBill.nullable(),
    ceiling: money.nullable().describe("The most that the bill could be, trades included"),
  })
  .meta({ id: "MemberDay" });

export const vatRate = z.object({ percent: z.number(), note: z.string().optional() });

export const charges = z
  .object({
    lines: z.array(
      z.object({
        item: z.enum([...ITEM_KEYS, ...(Object.keys(FIXED_FEES) as FixedFee[])]),
        corrects: z.string().nullable().describe("The month that the line corrects"),
        quantity: z.int().describe("Watt-hours, or how many times a fixed fee is due"),
        unitPrice: money.nullable(),
        posted: money.describe("What the chain posted, to the millionth"),
        net: money,
        vat: vatRate,
      }),
    ),
    taxes: z.array(vatRate.extend({ base: money, amount: money })),
    ...{ energy: money, corrections: money, fixedFees: money },
    ...{ net: money, vat: money, gross: money, saving: money },
  })
  .describe("In whole cents, as on an invoice");

const totals = {
  period: amounts,
  corrected: amounts,
  bill: money,
  vat: money,
  total: money,
  charges,
};

export const statements: z.ZodType<Statements> = z
  .object({
    format: z.literal("commonwatt-statements"),
    version: z.literal(1),
    community: z.string(),
    currency: z.string(),
    simulation: z.string().nullable(),
    from: date,
    to: date,
    vat: z.object({ percent: z.number(), onCredits: z.boolean() }),
    chain: z.object({ address, chainId: z.int(), block: z.int() }),
    members: z.array(
      z.object({
        id: z.string(),
        name: z.string().nullable(),
        member: memberNumber,
        wallet: address,
        days: z.array(bill),
        corrections: z.array(bill),
        correctedLater: money,
        ...totals,
      }),
    ),
    summary: z.object({ ...totals, supplier: money, fees: money }),
  })
  .meta({ id: "Statements" });

export type OwnBill = z.infer<typeof ownBill>;
export type MemberDay = z.infer<typeof memberDay>;
