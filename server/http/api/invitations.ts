// Invitation links. A link's token travels only in the body of a request.
import { z } from "zod";
import { newApplication } from "./members.ts";
import type { Route } from "./route.ts";
import { linkToken } from "./service.ts";
import { address, amount, instant, memberNumber, signature } from "./values.ts";

const { name, mandate } = newApplication.shape;

const invitation = z
  .object({
    id: z.string().describe("The hash of its token"),
    gives: z
      .enum(["membership", "account", "view"])
      .describe(
        "A new membership, a member's account, or on version 1 of the contracts, sight of that account",
      ),
    member: memberNumber.nullable().describe("Null for a newcomer"),
    name: z.string(),
    expiresAt: instant.describe("By the service's clock"),
  })
  .meta({ id: "Invitation" });

const offer = invitation.extend({
  handOver: z
    .object({ member: memberNumber, nonce: z.int() })
    .nullable()
    .describe("With the new wallet, the `HandOver` that it signs. Null for a newcomer"),
});

export const INVITATION_ROUTES = {
  invitations: {
    method: "GET",
    path: "/api/invitations",
    summary: "The invitations that are still open",
    access: "operator",
    response: z.array(invitation),
  },
  invite: {
    method: "POST",
    path: "/api/invitations",
    summary:
      "A link for a newcomer, or for a member whose wallet the service holds. It ends that member's earlier link",
    access: "operator",
    body: z.union([
      z.strictObject({ member: memberNumber }),
      z.strictObject({ name, creditLimit: amount.default("0") }),
    ]),
    response: invitation.extend({ link: z.string().describe("Given this once") }),
    creates: true,
  },
  withdrawInvitation: {
    method: "DELETE",
    path: "/api/invitations/{id}",
    summary: "Ends an invitation",
    access: "operator",
    params: z.object({ id: z.string() }),
    response: invitation,
  },
  readInvitation: {
    method: "POST",
    path: "/api/invitation",
    summary: "What a link would give. The link stays good",
    access: "public",
    body: z.strictObject({ token: linkToken }),
    response: offer,
  },
  acceptInvitation: {
    method: "POST",
    path: "/api/invitation/acceptance",
    summary: "Uses up a link, gives this wallet what it promised, and sets the session's cookie",
    access: "public",
    body: z.strictObject({
      token: linkToken,
      wallet: address,
      mandate: mandate.optional().describe("For a membership"),
      signature: signature.describe(
        "The wallet's EIP-712 signature: on the `Application` for a membership, and otherwise on the `HandOver`",
      ),
    }),
    response: invitation,
  },
} as const satisfies Record<string, Route>;

export type Invitation = z.infer<typeof invitation>;
export type Offer = z.infer<typeof offer>;
