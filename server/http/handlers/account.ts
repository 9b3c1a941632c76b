import { blockAt } from "../../client/rpc.ts";
import type { DaySummary } from "../../client/summary.ts";
import { formatDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import type { Flow } from "../../core/flows.ts";
import { monthOf } from "../../core/months.ts";
import { formatMoney, sum, sumMoney } from "../../core/units.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import type { Entry, Usage } from "../api/account.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { DayTotals } from "../views/day-totals.ts";
import type { DayTotal } from "../views/day-totals.ts";
import { daysIn, findMember, mapPage, pageFrom, periodOf } from "../views/lookup.ts";
import { listedMembers } from "../views/members.ts";
import { firstDay, isProvisional, ownUse } from "../views/readings.ts";

const MAX_USAGE_DAYS = 366;

export function accountHandlers(context: Context): Handlers<"billedDays" | "usage" | "entries"> {
  const { client } = context;
  const totals = new DayTotals(context);
  const daysOfBlocks = new Map<number, Day>();

  const billed = (member: MemberNumber, period = {}): DaySummary[] =>
    daysIn(context, period).filter((summary) => summary.billed.includes(member));

  /** @param days Newest first. */
  async function usageOf(member: MemberNumber, days: readonly DaySummary[]): Promise<Usage> {
    const each: DayTotal[] = [];
    for (const { day } of days) each.push(await totals.of(day, member));
    const energy = (flow: Flow): number => sum(each.map((total) => total[flow]));
    const bill = sumMoney(each.map((total) => total.billMicros));
    const gridOnly = sumMoney(each.map((total) => total.gridOnlyMicros));
    const besides = each.flatMap((total) => total.supplierBillMicros ?? []);
    const ownUsed = days.flatMap(({ day }) => {
      const metered = listedMembers(context).get(member)?.readingsOn(day);
      return (metered && ownUse(metered.netWh, metered)) ?? [];
    });
    return {
      from: formatDay(days.at(-1)!.day),
      to: formatDay(days[0]!.day),
      days: days.length,
      provisionalDays: days.filter((summary) => isProvisional(context, summary, member)).length,
      ownWh: sum(ownUsed.map((wh) => wh ?? 0)),
      fromNeighboursWh: energy("fromNeighbours"),
      fromGridWh: energy("fromGrid"),
      toNeighboursWh: energy("toNeighbours"),
      toGridWh: energy("toGrid"),
      bill: formatMoney(bill),
      ...(besides.length > 0 && { supplierBill: formatMoney(sumMoney(besides)) }),
      gridOnly: formatMoney(gridOnly),
      saving: formatMoney(gridOnly - bill - sumMoney(besides)),
    };
  }

  async function dateOf(block: number): Promise<string> {
    if (!daysOfBlocks.has(block)) {
      const { timestamp } = (await blockAt(client.rpc, block))!;
      daysOfBlocks.set(block, context.oracle.community.calendar.dayOf(timestamp));
    }
    // The embedded chain starts long before any readings, so its opening deposits have no real date.
    const earliest = context.oracle.network.advanceTo ? firstDay(context) : -Infinity;
    return formatDay(Math.max(daysOfBlocks.get(block)!, earliest));
  }

  /** Newest first. */
  async function paymentsOf(member: MemberNumber): Promise<Entry[]> {
    const own = client.history.transfers.filter(
      (each) => "member" in each && each.member === member,
    );
    const payments: Entry[] = [];
    for (const { name, micros, origin } of own.reverse()) {
      const isDeposit = name === "Deposited";
      payments.push({
        day: await dateOf(origin.block),
        kind: isDeposit ? "deposit" : "withdrawal",
        change: formatMoney(isDeposit ? micros : -micros),
        provisional: false,
        transaction: origin.transaction,
      });
    }
    for (const booking of [...client.history.bookings.values()].reverse()) {
      if (booking.member !== member) continue;
      const { kind, micros, origin } = booking;
      const [day, change] = [await dateOf(origin.block), formatMoney(micros)];
      payments.push({ day, kind, change, provisional: false, transaction: origin.transaction });
    }
    return payments;
  }

  async function billEntry(member: MemberNumber, summary: DaySummary): Promise<Entry> {
    return {
      day: formatDay(summary.day),
      kind: "bill",
      change: formatMoney(-(await totals.of(summary.day, member)).billMicros),
      provisional: isProvisional(context, summary, member),
      transaction: null,
    };
  }

  return {
    billedDays({ params, query }) {
      const { number } = findMember(context, params.member);
      return mapPage(billed(number, query), query, (summary) => ({
        day: formatDay(summary.day),
        provisional: isProvisional(context, summary, number),
      }));
    },

    async usage({ params, query }) {
      const { number } = findMember(context, params.member);
      const { from, to } = periodOf(query);
      if (to - from >= MAX_USAGE_DAYS) {
        throw new Refused("bad-request", `ask for at most ${MAX_USAGE_DAYS} days at a time`);
      }
      const days = billed(number, query);
      const groups = Map.groupBy(days, ({ day }) => (query.by === "month" ? monthOf(day) : day));
      const items: Usage[] = [];
      for (const group of groups.values()) items.push(await usageOf(number, group));
      return { total: days.length > 0 ? await usageOf(number, days) : null, items };
    },

    async entries({ params, query }) {
      const { number } = findMember(context, params.member);
      const bills = query.bills === "true" ? billed(number) : [];
      const dateOfRow = ({ day }: DaySummary | Entry): string =>
        typeof day === "string" ? day : formatDay(day);
      // A day's bill comes after its payments. Only those on the page are worked out.
      const rows = [...bills, ...(await paymentsOf(number))].sort((a, b) =>
        dateOfRow(b).localeCompare(dateOfRow(a)),
      );
      const page = pageFrom(rows, query);
      const items: Entry[] = [];
      for (const row of page.items) items.push("kind" in row ? row : await billEntry(number, row));
      return { ...page, items };
    },
  };
}
