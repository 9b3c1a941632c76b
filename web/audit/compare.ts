// Holds what the service said against the history that the audit has just checked.
import { billsOf } from "../../server/client/bills.ts";
import { describeBills, describeDay } from "../../server/client/day-info.ts";
import type { Deployment } from "../../server/client/deployment.ts";
import type { History } from "../../server/client/history.ts";
import { netOfTrades, totalsOf } from "../../server/client/readings.ts";
import type { DayRecord } from "../../server/client/records.ts";
import { billingTariff, positionsOf } from "../../server/client/trades.ts";
import { plainBill } from "../../server/core/tariff.ts";
import { formatMoney, parseMoney, sumMoney } from "../../server/core/units.ts";
import type { DayInfo, PostedBill } from "../../server/http/api/days.ts";
import type { Own, Shown } from "./protocol.ts";

/** The rest of a day, such as whether it is open, depends on the time or on the community file. */
const DAY_FACTS = {
  day: "The date",
  tariff: "The tariff",
  rules: "The sharing rule or the market",
  orders: "The number of orders",
  trades: "The number of trades",
  tradedWh: "The energy traded, in Wh,",
  books: "An order book, its prices or its signers",
  revision: "The version of the bills",
  billed: "The number of bills",
  importWh: "The energy drawn, in Wh,",
  exportWh: "The energy fed in, in Wh,",
  bill: "The sum of the bills",
  settlements: "A settlement or its signers",
  transactions: "The list of transactions",
} satisfies Partial<Record<keyof DayInfo, string>>;

const BILL_FACTS: Record<Exclude<keyof PostedBill, "member">, string> = {
  bill: "bill",
  trades: "cost of trades",
  rest: "bill beyond trades",
  ceiling: "ceiling",
  importWh: "energy drawn, in Wh,",
  exportWh: "energy fed in, in Wh,",
  missing: "number of missing readings",
  revision: "bill's version",
};

/** JSON that does not depend on the order of keys. */
function canonical(value: unknown): string {
  return JSON.stringify(value, (_, inner: unknown) =>
    inner && typeof inner === "object" && !Array.isArray(inner)
      ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)))
      : inner,
  );
}

function differ(subject: string, shown: unknown, real: unknown): string[] {
  if (canonical(shown) === canonical(real)) return [];
  return typeof real === "string" || typeof real === "number"
    ? [`${subject} is shown as ${String(shown)}, but the chain gives ${real}.`]
    : [`${subject} is not as the chain has it.`];
}

export function compareCommunity({ community }: Shown, deployment: Deployment): string[] {
  const { chainId, registry, exchange, ledger, token, address, profile } = deployment;
  const addresses = { chainId, address, registry, exchange, ledger, token };
  return [
    ...differ("The network or a contract's address", community.addresses, addresses),
    ...differ("The currency", community.currency, profile.currency),
    ...differ("The time zone", community.timezone, profile.timezone),
  ];
}

export function compareDay({ day, info, bills, own }: Shown, history: History): string[] {
  const record = history.days.get(day);
  if (!record) return ["The chain has no such day."];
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

function compareBills(shown: readonly PostedBill[], real: readonly PostedBill[]): string[] {
  const membersOf = (bills: readonly PostedBill[]): number[] => bills.map(({ member }) => member);
  const strays = differ("The list of members with a bill", membersOf(shown), membersOf(real));
  if (strays.length > 0) return strays;
  return real.flatMap((bill, index) =>
    (Object.keys(BILL_FACTS) as (keyof typeof BILL_FACTS)[]).flatMap((key) =>
      differ(`Member ${bill.member}'s ${BILL_FACTS[key]}`, shown[index]![key], bill[key]),
    ),
  );
}

/** Readings are not on the chain, but their totals and their cost at the plain tariff are. */
function compareOwn(own: Own, record: DayRecord, history: History): string[] {
  const member = history.memberByWallet.get(own.wallet)?.number;
  if (member !== own.member) return differ("Your member number", own.member, member ?? "none");
  const line = record.posted.get(member);
  const posted = describeBills(record).find((bill) => bill.member === member);
  const differences = [
    ...differ("Your bill", own.bill?.bill ?? "none", posted?.bill ?? "none"),
    ...differ("Your balance", own.balance, formatMoney(history.member(member).balanceMicros)),
  ];
  if (canonical(own.listed) !== canonical(own.bill)) {
    differences.push("Your list of bills and your bill for the day disagree.");
  }
  if (!line || !own.bill) return differences;

  const tariff = billingTariff(record);
  if (own.netWh.length !== tariff.slots) {
    return [...differences, "Your readings do not fill the day."];
  }
  const position = positionsOf(record).get(member);
  const { importWh, exportWh, missingSlots, ceilingMicros } = line;
  const cost = parseMoney(posted!.bill);
  const plain = plainBill(tariff, own.netWh);
  const items = Object.values(own.bill.items).map(({ amount }) => parseMoney(amount));
  return [
    ...differences,
    ...differ("The sum of your bill's items", formatMoney(sumMoney(items)), posted!.bill),
    ...differ("Your ceiling", own.ceiling, formatMoney(billsOf(record).get(member)!.ceilingMicros)),
    ...differ("The total of your readings", totalsOf(own.netWh), {
      importWh,
      exportWh,
      missingSlots,
    }),
    ...differ(
      "The plain tariff on your readings, beyond your trades,",
      formatMoney(plainBill(tariff, netOfTrades(own.netWh, position))),
      formatMoney(ceilingMicros),
    ),
    ...differ("Your cost on the plain tariff", own.bill.gridOnly, formatMoney(plain)),
    ...differ("Your saving", own.bill.saving, formatMoney(plain - cost)),
  ];
}
