import { ZeroAddress } from "ethers";
import { formatDay } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import type { Gate } from "../core/community.ts";
import { CommonwattError } from "../core/errors.ts";
import type { Micros } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { Days } from "./days.ts";
import type { ChainEvent, EventOf, Mandate } from "./events.ts";
import type { BookId } from "./gates.ts";
import type { BookRecord, DayRecord, MemberRecord, NonceRun, Transfer } from "./records.ts";
import { positionsIn } from "./trades.ts";

const NO_MANDATE: Mandate = {
  orchestrator: ZeroAddress,
  meterKey: ZeroAddress,
  limits: { maxSlotWh: 0, maxBidMicros: 0, minOfferMicros: 0 },
};

/**
 * A community as its events tell it, built up one event at a time. A checkpoint copies its public
 * fields, so they hold only plain data.
 */
export class History {
  operator = ZeroAddress;
  quorum = 0;
  reserveMicros: Micros = 0n;
  readonly members = new Map<MemberNumber, MemberRecord>();
  /** By checksummed wallet address. */
  readonly memberByWallet = new Map<string, MemberRecord>();
  readonly days: Days;
  /** Every movement of tokens in or out. */
  readonly transfers: Transfer[] = [];
  /** Where each wallet's own orders are, oldest first. Its nonces count from 1 without a gap. */
  readonly nonces = new Map<MemberNumber, NonceRun[]>();

  constructor(days = new Days()) {
    this.days = days;
  }

  /** Throws if there is no such member. */
  member(number: MemberNumber): MemberRecord {
    const member = this.members.get(number);
    if (!member) throw new CommonwattError(`there is no member ${number} on the chain`);
    return member;
  }

  /** Throws if the day has no tariff. */
  day(day: Day): DayRecord {
    const record = this.days.get(day);
    if (!record) throw new CommonwattError(`${formatDay(day)} has no tariff on the chain`);
    return record;
  }

  book({ day, gate }: BookId): BookRecord {
    return this.day(day).books[gate];
  }

  apply(event: ChainEvent): void {
    this.days.change(() => {
      this.#apply(event);
      if ("day" in event) this.day(event.day).latest = event.origin;
    });
  }

  #apply(event: ChainEvent): void {
    switch (event.name) {
      case "OwnershipTransferred":
        this.operator = event.operator;
        break;
      case "QuorumSet":
        this.quorum = event.quorum;
        break;
      case "Admitted":
        this.#admit(event);
        break;
      case "MandateSet":
        this.member(event.member).mandate = event.mandate;
        break;
      case "StandingSet":
        this.member(event.member).status = event.status;
        this.member(event.member).creditLimitMicros = event.creditLimitMicros;
        break;
      case "TariffPublished":
        this.#publish(event);
        break;
      case "WithdrawalRequested":
        this.member(event.member).withdrawal =
          event.micros > 0n ? { micros: event.micros, dueAt: event.dueAt } : undefined;
        break;
      case "Deposited":
      case "Withdrawn":
      case "ReserveFunded":
      case "Collected":
        this.#transfer(event);
        break;
      case "OrderPlaced": {
        const { order: id, member, nonce, legs, origin } = event;
        this.book(event).orders.push({ id, member, nonce, legs, origin, cancelled: false });
        if (nonce > 0) this.#noteNonce(event);
        break;
      }
      case "OrderCancelled":
        this.book(event).orders[event.order]!.cancelled = true;
        break;
      case "Sealed":
        this.book(event).seed = event.seed;
        break;
      case "ClearingBegun": {
        const book = this.book(event);
        const header = { ...event.header, seed: book.seed! };
        book.clearing = { header, endorsements: event.endorsements, fills: new Map(), pages: [] };
        break;
      }
      case "OrderFilled":
        this.book(event).clearing!.fills.set(event.order, event.fills);
        break;
      case "PageCleared":
        this.book(event).clearing!.pages.push(event.origin);
        break;
      case "Delivered":
        this.#deliver(event);
        break;
      case "SettlementBegun": {
        const { header, endorsements } = event;
        this.day(event.day).settlements.push({ header, endorsements, lines: [], pages: [] });
        break;
      }
      case "PageSettled":
        this.#settle(event);
        break;
    }
  }

  #admit({ member: number, wallet }: EventOf<"Admitted">): void {
    const member: MemberRecord = {
      number,
      wallet,
      status: "none",
      creditLimitMicros: 0n,
      mandate: NO_MANDATE,
      balanceMicros: 0n,
    };
    this.members.set(number, member);
    this.memberByWallet.set(wallet, member);
  }

  #publish({ day, tariff, trading, rules, origin }: EventOf<"TariffPublished">): void {
    const emptyBook = (gate: Gate): BookRecord => ({
      day,
      gate,
      orders: [],
      ordersDelivered: 0,
      deliveries: [],
    });
    const earlier = this.days.get(day) ?? {
      books: { "day-ahead": emptyBook("day-ahead"), "week-ahead": emptyBook("week-ahead") },
      settlements: [],
      posted: new Map(),
    };
    this.days.set(day, { ...earlier, day, tariff, trading, rules, origin, latest: origin });
  }

  #noteNonce({ member, nonce, day, gate }: EventOf<"OrderPlaced">): void {
    const runs = this.nonces.get(member) ?? [];
    const run = runs.at(-1);
    if (run?.day === day && run.gate === gate) run.last = nonce;
    else runs.push({ day, gate, first: nonce, last: nonce });
    this.nonces.set(member, runs);
  }

  #transfer(event: Transfer): void {
    this.transfers.push(event);
    const inflow =
      event.name === "Deposited" || event.name === "ReserveFunded" ? event.micros : -event.micros;
    if ("member" in event) this.member(event.member).balanceMicros += inflow;
    else this.reserveMicros += inflow;
    if (event.name === "Withdrawn") this.member(event.member).withdrawal = undefined;
  }

  #deliver(event: EventOf<"Delivered">): void {
    const book = this.book(event);
    const orders = book.orders.slice(book.ordersDelivered, event.ordersDelivered);
    for (const [member, position] of positionsIn(this.day(event.day).tariff, book, orders)) {
      this.#post(member, position.costMicros);
    }
    book.ordersDelivered = event.ordersDelivered;
    book.deliveries.push({ origin: event.origin, ordersDelivered: event.ordersDelivered });
  }

  #settle({ day, revision, lines, origin }: EventOf<"PageSettled">): void {
    const { settlements, posted } = this.day(day);
    const settlement = settlements.at(-1)!;
    settlement.pages.push(origin);
    for (const line of lines) {
      const differenceMicros = line.billMicros - (posted.get(line.member)?.billMicros ?? 0n);
      const postedLine = { ...line, differenceMicros, revision, origin };
      settlement.lines.push(postedLine);
      posted.set(line.member, postedLine);
      this.#post(line.member, differenceMicros);
    }
  }

  #post(member: MemberNumber, micros: Micros): void {
    this.member(member).balanceMicros -= micros;
    this.reserveMicros += micros;
  }
}
