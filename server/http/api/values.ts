// The values that every route shares. This folder also runs in the browser.
import { getAddress, isAddress } from "ethers/address";
import { z } from "zod";
import { parseDay } from "../../core/calendar.ts";
import { GATES } from "../../core/community.ts";
import { MAX_PRICE_MICROS } from "../../core/units.ts";

export const MAX_UINT24 = 2 ** 24 - 1;
const MAX_PAGE = 1000;

export const date = z
  .string()
  .refine((text) => (parseDay(text) ?? -1) >= 0, "expected a date such as 2025-06-30")
  .meta({ format: "date", description: "A date in the community's time zone" });

export const instant = z.int().describe("Seconds since 1970-01-01T00:00Z");

export const money = z
  .string()
  .regex(/^-?\d+\.\d{6}$/)
  .describe("Six decimal places. A bill is positive when the member pays");

/** An amount that a request gives. */
export const amount = z.string().regex(/^\d{1,9}(\.\d{1,6})?$/, "expected an amount such as 12.50");

export const wh = z.int().describe("Watt-hours");

export const priceMicros = z
  .int()
  .min(-MAX_PRICE_MICROS)
  .max(MAX_PRICE_MICROS)
  .describe("Millionths of the currency per kWh");

const NOT_AN_ADDRESS = "expected an address: 0x and 40 hex digits, with a valid checksum";

export const address = z
  .string()
  .regex(/^0x[\da-fA-F]{40}$/, { error: NOT_AN_ADDRESS, abort: true })
  .refine((text) => isAddress(text), { error: NOT_AN_ADDRESS, abort: true })
  .overwrite((text) => getAddress(text));

export const hash = z.string().describe("32 bytes in hex");

/** A contract wallet's signature (ERC-1271) may be longer than a key's 65 bytes. */
export const signature = z
  .string()
  .max(2 + 2 * 2048)
  .regex(/^0x([\da-fA-F]{2})*$/, "expected a signature in hex");

export const memberNumber = z.int().min(1).max(MAX_UINT24).describe("The number on the chain");

export const gate = z.enum(GATES);

export const origin = z.object({ block: z.int(), transaction: hash });

/** A whole number in a path or a query. */
export function wholeNumber(min: number, max: number): z.ZodCoercedNumber {
  return z.coerce.number().int().min(min).max(max);
}

export const paging = {
  offset: wholeNumber(0, 2 ** 31).default(0),
  limit: wholeNumber(1, MAX_PAGE).default(100),
};

export interface Page<Item> {
  items: Item[];
  total: number;
  /** The `offset` of the next page, or null on the last. */
  next: number | null;
}

export function pageOf<Item>(item: z.ZodType<Item>): z.ZodType<Page<Item>> {
  return z.object({ items: z.array(item), total: z.int(), next: z.int().nullable() });
}

export const doubt = z
  .object({
    cause: z.string(),
    advice: z
      .array(
        z.object({
          setting: z.string(),
          values: z.array(z.union([z.string(), z.number()])).readonly(),
        }),
      )
      .describe("The reader's settings that would resolve it. No values means any number"),
  })
  .meta({ id: "Doubt" });

export type FileDoubt = z.infer<typeof doubt>;

/** The body of every answer with a status of 400 or more. */
export const failure = z
  .object({
    error: z.object({
      code: z.string().describe("Such as `forbidden`, or a contract error such as `GateClosed`"),
      message: z.string().describe("In plain words"),
      reason: z.string().optional().describe("Narrows a general code, such as `AlreadyMember`"),
      facts: z
        .object({ amount: money, available: money, at: instant, day: date })
        .partial()
        .optional()
        .describe("The figures in a contract's refusal"),
      doubt: doubt.optional().describe("Given where a setting would make a file readable"),
    }),
  })
  .meta({ id: "Failure" });

export type Failure = z.infer<typeof failure>;
