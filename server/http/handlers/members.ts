import { formatMoney } from "../../core/units.ts";
import type { Context, Handlers } from "../context.ts";
import { findMember, mapPage } from "../views/lookup.ts";
import { describeMember, describeWallet } from "../views/members.ts";

export function memberHandlers(
  context: Context,
): Handlers<"members" | "member" | "wallet" | "transfers"> {
  const { client } = context;
  return {
    members: ({ query, session }) =>
      mapPage([...client.history.members.values()], query, (record) =>
        describeMember(context, session, record),
      ),
    member: ({ params, session }) =>
      describeMember(context, session, findMember(context, params.member)),
    wallet: ({ params, session }) => describeWallet(context, session, params.wallet),
    transfers({ params, query }) {
      const { number } = findMember(context, params.member);
      const own = client.history.transfers.filter(
        (each) => "member" in each && each.member === number,
      );
      return mapPage(own.reverse(), query, ({ name, micros, origin }) => ({
        kind: name === "Deposited" ? "deposit" : "withdrawal",
        amount: formatMoney(micros),
        origin,
      }));
    },
  };
}
