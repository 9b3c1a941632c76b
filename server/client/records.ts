// What the events of a community add up to.
import type { Day } from "../core/calendar.ts";
import { formatDay } from "../core/calendar.ts";
import type { Gate } from "../core/community.ts";
import type { DayTariff } from "../core/tariff.ts";
import type { Micros } from "../core/units.ts";
import type { MemberNumber, Order } from "../mechanisms/markets/market.ts";
import type { Endorsement } from "./endorsements.ts";
import type { EventOf, Mandate, Origin, SalesList, Status } from "./events.ts";
import type { BookId } from "./gates.ts";
import type { Line, SettlementHeader } from "./lines.ts";
import type { ClearingHeader, Fill } from "./orders.ts";
import type { Trading } from "./rules.ts";

export interface MemberRecord {
  number: MemberNumber;
  wallet: string;
  status: Status;
  creditLimitMicros: Micros;
  mandate: Mandate;
  /** The operator's consent to the mandate's meter key. Without consent, that key signs no line. */
  meterConsent: "given" | "awaited" | "withdrawn";
  /** The block in which their orchestrator or meter key last changed, or 0. */
  keysChangedAt: number;
  /** The block in which they were removed, while they are. */
  removedAt?: number | undefined;
  /** Undefined where the contracts keep none. */
  capacityWatts?: number | undefined;
  /** A new wallet that operator and quorum have proposed. The old one can refuse it until `dueAt`. */
  recovery?: { wallet: string; dueAt: number } | undefined;
  /** How many have been proposed. */
  recoveries: number;
  /** Negative for a debt. */
  balanceMicros: Micros;
  withdrawal?: { micros: Micros; dueAt: number } | undefined;
}

export type Transfer =
  EventOf<"Deposited"> | EventOf<"Withdrawn"> | EventOf<"ReserveFunded"> | EventOf<"Collected">;

export interface OrderRecord extends Order {
  /** Zero if the member's orchestrator placed it. */
  nonce: number;
  cancelled: boolean;
  origin: Origin;
}

/** Orders that one wallet placed in one book, with nonces that follow one another. */
export interface NonceRun extends BookId {
  first: number;
  last: number;
}

export interface ClearingRecord {
  header: ClearingHeader;
  endorsements: Endorsement[];
  /** By order id. */
  fills: Map<number, Fill[]>;
  sales: SalesList[];
  /** One for each page accepted so far. */
  pages: Origin[];
}

export interface BookRecord extends BookId {
  /** An order's id is its index. */
  orders: OrderRecord[];
  seed?: string;
  /**
   * On version 1, the members who had an open order and were not active at the sealing. On version
   * 2 such orders lapse.
   */
  inactive?: MemberNumber[];
  /** The clearing begun last. Its trades count only once it is complete. */
  clearing?: ClearingRecord;
  ordersDelivered: number;
  deliveries: { origin: Origin; ordersDelivered: number }[];
}

export interface PostedLine extends Line {
  /** The change in the member's bill: the whole bill, or a correction's difference. */
  differenceMicros: Micros;
  revision: number;
  origin: Origin;
}

export interface SettlementRecord {
  header: SettlementHeader;
  endorsements: Endorsement[];
  lines: PostedLine[];
  /** How often the tariff had been corrected when it began. */
  corrections: number;
  /** One for each page posted so far. */
  pages: Origin[];
}

export interface DayRecord {
  day: Day;
  /** As published. On a slope, `billingTariff` gives the prices that bills use. */
  tariff: DayTariff;
  trading: Trading;
  /** JSON, for `parseRules`. */
  rules: string;
  /** What each correction replaced, oldest first, and who signed that correction. */
  corrections: { tariff: DayTariff; rules: string; endorsements: Endorsement[] }[];
  /** Whether energy that was sold and never metered is billed. */
  billsUndelivered: boolean;
  origin: Origin;
  /** Where the day's last event is. */
  latest: Origin;
  books: Record<Gate, BookRecord>;
  /** Every revision, oldest first. */
  settlements: SettlementRecord[];
  /** Each member's line as it stands. */
  posted: Map<MemberNumber, PostedLine>;
}

/** Whether every page of a clearing or settlement is on the chain. */
export function isComplete(result: ClearingRecord | SettlementRecord | undefined): boolean {
  return result !== undefined && result.pages.length === result.header.pageHashes.length;
}

export function isSettled(record: DayRecord | undefined): boolean {
  return isComplete(record?.settlements.at(-1));
}

/** The revision that a settlement with this revision replaces, or 0. */
export function replacedBy({ settlements }: DayRecord, revision: number): number {
  return settlements.findLast(({ header }) => header.revision < revision)?.header.revision ?? 0;
}

/** The day with the tariff that it had after `count` corrections. Its trades used the original. */
export function afterCorrections(record: DayRecord, count: number): DayRecord {
  const replaced = record.corrections[count];
  if (!replaced) return record;
  const { tariff, rules } = replaced;
  return { ...record, tariff, rules, corrections: record.corrections.slice(0, count) };
}

/** The day under the tariff that one of its revisions was billed on. */
export function billedUnder(record: DayRecord, revision: number): DayRecord {
  const settlement = record.settlements.find(({ header }) => header.revision === revision)!;
  return afterCorrections(record, settlement.corrections);
}

/** Whether the tariff has been corrected since the latest bills. */
export function awaitsRebilling({ settlements, corrections }: DayRecord): boolean {
  return (settlements.at(-1)?.corrections ?? corrections.length) < corrections.length;
}

/** Such as `2025-06-02.json`, `2025-06-02.r2.json` for a correction, `2025-06-02.day-ahead.json`. */
export function evidenceName(result: { day: Day; gate?: Gate; revision: number }): string {
  const { day, gate, revision } = result;
  return [formatDay(day), gate, revision > 1 && `r${revision}`, "json"].filter(Boolean).join(".");
}
