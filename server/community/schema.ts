import { getAddress, isAddress } from "ethers/address";
import { z } from "zod";
import { parseDay, SLOT_MINUTES } from "../core/calendar.ts";
import { MAX_CAPACITY_KW } from "../core/capacity.ts";
import { GATES } from "../core/community.ts";
import { ALLOCATIONS } from "../core/own-supply.ts";
import { MAX_PRICE_MICROS, MAX_SLOT_WH } from "../core/units.ts";
import { MARKETS, NO_MARKET } from "../mechanisms/markets/markets.ts";
import { RULE_NAMES } from "../mechanisms/own-supply/rules.ts";
import {
  meterSettings,
  oneOf,
  priceSettings,
  tableSettings,
  timezone,
} from "../meters/settings.ts";
import { band } from "./bands.ts";
import { controlKeys, equipmentKeys } from "./control-schema.ts";
import { mqttSchema } from "./mqtt-schema.ts";
import { customerKeys, invoicingKeys } from "./invoicing-schema.ts";

const MAX_PRICE = MAX_PRICE_MICROS / 1e6;
const MAX_FEE = 1000;
const MAX_QUORUM = 32;

const text = z.string().trim().min(1, "must not be empty").max(200);
const path = z.string().trim().min(1, "must not be empty");
const price = z.number().min(-MAX_PRICE).max(MAX_PRICE);
const fee = z.number().min(0).max(MAX_FEE);

const day = z
  .string()
  .refine((date) => parseDay(date) !== undefined, "expected a date such as 2025-06-30")
  .transform((date) => parseDay(date)!);

const address = z
  .string()
  .refine(
    (hex) => /^0x[\da-f]{40}$/i.test(hex) && isAddress(hex) && BigInt(hex) !== 0n,
    "expected a wallet address: 0x and 40 hex digits, with a valid checksum",
  )
  .transform((hex) => getAddress(hex));

/** Each market's part is checked later, against that market's own schema. */
const byMarket = z.strictObject(
  Object.fromEntries([...MARKETS.keys()].map((name) => [name, z.unknown().optional()])),
);

const meterEntry = z.union([path, meterSettings.extend({ file: path })], {
  error: "expected a path, or `file` with reader settings",
});

const prices = z.union(
  [
    price,
    path,
    z.array(band).min(1, "needs at least one band"),
    priceSettings.extend({
      file: path.optional(),
      bands: z.array(band).optional(),
      default: price.optional(),
    }),
  ],
  { error: "expected a price per kWh, the path of a price series, or a list of time-of-use bands" },
);

const point = z.union(
  [text, z.strictObject({ id: text, from: day.optional(), to: day.optional() })],
  {
    error: "expected a metering point's id, or `id` with `from` and `to`",
  },
);

const memberKeys = {
  id: text.regex(/^\P{Cc}*$/u, "must not hold control characters"),
  name: text.optional(),
  address: address.optional(),
  orchestrator: address.optional(),
  meter: z
    .union([path, meterSettings.extend({ file: path }), z.array(meterEntry)], {
      error: "expected a path, `file` with reader settings, or a list of these",
    })
    .nullish(),
  points: z.array(point).optional(),
  share: z.number().min(0).max(1, "must be at most 1, which is 100%").optional(),
  tariff: z.strictObject({ import: prices, export: prices, network: prices }).partial().optional(),
  location: z
    .strictObject({ x: z.number().min(-1e8).max(1e8), y: z.number().min(-1e8).max(1e8) })
    .optional(),
  ...equipmentKeys,
  grid: z.boolean().optional(),
  joined: day.optional(),
  left: day.optional(),
  capacityKw: z.number().min(0).max(MAX_CAPACITY_KW).optional(),
  highestPrice: price.positive().optional(),
  creditLimit: z.number().min(0).max(1e9).default(1000),
  limits: z
    .strictObject({
      maxSlotKwh: z
        .number()
        .min(0)
        .max(MAX_SLOT_WH / 1000)
        .default(MAX_SLOT_WH / 1000),
      maxBid: price.default(MAX_PRICE),
      minOffer: price.default(-MAX_PRICE),
    })
    .prefault({}),
  preferences: byMarket.nullish(),
  ...customerKeys,
};

const calendarKeys = {
  version: z.literal(1, "this release reads version 1 of the format").optional(),
  timezone,
  slotMinutes: z.literal(SLOT_MINUTES, "must be 5, 15, 30 or 60"),
};

const memberSchema = z.strictObject(memberKeys);

export const communitySchema = z.strictObject({
  name: text,
  ...calendarKeys,
  currency: z
    .string()
    .trim()
    .regex(/^[\p{L}\p{Sc}]{1,10}$/u, "expected a code such as EUR")
    .toUpperCase(),
  tariff: z.strictObject({
    import: prices,
    export: prices,
    network: prices.optional(),
    slope: price.min(0).default(0),
    assumed: z.boolean().optional(),
  }),
  tariffChanges: z
    .array(
      z
        .strictObject({
          import: prices,
          export: prices,
          network: prices,
          buy: prices,
          sell: prices,
        })
        .partial()
        .extend({ from: day }),
    )
    .default([]),
  supply: oneOf(["shared", "own"] as const).default("shared"),
  allocation: oneOf(ALLOCATIONS).optional(),
  reports: z
    .union([path, z.array(path)], { error: "expected a path, or a list of paths" })
    .optional(),
  price: z.strictObject({ buy: prices, sell: prices }).optional(),
  weather: z
    .union([path, tableSettings.extend({ file: path })], {
      error: "expected a path, or `file` with reader settings",
    })
    .optional(),
  fee: fee.default(0),
  tradeFee: fee.optional(),
  sharing: oneOf(RULE_NAMES).default("shapley"),
  market: oneOf([NO_MARKET, ...MARKETS.keys()]).default(NO_MARKET),
  markets: byMarket.nullish(),
  ...controlKeys,
  gates: z.array(oneOf(GATES)).min(1, "needs at least one gate").default(["day-ahead"]),
  quorum: z.int().min(1).max(MAX_QUORUM).optional(),
  highestPrice: price.positive().optional(),
  movesOn: day.optional(),
  disputeWindowHours: z
    .int()
    .min(0)
    .max(24 * 90)
    .optional(),
  withdrawalNoticeHours: z
    .int()
    .min(0)
    .max(24 * 90)
    .default(72),
  ...invoicingKeys,
  auditors: z.array(address).default([]),
  members: z.array(memberSchema).min(1, "needs at least one member"),
});

export const deviceSchema = z.strictObject({
  ...calendarKeys,
  weather: path.optional(),
  agree: z.array(z.string()).nullish(),
  mqtt: mqttSchema.optional(),
  ...memberKeys,
});

export type CommunityKeys = z.infer<typeof communitySchema>;
export type MemberKeys = z.infer<typeof memberSchema>;
export type WrittenPrices = z.infer<typeof prices>;
