// From a signed application to a member, whether it came by itself or with an invitation.
import type { Micros } from "../core/units.ts";
import type { Applicant } from "../state/service-records.ts";
import { setDeclined } from "../state/wallet-notes.ts";
import type { Context } from "./context.ts";
import { Refused } from "./failures.ts";
import { isSignedBy } from "./wallet-signature.ts";

export function waitingApplicants({ client, liveCommunity }: Context): Applicant[] {
  return liveCommunity.records.applications.filter(
    ({ wallet }) => !client.history.memberByWallet.has(wallet),
  );
}

/**
 * A former wallet is refused too. Its signatures are on the chain for anyone to send again, and the
 * community file still finds its member by it.
 */
export function requireNewWallet({ client }: Context, wallet: string): void {
  if (!client.history.memberWith(wallet)) return;
  throw new Refused("conflict", "this wallet is a member already", "AlreadyMember");
}

/** Replaces the wallet's earlier application. */
export async function fileApplication(
  context: Context,
  asked: Omit<Applicant, "appliedAt">,
): Promise<Applicant> {
  const { oracle, liveCommunity, updates } = context;
  await requireSigned(context, asked);
  requireNewWallet(context, asked.wallet);
  const application = { ...asked, appliedAt: context.now() };
  await liveCommunity.setApplication(asked.wallet, application);
  setDeclined(oracle.state.paths.folder, asked.wallet, false);
  updates.announce("applications");
  return application;
}

export async function admitApplicant(
  context: Context,
  { wallet, mandate, signature }: Applicant,
  creditLimitMicros: Micros,
): Promise<void> {
  const { oracle, client, liveCommunity } = context;
  const admission = { wallet, mandate, signature, creditLimitMicros };
  for (const call of client.calls.admit([admission])) await oracle.operator.send(call);
  await client.refresh();
  await liveCommunity.noteAdmissions(context.today());
}

async function requireSigned(
  { client }: Context,
  { wallet, mandate, signature }: Omit<Applicant, "appliedAt">,
): Promise<void> {
  const { digest } = client.messages.application(wallet, mandate);
  const takesKey = await client.read.admitsByKey(wallet);
  if (await isSignedBy(client.rpc, wallet, digest, signature, takesKey)) return;
  if (!takesKey && (await isSignedBy(client.rpc, wallet, digest, signature))) {
    throw new Refused(
      "forbidden",
      "this community's contracts cannot admit a wallet that has delegated to code without ERC-1271. Remove the delegation, or apply with another wallet",
    );
  }
  throw new Refused(
    "forbidden",
    "the wallet did not sign this application",
    "ApplicationNotSigned",
  );
}
