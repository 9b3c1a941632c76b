import type { Call } from "../../client/rpc.ts";
import { formatMoney, parseMoney } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";
import { sessionOf } from "../access.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { originOf } from "../guards.ts";
import { newOperatorLink, OPERATOR_LINK_MINUTES } from "../operator-sessions.ts";
import { requireOperatorKey, requirePresent } from "../preconditions.ts";
import { findMember } from "../views/lookup.ts";
import { describeMember } from "../views/members.ts";

export function operatorKeyHandlers(
  context: Context,
): Handlers<"enter" | "newOperatorLink" | "setStanding" | "moveReserve"> {
  const { oracle, client, sessions, operatorSessions, links, site } = context;
  const send = async (calls: Call[]): Promise<void> => {
    requirePresent(context);
    requireOperatorKey(context);
    for (const call of calls) await oracle.operator.send(call);
    await client.refresh();
  };
  /** The ledger is allowed to take this amount, and no more. */
  const funding = (micros: Micros): Call[] => [
    client.calls.approve(micros * context.token.unitsPerMicro),
    client.calls.fundReserve(micros),
  ];

  return {
    enter({ request, response, body }) {
      requireOperatorKey(context);
      operatorSessions.open(request, response, body.token);
      return sessionOf(context, sessions.addressOf(request), true);
    },

    newOperatorLink({ request }) {
      requireOperatorKey(context);
      const link = newOperatorLink(links, originOf(site, request));
      return { link, minutes: OPERATOR_LINK_MINUTES };
    },

    async setStanding({ params, body, session }) {
      const { number } = findMember(context, params.member);
      await send([client.calls.setStanding(number, body.status, parseMoney(body.creditLimit))]);
      return describeMember(context, session, client.history.member(number));
    },

    async moveReserve({ body }) {
      if (client.deployment.money === "bank") {
        throw new Refused("conflict", "this community's money is at its bank");
      }
      const micros = parseMoney(body.amount);
      const { address } = oracle.operator;
      await send(
        body.action === "fund" ? funding(micros) : [client.calls.collect(address, micros)],
      );
      return { reserve: formatMoney(client.history.reserveMicros) };
    },
  };
}
