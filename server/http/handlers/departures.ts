import { formatDay, parseDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { readDepartures, setDeparture } from "../../state/departures.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { findMember, pageFrom } from "../views/lookup.ts";
import { listedMembers } from "../views/members.ts";

export function departureHandlers(context: Context): Handlers<"departures" | "setLastDay"> {
  const { oracle, client, liveCommunity } = context;
  const { folder } = oracle.state.paths;
  const lastMetered = (member: MemberNumber): Day | undefined =>
    client.history.days
      .summaries()
      .findLast(({ missingSlots, tariff }) => (missingSlots.get(member) ?? Infinity) < tariff.slots)
      ?.day;

  return {
    departures({ query }) {
      const leavers = [...listedMembers(context)].flatMap(([member, { left }]) =>
        left === undefined ? [] : [{ member, left: formatDay(left) }],
      );
      return pageFrom(leavers, query);
    },

    async setLastDay({ params, body }) {
      const { number } = findMember(context, params.member);
      const member = listedMembers(context).get(number);
      const own = readDepartures(folder).find(({ id }) => id === member?.id);
      if (!member || (member.left !== undefined && member.left !== own?.left)) {
        throw new Refused(
          "conflict",
          "set this member's last day in the community file",
          "LastDayInFile",
        );
      }
      const left = body.left === null ? undefined : parseDay(body.left)!;
      const earliest = lastMetered(number) ?? member.joined ?? 0;
      if (left !== undefined && left < earliest) {
        const cause = `the last day cannot be before ${formatDay(earliest)}: settled days stand`;
        throw new Refused("conflict", cause, "LastDayTooEarly");
      }
      setDeparture(folder, member.id, left);
      await liveCommunity.reload(true);
      return { member: number, left: body.left };
    },
  };
}
