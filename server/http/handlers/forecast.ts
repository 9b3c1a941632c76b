import { isComplete } from "../../client/records.ts";
import type { DayRecord } from "../../client/records.ts";
import { openOrders, positionsOf } from "../../client/trades.ts";
import type { Day } from "../../core/calendar.ts";
import type { Member } from "../../core/community.ts";
import type { Wh } from "../../core/units.ts";
import { createForecaster } from "../../mechanisms/forecast/forecaster.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import type { Forecast } from "../api/account.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { findDay, findMember } from "../views/lookup.ts";
import { listedMembers } from "../views/members.ts";

export function forecastHandlers(context: Context): Handlers<"forecast"> {
  // New readings replace the member, and so drop their forecasts.
  const made = new WeakMap<Member, { on: Day; days: Map<Day, Wh[] | undefined> }>();

  /** From the days that are over. A file may run ahead of the clock, as the demo's readings do. */
  function forecastOf(member: Member, day: Day): Wh[] | undefined {
    const today = context.today();
    if (made.get(member)?.on !== today) made.set(member, { on: today, days: new Map() });
    const { days } = made.get(member)!;
    if (!days.has(day)) {
      const { calendar, weatherOn } = context.oracle.community;
      const readingsOn = (each: Day): readonly (Wh | null)[] => member.readingsOn(each).netWh;
      days.set(day, createForecaster({ calendar, weatherOn, readingsOn }).forecast(day, today - 1));
    }
    return days.get(day);
  }

  return {
    forecast({ params }) {
      const { number } = findMember(context, params.member);
      const record = findDay(context, params.day);
      if (record.day < context.today()) throw new Refused("bad-request", `${params.day} is over`);
      const member = listedMembers(context).get(number);
      const netWh = (member && forecastOf(member, record.day)) ?? null;
      return { day: params.day, netWh, ...commitmentsOf(record, number) };
    },
  };
}

function commitmentsOf(
  record: DayRecord,
  member: MemberNumber,
): Pick<Forecast, "sellingWh" | "buyingWh"> {
  const traded =
    positionsOf(record).get(member)?.netWh ?? new Array<Wh>(record.tariff.slots).fill(0);
  const sellingWh = traded.map((wh) => Math.max(-wh, 0));
  const buyingWh = traded.map((wh) => Math.max(wh, 0));
  const waiting = Object.values(record.books).filter(({ clearing }) => !isComplete(clearing));
  const own = waiting
    .flatMap((book) => openOrders(book))
    .filter((order) => order.member === member);
  for (const { slot, side, wh } of own.flatMap(({ legs }) => legs)) {
    (side === "bid" ? buyingWh : sellingWh)[slot]! += wh;
  }
  return { sellingWh, buyingWh };
}
