import { z } from "zod";
import { MAX_SLOT_WH } from "../../core/units.ts";
import {
  address,
  instant,
  memberNumber,
  money,
  origin,
  priceMicros,
  signature,
  wh,
} from "./values.ts";

const mandate = z
  .strictObject({
    orchestrator: address,
    meterKey: address,
    limits: z.strictObject({
      maxSlotWh: wh.min(0).max(MAX_SLOT_WH),
      maxBidMicros: priceMicros,
      minOfferMicros: priceMicros,
    }),
  })
  .meta({ id: "Mandate", description: "Who may act for a member. The zero address names nobody" });

const location = z
  .strictObject({ x: z.number().min(-1e8).max(1e8), y: z.number().min(-1e8).max(1e8) })
  .describe("Metres on a local plane");

export const member = z
  .object({
    member: memberNumber,
    wallet: address,
    status: z.enum(["none", "active", "suspended", "removed"]),
    id: z.string().nullable().describe("Shown to the member, the operator and auditors"),
    name: z.string().nullable().describe("Shown to the member, the operator and auditors"),
    location: location.nullable().describe("Shown to neighbours"),
    balance: money.describe("Negative for a debt"),
    creditLimit: money,
    withdrawal: z
      .object({ amount: money, dueAt: instant, lapsesAt: instant.nullable() })
      .nullable(),
    hosted: z
      .object({
        wallet: z.boolean().describe("Whether the service holds their wallet, and can invite them"),
        key: address.nullable().describe("The key in their mandate that it holds for them alone"),
      })
      .nullable()
      .describe("Shown to the member, the operator and auditors"),
    mandate,
    meterConsent: z
      .enum(["given", "awaited", "withdrawn"])
      .describe("The operator's. Without it, the meter key's readings are not billed"),
    capacityWatts: z.int().nullable().describe("Null on version 1 of the contracts"),
    newWallet: z
      .object({ wallet: address, dueAt: instant })
      .nullable()
      .describe("Proposed by operator and quorum. The wallet in use can refuse it"),
  })
  .meta({ id: "Member" });

export const wallet = z
  .object({
    address,
    member: member.nullable(),
    hasApplied: z.boolean().describe("Whether its application is waiting for the operator"),
    wasDeclined: z.boolean().describe("Whether the operator declined its last application"),
    isViewer: z.boolean().describe("Whether it may only see that account, and not act for it"),
    nextNonce: z.int().describe("For its next order, counting those that are being relayed"),
    tokens: money.describe("What the wallet itself holds"),
    locked: money.describe("What its open orders could cost"),
    withdrawable: money,
  })
  .meta({ id: "Wallet" });

export const transfer = z
  .object({ kind: z.enum(["deposit", "withdrawal"]), amount: money, origin })
  .meta({ id: "Transfer" });

export const newApplication = z.strictObject({
  wallet: address,
  name: z
    .string()
    .trim()
    .min(1, "must not be empty")
    .max(200)
    .regex(/^\P{Cc}*$/u, "must not hold control characters"),
  location: location.optional(),
  mandate,
  signature: signature.describe("The wallet's EIP-712 signature on the `Application`"),
});

export const applying = newApplication.extend({
  signIn: z.boolean().optional().describe("Also sets the session's cookie"),
});

export const application = newApplication
  .extend({ appliedAt: instant })
  .meta({ id: "Application" });

export type MemberInfo = z.infer<typeof member>;
export type WalletInfo = z.infer<typeof wallet>;
export type Application = z.infer<typeof application>;
