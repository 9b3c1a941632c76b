import { parseMoney } from "../../core/units.ts";
import type { Applicant } from "../../state/service-records.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { requireOperatorKey, requirePresent } from "../preconditions.ts";
import { pageFrom } from "../views/lookup.ts";
import { describeMember } from "../views/members.ts";
import { isSignedBy } from "../wallet-signature.ts";

/** Anyone may apply, and each application is written to the disk. */
const MAX_WAITING = 500;

export function applicationHandlers(
  context: Context,
): Handlers<"apply" | "applications" | "admit" | "decline"> {
  const { oracle, client, liveCommunity, updates } = context;
  const waiting = (): Applicant[] =>
    liveCommunity.records.applications.filter(
      ({ wallet }) => !client.history.memberByWallet.has(wallet),
    );
  const find = (wallet: string): Applicant => {
    const application = waiting().find((each) => each.wallet === wallet);
    if (!application) throw new Refused("not-found", "this wallet has no application waiting");
    return application;
  };

  return {
    async apply({ body, response }) {
      const { wallet, mandate, signature } = body;
      const { digest } = client.messages.application(wallet, mandate);
      const takesKey = await client.read.admitsByKey(wallet);
      if (!(await isSignedBy(client.rpc, wallet, digest, signature, takesKey))) {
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
      if (client.history.memberByWallet.has(wallet)) {
        throw new Refused("conflict", "this wallet is a member already", "AlreadyMember");
      }
      if (waiting().filter((each) => each.wallet !== wallet).length >= MAX_WAITING) {
        throw new Refused(
          "too-many",
          "too many applications are waiting for the operator",
          "TooManyApplications",
        );
      }
      const application = { ...body, appliedAt: context.now() };
      await liveCommunity.setApplication(wallet, application);
      updates.announce("applications");
      response.status(201);
      return application;
    },

    applications: ({ query }) => pageFrom(waiting(), query),

    async admit({ params, body, session }) {
      const { wallet, mandate, signature } = find(params.wallet);
      requirePresent(context);
      requireOperatorKey(context);
      const admission = {
        wallet,
        mandate,
        signature,
        creditLimitMicros: parseMoney(body.creditLimit),
      };
      for (const call of client.calls.admit([admission])) await oracle.operator.send(call);
      await client.refresh();
      await liveCommunity.noteAdmissions(context.today());
      return describeMember(context, session, client.history.memberByWallet.get(wallet)!);
    },

    async decline({ params }) {
      const application = find(params.wallet);
      await liveCommunity.setApplication(params.wallet);
      updates.announce("applications");
      return application;
    },
  };
}
