import type { MemberRecord } from "../../client/records.ts";
import type { DaySummary } from "../../client/summary.ts";
import { endOf, formatDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { formatMoney, sum } from "../../core/units.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { REACH_CHAIN } from "../../service/scheduler.ts";
import type { Overview } from "../api/operator.ts";
import type { Context, Handlers } from "../context.ts";
import { daysIn } from "../views/lookup.ts";
import { listedMembers } from "../views/members.ts";
import { isBlank, pastDays, slotsAwaited } from "../views/readings.ts";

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
      const days = pastDays(context);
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
        missingReadings: gapsIn(context, days),
        blankDays: stretchesOf(
          days.filter((day) => !client.history.days.has(day) && isBlank(context, day)),
        ),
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

function gapsIn(context: Context, days: readonly Day[]): Overview["missingReadings"] {
  return [...listedMembers(context)].flatMap(([number, member]) => {
    const slots = days.map((day) => slotsAwaited(context, day, number, member));
    const gaps = days.filter((_, index) => slots[index]! > 0);
    if (gaps.length === 0) return [];
    return {
      ...nameOf(context, number),
      days: gaps.length,
      slots: sum(slots),
      first: formatDay(gaps[0]!),
      last: formatDay(gaps.at(-1)!),
    };
  });
}

/** Ascending days as runs without a break, the latest first. */
function stretchesOf(days: readonly Day[]): Overview["blankDays"] {
  const firsts = days.filter((day, index) => days[index - 1] !== day - 1);
  const lasts = days.filter((day, index) => days[index + 1] !== day + 1);
  return firsts
    .map((first, index) => ({ first: formatDay(first), last: formatDay(lasts[index]!) }))
    .reverse();
}

/** @param past Newest first. */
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
