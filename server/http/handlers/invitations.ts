import type { Request } from "express";
import { Queue } from "../../core/queue.ts";
import { parseMoney } from "../../core/units.ts";
import { handOver, hostedWalletOf } from "../../members/hand-over.ts";
import type { Key } from "../../network/keys/key.ts";
import { linkTo } from "../../state/links.ts";
import type { Link } from "../../state/links.ts";
import { setViewer } from "../../state/wallet-notes.ts";
import type { Invitation } from "../api/invitations.ts";
import { admitApplicant, fileApplication, requireNewWallet } from "../applicants.ts";
import type { Call, Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { originOf } from "../guards.ts";
import { holdsOperatorKey, requireOperatorKey, requirePresent } from "../preconditions.ts";
import { findMember } from "../views/lookup.ts";
import { listedMembers } from "../views/members.ts";
import { isSignedBy } from "../wallet-signature.ts";

const LIFE_MS = 14 * 86_400_000;

type InvitationLink = Link<"invitation">;
type Acceptance = Call<"acceptInvitation">["body"];

export function invitationHandlers(
  context: Context,
): Handlers<
  "invitations" | "invite" | "withdrawInvitation" | "readInvitation" | "acceptInvitation"
> {
  const { client, links, sessions, updates } = context;
  /** A link is used up only after its acceptance succeeds, so acceptances must not overlap. */
  const acceptances = new Queue();
  const open = (token: string): InvitationLink => {
    const link = links.peek(token, "invitation");
    if (link) return link;
    const cause = "this invitation was used already, or has expired. Ask the operator for another";
    throw new Refused("unauthenticated", cause, "InvitationSpent");
  };

  return {
    invitations: () =>
      links
        .list("invitation")
        .sort((a, b) => a.expiresAtMs - b.expiresAtMs)
        .map((link) => describe(context, link)),

    invite({ body, request, response }) {
      const { name } = "member" in body ? hostedMember(context, body.member) : body;
      for (const { id, grant } of links.list("invitation")) {
        if ("member" in body && grant.member === body.member) links.revoke(id);
      }
      const grant = { role: "invitation", ...body, name } as const;
      const { token, ...link } = links.issue(grant, LIFE_MS);
      response.status(201);
      return {
        ...describe(context, { ...link, grant }),
        link: linkTo(namedOrigin(context, request), "join", token),
      };
    },

    withdrawInvitation({ params }) {
      const link = links.list("invitation").find(({ id }) => id === params.id);
      if (!link) throw new Refused("not-found", "there is no such open invitation");
      links.revoke(link.id);
      return describe(context, link);
    },

    async readInvitation({ body }) {
      const invitation = describe(context, open(body.token));
      const { member } = invitation;
      if (member === null) return { ...invitation, handOver: null };
      return { ...invitation, handOver: { member, nonce: await client.read.handOversOf(member) } };
    },

    acceptInvitation: ({ body, request, response }) =>
      acceptances.add(async () => {
        const link = open(body.token);
        requirePresent(context);
        if (link.grant.member === undefined) await welcomeNewcomer(context, link, body);
        else await giveAccount(context, link.grant.member, body);
        links.revoke(link.id);
        sessions.openForNewcomer(request, response, body.wallet, context.oracle.community.auditors);
        updates.announce("applications");
        return describe(context, link);
      }),
  };
}

function describe({ client }: Context, { id, grant, expiresAtMs }: InvitationLink): Invitation {
  const { name, member = null } = grant;
  const gives = member === null ? "membership" : client.deployment.safeguards ? "account" : "view";
  return { id, gives, member, name, expiresAt: Math.floor(expiresAtMs / 1000) };
}

/** Browsers make passkeys for a name, and never for an IP address. */
function namedOrigin({ site }: Context, request: Request): string {
  const url = new URL(originOf(site, request));
  if (!site.origin && ["127.0.0.1", "[::1]"].includes(url.hostname)) url.hostname = "localhost";
  return url.origin;
}

/** Throws unless the service can give this member's account away. */
function hostedMember(context: Context, number: number): { name: string; wallet: Key } {
  const record = findMember(context, number);
  const listed = listedMembers(context).get(number);
  const wallet = listed && hostedWalletOf(context.oracle, listed, record);
  if (!wallet) {
    throw new Refused("conflict", "this member has a key of their own already", "OwnKeyAlready");
  }
  if (context.client.deployment.safeguards) requireOperatorKey(context);
  return { name: listed.name ?? listed.id, wallet };
}

/** Where the service cannot admit them, their application waits for the operator like any other. */
async function welcomeNewcomer(
  context: Context,
  { id, grant }: InvitationLink,
  { wallet, mandate, signature }: Acceptance,
): Promise<void> {
  if (!mandate) throw new Refused("bad-request", "mandate: a newcomer has to give one");
  const application = await fileApplication(context, {
    name: grant.name,
    wallet,
    mandate,
    signature,
  });
  // An admission that seems to fail may yet reach the chain, so the link must not admit a second.
  context.links.revoke(id);
  if (!holdsOperatorKey(context)) return;
  await admitApplicant(context, application, parseMoney(grant.creditLimit ?? "0"));
}

async function giveAccount(
  context: Context,
  member: number,
  { wallet, signature }: Acceptance,
): Promise<void> {
  const { client, oracle } = context;
  await client.refresh();
  const hosted = hostedMember(context, member).wallet;
  requireNewWallet(context, wallet);
  const to = { member, wallet, nonce: await client.read.handOversOf(member) };
  if (!(await isSignedBy(client.rpc, wallet, client.messages.handOver(to).digest, signature))) {
    throw new Refused("forbidden", "the wallet did not sign this hand-over", "HandOverNotSigned");
  }
  if (!client.deployment.safeguards) return setViewer(oracle.state.paths.folder, member, wallet);
  await handOver(oracle, hosted, to, signature);
  await client.refresh();
}
