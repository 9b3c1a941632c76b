// The short reference on an invoice says where on the chain its energy lines stand, so that anyone can
// add them up again without the operator's records. `3/2025-07/980` is member 3's July as of block 980.
// `3/2025-07/980/455/2025-05+2025-06` adds what changed for May and June after block 455.
import { billsOf } from "../../client/bills.ts";
import type { Bill } from "../../client/bills.ts";
import type { History } from "../../client/history.ts";
import { formatDay } from "../../core/calendar.ts";
import { isMonth, monthOf } from "../../core/months.ts";
import type { Month } from "../../core/months.ts";
import { formatMoney } from "../../core/units.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";

export interface Reference {
  member: MemberNumber;
  month: Month;
  block: number;
  corrections?: { after: number; months: Month[] } | undefined;
}

export interface Posting {
  day: string;
  isCorrection: boolean;
  amount: string;
  transactions: string[];
}

export function formatReference({ member, month, block, corrections }: Reference): string {
  const more = corrections ? [corrections.after, corrections.months.join("+")] : [];
  return [member, month, block, ...more].join("/");
}

export function parseReference(text: string): Reference | undefined {
  const parts = /^(\d{1,8})\/([\d-]+)\/(\d{1,15})(?:\/(\d{1,15})\/([\d+-]+))?$/.exec(text.trim());
  if (!parts) return undefined;
  const [, member, month, block, after, list] = parts;
  const months = list?.split("+");
  if (![month!, ...(months ?? [])].every(isMonth)) return undefined;
  const corrections = months && { after: Number(after), months };
  return { member: Number(member), month: month!, block: Number(block), corrections };
}

/** What the chain posted under a reference. It needs no evidence. */
export function postingsUnder(history: History, reference: Reference): Posting[] {
  const { member, month, block, corrections } = reference;
  return history.days.summaries().flatMap(({ day }) => {
    const isCorrection = monthOf(day) !== month;
    if (isCorrection && !corrections?.months.includes(monthOf(day))) return [];
    const billAt = (at: number): Bill | undefined => billsOf(history.day(day), at).get(member);
    const [now, before] = [billAt(block), isCorrection ? billAt(corrections!.after) : undefined];
    const micros = (now?.totalMicros ?? 0n) - (before?.totalMicros ?? 0n);
    if (!now || (isCorrection && micros === 0n)) return [];
    const transactions = now.transactions.filter((each) => !before?.transactions.includes(each));
    return [{ day: formatDay(day), isCorrection, amount: formatMoney(micros), transactions }];
  });
}
