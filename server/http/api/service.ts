import { z } from "zod";
import { MONEY_KINDS } from "../../core/invoicing.ts";
import { SLOT_MINUTES } from "../../core/calendar.ts";
import { address, date, gate, instant, memberNumber, signature } from "./values.ts";

export const health = z
  .object({
    status: z
      .enum(["ok", "degraded"])
      .describe("`degraded` while something has failed, or while readings are overdue"),
    now: instant.describe("The chain's clock"),
    block: z.int(),
    catchingUp: z.boolean().describe("Whether the oracle is working through days of the past"),
    stepsDue: z.int(),
    lastSettled: date.nullable(),
    readingsOverdueSince: date
      .nullable()
      .describe("Set if nobody has a reading from this day on, and it was before yesterday"),
    failing: z.array(z.string()).describe("What has failed. The operator's overview says why"),
  })
  .meta({ id: "Health" });

export const community = z
  .object({
    name: z.string(),
    timezone: z.string(),
    currency: z.string(),
    slotMinutes: z.literal(SLOT_MINUTES),
    supply: z
      .enum(["shared", "own"])
      .describe("Whether there is one supplier, or each member keeps their own"),
    sharing: z.string(),
    market: z.string(),
    hasControl: z.boolean().describe("Whether batteries and loads are coordinated today"),
    gates: z.array(gate),
    addresses: z.object({
      chainId: z.int(),
      address,
      registry: address,
      exchange: address,
      ledger: address,
      token: address,
    }),
    money: z.enum(MONEY_KINDS).describe("With `bank` there is no token, and its address is zero"),
    token: z.object({ symbol: z.string(), decimals: z.int(), isTestMoney: z.boolean() }),
    rpcPath: z.string().nullable().describe("For wallets. Null unless the chain is embedded"),
    operator: address,
    meteringKey: address
      .nullable()
      .describe("A member without a device names this as their meter key and their orchestrator"),
    quorum: z.int(),
    members: z.int(),
    maxFeeMicros: z.int(),
    withdrawalNoticeSeconds: z.int(),
    contractsVersion: z.int(),
    disputeWindowSeconds: z.int().nullable().describe("Null on version 1 of the contracts"),
    highestPriceMicros: z.int().nullable().describe("Null on version 1 of the contracts"),
    now: instant.describe("The chain's clock"),
    today: date,
    lastSettled: date.nullable(),
    openBooks: z.array(z.object({ day: date, gate, closesAt: instant })),
    hasReports: z.boolean().describe("Whether readings come from a grid operator's reports"),
    demo: z.boolean(),
  })
  .meta({ id: "Community" });

export const challenge = z.object({
  nonce: z.string(),
  message: z.string().describe("An EIP-4361 message with that nonce, ready for `personal_sign`"),
});

export const signIn = z.strictObject({ message: z.string().max(2000), signature });

export const linkToken = z.string().max(200).describe("What follows the last slash of the link");

export const session = z
  .object({
    address: address.nullable().describe("Null if no wallet is signed in"),
    member: memberNumber.nullable(),
    isOperator: z.boolean(),
    isAuditor: z.boolean(),
    byLink: z.boolean().describe("Whether an operator link has signed this browser in"),
  })
  .meta({ id: "Session" });

/** The data of each server-sent event. It names what to fetch again, and holds nothing private. */
export const update = z
  .object({
    block: z.int(),
    now: instant,
    topics: z.array(z.enum(["members", "applications", "orders", "days", "readings", "health"])),
    days: z.array(date).describe("The days that the chain's new events concern"),
  })
  .meta({ id: "Update" });

export const demoWallet = z
  .object({
    label: z.string(),
    role: z.enum(["operator", "member", "guest"]),
    address,
    privateKey: z.string().describe("A development key, which guards only play money"),
    member: memberNumber.nullable(),
  })
  .meta({ id: "DemoWallet" });

export type Health = z.infer<typeof health>;
export type CommunityInfo = z.infer<typeof community>;
export type Session = z.infer<typeof session>;
export type Update = z.infer<typeof update>;
export type Topic = Update["topics"][number];
export type DemoWallet = z.infer<typeof demoWallet>;
