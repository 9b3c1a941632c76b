import type { MemberRecord } from "../client/records.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { readWalletNotes } from "../state/wallet-notes.ts";
import type { Access } from "./api/route.ts";
import type { Session } from "./api/service.ts";
import type { Context } from "./context.ts";
import { Refused } from "./failures.ts";
import { holdsOperatorKey } from "./preconditions.ts";

const ONLY: Record<Exclude<Access, "public">, string> = {
  neighbour: "only members, the operator and auditors may see this",
  self: "only that member, the operator and auditors may see this",
  auditor: "only the operator and auditors may see this",
  operator: "only the operator may do this",
};

/**
 * Roles are looked up at each request, so whoever loses one loses it at once. An operator link counts
 * only while the service holds the operator's key.
 */
export function sessionOf(context: Context, address: string | undefined, hasLink = false): Session {
  const { client, oracle } = context;
  const byLink = hasLink && holdsOperatorKey(context);
  return {
    address: address ?? null,
    member: (address && accountOf(context, address)?.number) || null,
    isOperator: byLink || address === client.history.operator,
    isAuditor: oracle.community.auditors.includes(address ?? ""),
    byLink,
  };
}

/** The account that a wallet holds, or that an invitation has let it see. */
export function accountOf({ client, oracle }: Context, wallet: string): MemberRecord | undefined {
  const { history, deployment } = client;
  const own = history.memberByWallet.get(wallet);
  if (own || deployment.safeguards) return own;
  const { viewers } = readWalletNotes(oracle.state.paths.folder);
  return history.members.get(viewers.find((each) => each.wallet === wallet)?.member ?? 0);
}

/** @param member Whose data it is, for `self`. */
export function may(
  { client, demo }: Context,
  session: Session,
  access: Access,
  member?: MemberNumber,
): boolean {
  const oversees = session.isOperator || session.isAuditor;
  switch (access) {
    case "public":
      return true;
    case "neighbour": {
      const belongs = session.member && client.history.member(session.member).status !== "removed";
      return demo || oversees || Boolean(belongs);
    }
    case "self":
      return oversees || session.member === member;
    case "auditor":
      return oversees;
    case "operator":
      return session.isOperator;
  }
}

export function demand(
  context: Context,
  session: Session,
  access: Access,
  member?: MemberNumber,
): void {
  if (access === "public" || may(context, session, access, member)) return;
  if (session.address === null) throw new Refused("unauthenticated", `sign in: ${ONLY[access]}`);
  throw new Refused("forbidden", ONLY[access]);
}
