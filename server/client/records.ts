// What the events of a community add up to.
import type { Day } from "../core/calendar.ts";
import { formatDay } from "../core/calendar.ts";
import type { Gate } from "../core/community.ts";
import type { DayTariff } from "../core/tariff.ts";
import type { Micros } from "../core/units.ts";
import type { MemberNumber, Order } from "../mechanisms/markets/market.ts";
import type { Endorsement } from "./endorsements.ts";
import type { EventOf, Mandate, Origin, Status } from "./events.ts";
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
  /** One for each page accepted so far. */
  pages: Origin[];
}

export interface BookRecord extends BookId {
  /** An order's id is its index. */
  orders: OrderRecord[];
  seed?: string;
  /** The clearing begun last. Its trades count only once it is complete. */
  clearing?: ClearingRecord;
  ordersDelivered: number;
  deliveries: { origin: Origin; ordersDelivered: number }[];
}

export interface PostedLine extends Line {
  /** What the line changed the member's bill by: all of it, unless it is a correction. */
  differenceMicros: Micros;
  revision: number;
  origin: Origin;
}

export interface SettlementRecord {
  header: SettlementHeader;
  endorsements: Endorsement[];
  lines: PostedLine[];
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

/** Such as `2025-06-02.json`, `2025-06-02.r2.json` for a correction, `2025-06-02.day-ahead.json`. */
export function evidenceName(result: { day: Day; gate?: Gate; revision: number }): string {
  const { day, gate, revision } = result;
  return [formatDay(day), gate, revision > 1 && `r${revision}`, "json"].filter(Boolean).join(".");
}
