// A day as JSON. The API answers with it, and the app works it out again to check the API's word.
// `http/api/days.ts` says what each field means.
import type { Gate, Member } from "../core/community.ts";
import type { PriceMicros, Wh } from "../core/units.ts";
import { billsOf } from "./bills.ts";
import type { Origin } from "./events.ts";
import { gateCloses } from "./gates.ts";
import { evidenceName, isComplete } from "./records.ts";
import type { BookRecord, ClearingRecord, DayRecord, SettlementRecord } from "./records.ts";
import { rulesIfKnown } from "./rules.ts";
import type { Rules } from "./rules.ts";
import { missingSlots, summaryOf } from "./summary.ts";
import type { DaySummary } from "./summary.ts";
import { billingTariff, openOrders, tradedIn } from "./trades.ts";
import { endOf, formatDay } from "../core/calendar.ts";
import type { Instant } from "../core/calendar.ts";
import { isMemberOn } from "../core/community.ts";
import type { DayTariff } from "../core/tariff.ts";
import { formatMoney, sum } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";

export const DAY_STATES = [
  "scheduled",
  "trading",
  "closed",
  "under-way",
  "awaiting-readings",
  "provisional",
  "settled",
] as const;

export type DayState = (typeof DAY_STATES)[number];

export type TariffInfo = Omit<DayTariff, "day">;

interface DayOutline {
  day: string;
  state: DayState;
  orders: number;
  trades: number;
  tradedWh: Wh;
  revision: number;
  billed: number;
  incomplete: number;
  importWh: Wh;
  exportWh: Wh;
  bill: string;
}

interface SigningInfo {
  revision: number;
  complete: boolean;
  signers: MemberNumber[];
  evidence: { name: string; hash: string };
}

interface BookInfo {
  gate: Gate;
  closesAt: Instant;
  open: boolean;
  orders: number;
  offerWh: readonly Wh[];
  bidWh: readonly Wh[];
  tradedWh: readonly Wh[];
  pricesMicros: readonly (PriceMicros | null)[];
  clearing: SigningInfo | null;
}

export interface DayInfo extends DayOutline {
  tariff: TariffInfo;
  rules: Rules | null;
  books: BookInfo[];
  settlements: (SigningInfo & { supplier: string; fees: string })[];
  transactions: (Origin & { kind: "tariff" | "orders" | "clearing" | "delivery" | "settlement" })[];
}

export interface PostedBill extends Record<"trades" | "rest" | "ceiling" | "bill", string> {
  member: MemberNumber;
  revision: number;
  importWh: Wh;
  exportWh: Wh;
  missing: number;
}

/** What a day is looked at with. */
export interface Outlook {
  now: Instant;
  members: ReadonlyMap<MemberNumber, Pick<Member, "joined" | "left">>;
}

export function isOpen(
  day: Pick<DayRecord, "trading" | "tariff">,
  gate: Gate,
  now: Instant,
): boolean {
  return day.trading !== "closed" && now < gateCloses(gate, day.tariff);
}

export function describeTariff({ day, ...tariff }: DayTariff): TariffInfo {
  return tariff;
}

export function outlineDay(summary: DaySummary, { now, members }: Outlook): DayOutline {
  const books = Object.values(summary.books);
  const incomplete = [...members].filter(
    ([number, member]) => isMemberOn(member, summary.day) && missingSlots(summary, number) > 0,
  );
  return {
    day: formatDay(summary.day),
    state: stateOf(summary, now, incomplete.length > 0),
    orders: sum(books.map((book) => book.openOrders)),
    trades: sum(books.map((book) => book.trades)),
    tradedWh: sum(books.map((book) => book.tradedWh)),
    revision: summary.revision,
    billed: summary.missingSlots.size,
    incomplete: now >= endOf(summary.tariff) ? incomplete.length : 0,
    importWh: summary.importWh,
    exportWh: summary.exportWh,
    bill: formatMoney(summary.billMicros),
  };
}

function stateOf(summary: DaySummary, now: Instant, lacksReadings: boolean): DayState {
  if (summary.settled) return lacksReadings ? "provisional" : "settled";
  if (now >= endOf(summary.tariff)) return "awaiting-readings";
  if (now >= summary.tariff.start) return "under-way";
  if (summary.trading === "closed") return "scheduled";
  return isOpen(summary, "day-ahead", now) ? "trading" : "closed";
}

export function describeDay(record: DayRecord, outlook: Outlook): DayInfo {
  return {
    ...outlineDay(summaryOf(record), outlook),
    tariff: describeTariff(billingTariff(record)),
    rules: rulesIfKnown(record.rules) ?? null,
    books: Object.values(record.books).map((book) => describeBook(record, book, outlook.now)),
    settlements: record.settlements.map((settlement) => ({
      ...describeSigning(settlement),
      supplier: formatMoney(settlement.header.supplierMicros),
      fees: formatMoney(settlement.header.feeMicros),
    })),
    transactions: transactionsOf(record),
  };
}

function describeBook(record: DayRecord, book: BookRecord, now: Instant): BookInfo {
  const { tariff } = record;
  const orders = openOrders(book);
  const offerWh = new Array<Wh>(tariff.slots).fill(0);
  const bidWh = [...offerWh];
  for (const { slot, side, wh } of orders.flatMap(({ legs }) => legs)) {
    (side === "bid" ? bidWh : offerWh)[slot]! += wh;
  }
  const prices = isComplete(book.clearing) ? book.clearing!.header.pricesMicros : [];
  return {
    gate: book.gate,
    closesAt: gateCloses(book.gate, tariff),
    open: isOpen(record, book.gate, now),
    orders: orders.length,
    offerWh,
    bidWh,
    tradedWh: tradedIn(record, book).slotWh,
    pricesMicros: offerWh.map((_, slot) => prices[slot] ?? null),
    clearing: book.clearing ? describeSigning(book.clearing) : null,
  };
}

function describeSigning(result: ClearingRecord | SettlementRecord): SigningInfo {
  const { header, endorsements } = result;
  return {
    revision: header.revision,
    complete: isComplete(result),
    signers: endorsements.map(({ member }) => member).sort((a, b) => a - b),
    evidence: { name: evidenceName(header), hash: header.evidenceHash },
  };
}

function transactionsOf(record: DayRecord): DayInfo["transactions"] {
  const books = Object.values(record.books);
  const origins: [DayInfo["transactions"][number]["kind"], Origin[]][] = [
    ["tariff", [record.origin]],
    ["orders", books.flatMap(({ orders }) => orders.map(({ origin }) => origin))],
    ["clearing", books.flatMap(({ clearing }) => clearing?.pages ?? [])],
    ["delivery", books.flatMap(({ deliveries }) => deliveries.map(({ origin }) => origin))],
    ["settlement", record.settlements.flatMap(({ pages }) => pages)],
  ];
  const distinct = new Map(
    origins.flatMap(([kind, some]) =>
      some.map((origin) => [origin.transaction, { kind, ...origin }]),
    ),
  );
  return [...distinct.values()].sort((a, b) => a.block - b.block);
}

export function describeBills(record: DayRecord): PostedBill[] {
  return [...billsOf(record)].map(([member, bill]) => ({
    member,
    revision: bill.revision,
    importWh: bill.importWh,
    exportWh: bill.exportWh,
    missing: bill.missingSlots,
    trades: formatMoney(bill.tradesMicros),
    rest: formatMoney(bill.restMicros),
    ceiling: formatMoney(bill.restCeilingMicros),
    bill: formatMoney(bill.totalMicros),
  }));
}
