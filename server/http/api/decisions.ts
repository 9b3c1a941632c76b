// The route by which the operator puts things right.
import { z } from "zod";
import type { Route } from "./route.ts";
import { address, date, memberNumber } from "./values.ts";

const member = memberNumber;

const decision = z.discriminatedUnion("kind", [
  z
    .strictObject({ kind: z.literal("meter-key"), member, key: address })
    .describe("Consents to the key that the member has named. The zero address withdraws consent"),
  z
    .strictObject({ kind: z.enum(["void", "restore"]), member, day: date })
    .describe("Bills the day again without the member's readings, or with them after all"),
  z
    .strictObject({ kind: z.literal("tariff"), day: date })
    .describe("Gives the day the community file's tariff, and bills it again"),
  z
    .strictObject({ kind: z.literal("wallet"), member, wallet: address.nullable() })
    .describe("Proposes a new wallet, or once that is due, puts it in place. Null takes it back"),
]);

const outcome = z.object({
  message: z.string(),
  statement: z
    .string()
    .nullable()
    .describe("Null if it is done. Otherwise, what more members must add under `agree`"),
});

export const DECISION_ROUTES = {
  decide: {
    method: "POST",
    path: "/api/decisions",
    summary: "Consents to a meter key, voids a credit, corrects a tariff or replaces a wallet",
    access: "operator",
    body: decision,
    response: outcome,
  },
} as const satisfies Record<string, Route>;

export type DecisionRequest = z.infer<typeof decision>;
