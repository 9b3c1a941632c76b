import type { MemberRecord } from "../../client/records.ts";
import { missingSlots } from "../../client/summary.ts";
import type { DaySummary } from "../../client/summary.ts";
import { endOf, formatDay } from "../../core/calendar.ts";
import { isMemberOn } from "../../core/community.ts";
import { formatMoney, sum } from "../../core/units.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { REACH_CHAIN } from "../../service/scheduler.ts";
import type { Overview } from "../api/operator.ts";
import type { Context, Handlers } from "../context.ts";
import { daysIn } from "../views/lookup.ts";
import { listedMembers } from "../views/members.ts";

type Named = Pick<Overview["debts"][number], "member" | "id" | "name">;

export function overviewHandlers(context: Context): Handlers<"overview"> {
  const { client, failures } = context;
  return {
    async overview() {
      // This page is needed most when the chain cannot be reached.
      const isReachable = failures.problems.every(({ task }) => task !== REACH_CHAIN);
      const collectable = isReachable ? await client.read.collectable().catch(() => null) : null;
      const members = [...client.history.members.values()];
      const past = daysIn(context, {}).filter(({ tariff }) => endOf(tariff) <= context.now());
      return {
        reserve: formatMoney(client.history.reserveMicros),
        collectable: collectable === null ? null : formatMoney(collectable),
        debts: members
          .filter(({ balanceMicros }) => balanceMicros < 0n)
          .sort((a, b) => Number(a.balanceMicros - b.balanceMicros))
          .map(({ number, balanceMicros, creditLimitMicros }) => ({
            ...nameOf(context, number),
            debt: formatMoney(-balanceMicros),
            creditLimit: formatMoney(creditLimitMicros),
          })),
        missingReadings: gapsIn(context, past),
        orchestrators: orchestratorsOf(context, members, past),
        problems: failures.problems,
        warnings: failures.warnings,
      };
    },
  };
}

function nameOf(context: Context, member: MemberNumber): Named {
  const { id = null, name = null } = listedMembers(context).get(member) ?? {};
  return { member, id, name };
}

/** @param past Newest first. */
function gapsIn(context: Context, past: readonly DaySummary[]): Overview["missingReadings"] {
  return [...listedMembers(context)].flatMap(([number, member]) => {
    const gaps = past.filter(
      (summary) => isMemberOn(member, summary.day) && missingSlots(summary, number) > 0,
    );
    if (gaps.length === 0) return [];
    return {
      ...nameOf(context, number),
      days: gaps.length,
      slots: sum(gaps.map((summary) => missingSlots(summary, number))),
      first: formatDay(gaps.at(-1)!.day),
      last: formatDay(gaps[0]!.day),
    };
  });
}

function orchestratorsOf(
  context: Context,
  members: readonly MemberRecord[],
  past: readonly DaySummary[],
): Overview["orchestrators"] {
  const devices = new Map(
    context.hub
      .health()
      .filter(({ roles }) => roles.includes("orchestrator"))
      .map((device) => [device.member, device]),
  );
  return members
    .filter(({ status }) => status !== "removed")
    .map(({ number }) => {
      const { key = null, status = "none", lastFailure } = devices.get(number) ?? {};
      const signed = past.find((summary) => summary.missingSlots.has(number));
      return {
        ...nameOf(context, number),
        key,
        // A device that is left to rest after a silence is of no more use than one that is away.
        state: status === "resting" ? "offline" : status,
        lastSigned: signed ? formatDay(signed.day) : null,
        lastFailure: lastFailure ?? null,
      };
    });
}
