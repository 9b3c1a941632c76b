import { billsOf } from "../../client/bills.ts";
import { describeTariff } from "../../client/day-info.ts";
import { billingTariff, positionsOf } from "../../client/trades.ts";
import { endOf } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { formatMoney } from "../../core/units.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { settledEnergy } from "../../reports/statements/itemise.ts";
import type { OwnBill } from "../api/bills.ts";
import type { Context, Handlers } from "../context.ts";
import { BillCache } from "../views/bills.ts";
import { daysIn, findDay, findMember, pageFrom } from "../views/lookup.ts";
import { listedMembers } from "../views/members.ts";
import { neighboursAwaited, ownUse } from "../views/readings.ts";

export function billHandlers(context: Context): Handlers<"bills" | "memberDay"> {
  const { evidence } = context.oracle;
  const cache = new BillCache(context.client, evidence);
  const billOf = async (day: Day, member: MemberNumber): Promise<OwnBill | undefined> => {
    const summary = context.client.history.days.summary(day)!;
    const bill = await cache.billOf(day, member);
    return bill && { ...bill, neighboursAwaited: neighboursAwaited(context, summary, member) };
  };
  return {
    async bills({ params, query }) {
      const { number } = findMember(context, params.member);
      const page = pageFrom(
        daysIn(context, query).filter(({ billed }) => billed.includes(number)),
        query,
      );
      const items: OwnBill[] = [];
      for (const { day } of page.items) {
        const bill = await billOf(day, number);
        if (bill) items.push(bill);
      }
      return { ...page, items };
    },

    async memberDay({ params }) {
      const { number } = findMember(context, params.member);
      const record = findDay(context, params.day);
      const tariff = billingTariff(record);
      const unknown = new Array<null>(tariff.slots).fill(null);
      // A file may run ahead of the clock, as the demo's readings do.
      const isOver = context.now() >= endOf(tariff);
      const metered = isOver
        ? listedMembers(context).get(number)?.readingsOn(record.day)
        : undefined;
      const line = record.posted.get(number);
      const [settled, bill] = await Promise.all([
        line && settledEnergy(record, line.revision, evidence).then((all) => all.get(number)),
        billOf(record.day, number),
      ]);
      const netWh = settled?.netWh ?? metered?.netWh ?? unknown;
      const tradedWh = positionsOf(record).get(number)?.netWh ?? unknown.map(() => 0);
      const sharedWh = netWh.map((net, slot) =>
        net === null ? null : (settled?.neighbourWh[slot] ?? null),
      );
      return {
        day: params.day,
        member: number,
        tariff: describeTariff(tariff),
        netWh,
        ownWh: ownUse(netWh, metered),
        tradedWh,
        sharedWh,
        gridWh: sharedWh.map((shared, slot) =>
          shared === null ? null : settled!.restWh[slot]! - shared,
        ),
        ...(settled?.control && {
          controlWh: settled.control.differenceWh,
          meteredSharedWh: settled.meteredSharedWh,
        }),
        ...(settled?.own && { own: settled.own.day, receivedWh: settled.own.shared.inWh }),
        bill: bill ?? null,
        ceiling: line ? formatMoney(billsOf(record).get(number)!.ceilingMicros) : null,
      };
    },
  };
}
