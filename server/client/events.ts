// What can happen to a community on its chain, in the project's own units.
import type { Day } from "../core/calendar.ts";
import type { TradingLimits } from "../core/community.ts";
import type { DayTariff } from "../core/tariff.ts";
import type { Micros } from "../core/units.ts";
import type { Leg, MemberNumber } from "../mechanisms/markets/market.ts";
import type { Endorsement } from "./endorsements.ts";
import type { BookId } from "./gates.ts";
import type { Line, SettlementHeader } from "./lines.ts";
import type { ClearingHeader, Fill, UnsignedOrder } from "./orders.ts";
import type { Trading } from "./rules.ts";
import type { Safeguards } from "./safeguards.ts";

export const STATUSES = ["none", "active", "suspended", "removed"] as const;
export type Status = (typeof STATUSES)[number];

/** Who may act for a member. The zero address names nobody. */
export interface Mandate {
  orchestrator: string;
  meterKey: string;
  limits: TradingLimits;
}

/** Who sold on one page of a clearing. The exchange wants it back as proof of a sale. */
export interface SalesList {
  page: number;
  sellers: MemberNumber[];
  packed: string;
}

/** Where on the chain something is recorded. */
export interface Origin {
  block: number;
  transaction: string;
}

export const BOOKING_KINDS = ["payment", "charge"] as const;

/** Money that moved through the bank, or what an invoice adds to the posted bills. */
export interface Booking {
  /** 32 bytes. The ledger takes each once. */
  id: string;
  member: MemberNumber;
  kind: (typeof BOOKING_KINDS)[number];
  /** What the member's balance gains. */
  micros: Micros;
}

export interface Payloads {
  Safeguarded: { safeguards: Safeguards };
  OwnershipTransferred: { operator: string };
  QuorumSet: { quorum: number };
  Admitted: { member: MemberNumber; wallet: string };
  MandateSet: { member: MemberNumber; mandate: Mandate };
  StandingSet: { member: MemberNumber; status: Status; creditLimitMicros: Micros };
  CapacitySet: { member: MemberNumber; watts: number };
  /** The zero address withdraws consent. */
  MeterKeyApproved: { member: MemberNumber; key: string };
  RecoveryProposed: {
    member: MemberNumber;
    wallet: string;
    dueAt: number;
    endorsements: Endorsement[];
  };
  RecoveryRefused: { member: MemberNumber };
  WalletReplaced: { member: MemberNumber; wallet: string };
  /** The new tariff follows as `TariffPublished`. */
  TariffCorrected: { day: Day; endorsements: Endorsement[] };
  TariffPublished: { day: Day; tariff: DayTariff; trading: Trading; rules: string };
  Deposited: { member: MemberNumber; micros: Micros };
  WithdrawalRequested: { member: MemberNumber; micros: Micros; dueAt: number };
  Withdrawn: { member: MemberNumber; micros: Micros };
  ReserveFunded: { micros: Micros };
  Collected: { micros: Micros };
  Booked: Booking;
  OrderPlaced: UnsignedOrder & { order: number; legs: Leg[] };
  OrderCancelled: BookId & { order: number };
  Sealed: BookId & { seed: string };
  ClearingBegun: BookId & {
    header: Omit<ClearingHeader, "seed" | "replaces">;
    endorsements: Endorsement[];
  };
  OrderFilled: BookId & {
    order: number;
    fills: Fill[];
    /** The seller's, in an auction. Otherwise `0x`. */
    signature: string;
  };
  SalesListed: BookId & SalesList;
  PageCleared: BookId & { page: number };
  Delivered: BookId & { ordersDelivered: number };
  SettlementBegun: {
    day: Day;
    header: Omit<SettlementHeader, "replaces">;
    endorsements: Endorsement[];
  };
  PageSettled: { day: Day; revision: number; page: number; lines: Line[]; signatures: string[] };
}

export type EventOf<Name extends keyof Payloads> = Payloads[Name] & { name: Name; origin: Origin };
export type ChainEvent = { [Name in keyof Payloads]: EventOf<Name> }[keyof Payloads];
