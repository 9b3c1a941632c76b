// Holds what the service said against the history that the audit has just checked.
import { billsOf } from "../../server/client/bills.ts";
import { describeBills, describeDay } from "../../server/client/day-info.ts";
import { modelOf } from "../../server/client/day-model.ts";
import type { Deployment } from "../../server/client/deployment.ts";
import type { History } from "../../server/client/history.ts";
import { supplierBill } from "../../server/client/models/own-accounts.ts";
import { netOfTrades, totalsOf } from "../../server/client/readings.ts";
import type { DayRecord } from "../../server/client/records.ts";
import { billingTariff, positionsOf } from "../../server/client/trades.ts";
import type { MessageKey } from "../../server/core/language.ts";
import { plainBill } from "../../server/core/tariff.ts";
import { formatMoney, parseMoney, sumMoney } from "../../server/core/units.ts";
import type { Micros } from "../../server/core/units.ts";
import type { DayInfo, PostedBill } from "../../server/http/api/days.ts";
import type { Difference, Own, Shown } from "./protocol.ts";

/** The rest of a day, such as whether it is open, depends on the time or on the community file. */
const DAY_FACTS = {
  day: "fact.day",
  tariff: "fact.tariff",
  rules: "fact.rules",
  orders: "fact.orders",
  trades: "fact.trades",
  tradedWh: "fact.traded",
  books: "fact.books",
  revision: "fact.revision",
  billed: "fact.billed",
  importWh: "fact.drawn",
  exportWh: "fact.fedIn",
  bill: "fact.sum",
  settlements: "fact.settlements",
  transactions: "fact.transactions",
} satisfies Partial<Record<keyof DayInfo, MessageKey>>;

const BILL_FACTS: Record<Exclude<keyof PostedBill, "member">, MessageKey> = {
  bill: "fact.bill",
  trades: "fact.billTrades",
  rest: "fact.billRest",
  ceiling: "fact.billCeiling",
  importWh: "fact.drawn",
  exportWh: "fact.fedIn",
  missing: "fact.billMissing",
  revision: "fact.revision",
};

/** JSON that does not depend on the order of keys. */
function canonical(value: unknown): string {
  return JSON.stringify(value, (_, inner: unknown) =>
    inner && typeof inner === "object" && !Array.isArray(inner)
      ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)))
      : inner,
  );
}

function differ(subject: MessageKey, shown: unknown, real: unknown): Difference[] {
  if (canonical(shown) === canonical(real)) return [];
  const isFigure = typeof real === "string" || typeof real === "number";
  return [{ subject, ...(isFigure && { figures: { shown: String(shown), real: String(real) } }) }];
}

export function compareCommunity({ community }: Shown, deployment: Deployment): Difference[] {
  const { chainId, registry, exchange, ledger, token, address, profile } = deployment;
  const addresses = { chainId, address, registry, exchange, ledger, token };
  return [
    ...differ("fact.addresses", community.addresses, addresses),
    ...differ("fact.currency", community.currency, profile.currency),
    ...differ("fact.timezone", community.timezone, profile.timezone),
  ];
}

export function compareDay({ day, info, bills, own }: Shown, history: History): Difference[] {
  const record = history.days.get(day);
  if (!record) return [{ subject: "fact.day" }];
  const timeless = (each: DayInfo): DayInfo => ({
    ...each,
    books: each.books.map((book) => ({ ...book, open: false })),
  });
  const real = timeless(describeDay(record, { now: 0, members: new Map() }));
  const shown = timeless(info);
  return [
    ...(own ? compareOwn(own, record, history) : []),
    ...compareBills(bills, describeBills(record)),
    ...Object.entries(DAY_FACTS).flatMap(([key, subject]) =>
      differ(subject, shown[key as keyof DayInfo], real[key as keyof DayInfo]),
    ),
  ];
}

function compareBills(shown: readonly PostedBill[], real: readonly PostedBill[]): Difference[] {
  const membersOf = (bills: readonly PostedBill[]): number[] => bills.map(({ member }) => member);
  const strays = differ("fact.members", membersOf(shown), membersOf(real));
  if (strays.length > 0) return strays;
  return real.flatMap((bill, index) =>
    (Object.keys(BILL_FACTS) as (keyof typeof BILL_FACTS)[]).flatMap((key) =>
      differ(BILL_FACTS[key], shown[index]![key], bill[key]).map((found) => ({
        ...found,
        member: bill.member,
      })),
    ),
  );
}

/** Readings are not on the chain, but their totals and their cost at the plain tariff are. */
function compareOwn(own: Own, record: DayRecord, history: History): Difference[] {
  const member = history.memberByWallet.get(own.wallet)?.number;
  if (member !== own.member) return differ("fact.ownNumber", own.member, member ?? "–");
  const line = record.posted.get(member);
  const posted = describeBills(record).find((bill) => bill.member === member);
  const differences = [
    ...differ("fact.ownBill", own.bill?.bill ?? "–", posted?.bill ?? "–"),
    ...differ("fact.ownBalance", own.balance, formatMoney(history.member(member).balanceMicros)),
  ];
  if (canonical(own.listed) !== canonical(own.bill)) {
    differences.push({ subject: "fact.ownList" });
  }
  if (!line || !own.bill) return differences;

  const tariff = billingTariff(record);
  if (own.netWh.length !== tariff.slots) {
    return [...differences, { subject: "fact.ownSlots" }];
  }

  const { importWh, exportWh, missingSlots, ceilingMicros } = line;
  const cost = parseMoney(posted!.bill);
  const { plain, ceiling, besides, totals } = own.own
    ? underOwnSupply(own, record)
    : underSharedSupply(own, record);
  const items = Object.values(own.bill.items).map(({ amount }) => parseMoney(amount));
  return [
    ...differences,
    ...differ("fact.ownItems", formatMoney(sumMoney(items)), posted!.bill),
    ...differ(
      "fact.ownCeiling",
      own.ceiling,
      formatMoney(billsOf(record).get(member)!.ceilingMicros),
    ),
    ...differ("fact.ownTotals", totals, { importWh, exportWh, missingSlots }),
    ...differ("fact.ownRest", formatMoney(ceiling), formatMoney(ceilingMicros)),
    ...differ("fact.ownPlain", own.bill.gridOnly, formatMoney(plain)),
    ...differ("fact.ownSaving", own.bill.saving, formatMoney(plain - cost - besides)),
  ];
}

/** What follows from a member's own readings alone. */
interface OwnFigures {
  totals: ReturnType<typeof totalsOf>;
  plain: Micros;
  ceiling: Micros;
  /** What their own supplier bills. It takes everyone's readings, so it is as the service says. */
  besides: Micros;
}

function underSharedSupply({ member, netWh, controlWh = [] }: Own, record: DayRecord): OwnFigures {
  const tariff = billingTariff(record);
  const baselineWh = netWh.map((net, slot) => (net === null ? null : net - (controlWh[slot] ?? 0)));
  const restWh = netOfTrades(baselineWh, positionsOf(record).get(member));
  const ceiling = plainBill(tariff, restWh) + plainBill(tariff, controlWh);
  return { totals: totalsOf(netWh), plain: plainBill(tariff, netWh), ceiling, besides: 0n };
}

function underOwnSupply({ member, netWh, own, bill }: Own, record: DayRecord): OwnFigures {
  const { ceilingMicros, ...totals } = modelOf(record).totals({ member, netWh, own });
  const besides = parseMoney(bill?.supplierBill ?? "0");
  return { totals, plain: supplierBill(own!), ceiling: ceilingMicros, besides };
}
