import { parseMoney } from "../../core/units.ts";
import type { Applicant } from "../../state/service-records.ts";
import { setDeclined } from "../../state/wallet-notes.ts";
import { admitApplicant, fileApplication, waitingApplicants } from "../applicants.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { requireOperatorKey, requirePresent } from "../preconditions.ts";
import { pageFrom } from "../views/lookup.ts";
import { describeMember } from "../views/members.ts";

/** Anyone may apply, and each application is written to the disk. */
const MAX_WAITING = 500;

export function applicationHandlers(
  context: Context,
): Handlers<"apply" | "applications" | "admit" | "decline"> {
  const { oracle, client, liveCommunity, sessions, updates } = context;
  const find = (wallet: string): Applicant => {
    const application = waitingApplicants(context).find((each) => each.wallet === wallet);
    if (!application) throw new Refused("not-found", "this wallet has no application waiting");
    return application;
  };

  return {
    async apply({ body: { signIn, ...asked }, request, response }) {
      const others = waitingApplicants(context).filter(({ wallet }) => wallet !== asked.wallet);
      if (others.length >= MAX_WAITING) {
        throw new Refused(
          "too-many",
          "too many applications are waiting for the operator",
          "TooManyApplications",
        );
      }
      const application = await fileApplication(context, asked);
      if (signIn) {
        sessions.openForNewcomer(request, response, asked.wallet, oracle.community.auditors);
      }
      response.status(201);
      return application;
    },

    applications: ({ query }) => pageFrom(waitingApplicants(context), query),

    async admit({ params, body, session }) {
      const application = find(params.wallet);
      requirePresent(context);
      requireOperatorKey(context);
      await admitApplicant(context, application, parseMoney(body.creditLimit));
      return describeMember(context, session, client.history.memberByWallet.get(params.wallet)!);
    },

    async decline({ params }) {
      const application = find(params.wallet);
      setDeclined(oracle.state.paths.folder, params.wallet, true);
      await liveCommunity.setApplication(params.wallet);
      updates.announce("applications");
      return application;
    },
  };
}
