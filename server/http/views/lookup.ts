// From what a request names to what the chain has.
import type { DayRecord, MemberRecord } from "../../client/records.ts";
import type { DaySummary } from "../../client/summary.ts";
import { parseDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import type { Page } from "../api/values.ts";
import type { Context } from "../context.ts";
import { Refused } from "../failures.ts";

export interface Paging {
  offset: number;
  limit: number;
}

export function pageFrom<Item>(all: readonly Item[], { offset, limit }: Paging): Page<Item> {
  const next = offset + limit < all.length ? offset + limit : null;
  return { items: all.slice(offset, offset + limit), total: all.length, next };
}

/** Describes only the items that are on the page. */
export function mapPage<From, To>(
  all: readonly From[],
  paging: Paging,
  describe: (item: From) => To,
): Page<To> {
  const page = pageFrom(all, paging);
  return { ...page, items: page.items.map(describe) };
}

export function findMember({ client }: Context, number: MemberNumber): MemberRecord {
  const record = client.history.members.get(number);
  if (!record) throw new Refused("not-found", `there is no member ${number}`);
  return record;
}

export function findDay({ client }: Context, date: string): DayRecord {
  const record = client.history.days.get(parseDay(date)!);
  if (!record) throw new Refused("not-found", `no tariff has been published for ${date}`);
  return record;
}

/** Either end may be left open. */
export function periodOf({ from, to }: { from?: string; to?: string }): { from: Day; to: Day } {
  if (from && to && from > to) throw new Refused("bad-request", `${from} is after ${to}`);
  return { from: from ? parseDay(from)! : -Infinity, to: to ? parseDay(to)! : Infinity };
}

/** Newest first. */
export function daysIn({ client }: Context, dates: { from?: string; to?: string }): DaySummary[] {
  const { from, to } = periodOf(dates);
  return client.history.days
    .summaries()
    .filter(({ day }) => day >= from && day <= to)
    .reverse();
}
