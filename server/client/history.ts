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
import type { SettlementHeader } from "./lines.ts";
import { worstCostUp } from "./orders.ts";
import type { ClearingHeader } from "./orders.ts";
import type { BookRecord, DayRecord, MemberRecord, NonceRun, Transfer } from "./records.ts";
import type { Safeguards } from "./safeguards.ts";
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
  /** Version 1 has none. */
  safeguards: Safeguards | undefined = undefined;
  reserveMicros: Micros = 0n;
  readonly members = new Map<MemberNumber, MemberRecord>();
  /** By checksummed address, of the wallets that are in use. */
  readonly memberByWallet = new Map<string, MemberRecord>();
  readonly formerWallets = new Map<string, MemberNumber>();
  readonly days: Days;
  /** Every movement of tokens in or out. */
  readonly transfers: Transfer[] = [];
  /** With bank money, by id. */
  readonly bookings = new Map<string, EventOf<"Booked">>();
  /** Where each wallet's own orders are, oldest first. Its nonces count from 1 without a gap. */
  readonly nonces = new Map<MemberNumber, NonceRun[]>();
  /** The worst cost of each member's orders that are not delivered yet. They lock no more than this. */
  readonly orderedMicros = new Map<MemberNumber, Micros>();

  constructor(days = new Days()) {
    this.days = days;
  }

  /** Throws if there is no such member. */
  member(number: MemberNumber): MemberRecord {
    const member = this.members.get(number);
    if (!member) throw new CommonwattError(`there is no member ${number} on the chain`);
    return member;
  }

  /** The member whose wallet this is, or was until it was replaced. It gives no right to act for them. */
  memberWith(wallet: string): MemberRecord | undefined {
    return this.memberByWallet.get(wallet) ?? this.members.get(this.formerWallets.get(wallet) ?? 0);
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

  /** What the quorum signed, for an event that is still to be applied. */
  clearingHeaderOf(event: EventOf<"ClearingBegun">): ClearingHeader {
    const { seed, clearing } = this.book(event);
    return { ...event.header, seed: seed!, replaces: clearing?.header.revision ?? 0 };
  }

  /** What the quorum signed, for an event that is still to be applied. */
  settlementHeaderOf({ day, header }: EventOf<"SettlementBegun">): SettlementHeader {
    return { ...header, replaces: this.day(day).settlements.at(-1)?.header.revision ?? 0 };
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
      case "Safeguarded":
        this.safeguards = event.safeguards;
        break;
      case "MandateSet":
        this.#setMandate(event);
        break;
      case "StandingSet": {
        const member = this.member(event.member);
        member.status = event.status;
        member.creditLimitMicros = event.creditLimitMicros;
        member.removedAt =
          event.status === "removed" ? (member.removedAt ?? event.origin.block) : undefined;
        break;
      }
      case "CapacitySet":
        this.member(event.member).capacityWatts = event.watts;
        break;
      case "MeterKeyApproved":
        this.member(event.member).meterConsent = event.key === ZeroAddress ? "withdrawn" : "given";
        break;
      case "RecoveryProposed":
        this.member(event.member).recovery = { wallet: event.wallet, dueAt: event.dueAt };
        this.member(event.member).recoveries += 1;
        break;
      case "RecoveryRefused":
        this.member(event.member).recovery = undefined;
        break;
      case "WalletReplaced":
        this.#replaceWallet(event);
        break;
      case "TariffCorrected": {
        const { tariff, rules, corrections } = this.day(event.day);
        corrections.push({ tariff, rules, endorsements: event.endorsements });
        break;
      }
      case "Booked":
        this.bookings.set(event.id, event);
        if (event.kind === "charge") this.#post(event.member, -event.micros);
        else this.member(event.member).balanceMicros += event.micros;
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
        this.#addOrdered(event.member, worstCostUp(event.legs));
        const { order: id, member, nonce, legs, origin } = event;
        this.book(event).orders.push({ id, member, nonce, legs, origin, cancelled: false });
        if (nonce > 0) this.#noteNonce(event);
        break;
      }
      case "OrderCancelled":
        this.book(event).orders[event.order]!.cancelled = true;
        break;
      case "Sealed":
        this.#seal(event);
        break;
      case "ClearingBegun": {
        const book = this.book(event);
        const { endorsements } = event;
        const header = this.clearingHeaderOf(event);
        book.clearing = { header, endorsements, fills: new Map(), sales: [], pages: [] };
        break;
      }
      case "OrderFilled": {
        const { fills } = this.book(event).clearing!;
        fills.set(event.order, fills.get(event.order)?.concat(event.fills) ?? event.fills);
        break;
      }
      case "SalesListed": {
        const { page, sellers, packed } = event;
        this.book(event).clearing!.sales.push({ page, sellers, packed });
        break;
      }
      case "PageCleared":
        this.book(event).clearing!.pages.push(event.origin);
        break;
      case "Delivered":
        this.#deliver(event);
        break;
      case "SettlementBegun": {
        const { settlements, corrections } = this.day(event.day);
        settlements.push({
          header: this.settlementHeaderOf(event),
          endorsements: event.endorsements,
          corrections: corrections.length,
          lines: [],
          pages: [],
        });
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
      meterConsent: "given",
      keysChangedAt: 0,
      capacityWatts: this.safeguards?.defaultCapacityWatts,
      recoveries: 0,
      balanceMicros: 0n,
    };
    this.members.set(number, member);
    this.memberByWallet.set(wallet, member);
  }

  /** A member's first mandate comes with their admission, which also consents to its meter key. */
  #setMandate({ member: number, mandate, origin }: EventOf<"MandateSet">): void {
    const member = this.member(number);
    const earlier = member.mandate;
    member.mandate = mandate;
    if (earlier === NO_MANDATE) return;
    const hasNewMeter = mandate.meterKey !== earlier.meterKey;
    if (hasNewMeter && this.safeguards) member.meterConsent = "awaited";
    if (hasNewMeter || mandate.orchestrator !== earlier.orchestrator) {
      member.keysChangedAt = origin.block;
    }
  }

  #replaceWallet({ member: number, wallet }: EventOf<"WalletReplaced">): void {
    const member = this.member(number);
    this.memberByWallet.delete(member.wallet);
    this.memberByWallet.set(wallet, member);
    this.formerWallets.set(member.wallet, number);
    member.wallet = wallet;
    member.recovery = undefined;
  }

  /** With safeguards, the orders of members who are not active lapse. */
  #seal(event: EventOf<"Sealed">): void {
    const book = this.book(event);
    const lapsing = book.orders.filter(
      ({ member, cancelled }) => !cancelled && this.member(member).status !== "active",
    );
    book.seed = event.seed;
    if (this.safeguards) for (const order of lapsing) order.cancelled = true;
    else if (lapsing.length > 0) book.inactive = [...new Set(lapsing.map(({ member }) => member))];
  }

  #publish({ day, tariff: published, trading, rules, origin }: EventOf<"TariffPublished">): void {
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
      corrections: [] as DayRecord["corrections"],
      billsUndelivered: this.safeguards !== undefined,
    };
    // A correction leaves the day's trades as they are, with their fee.
    const { tradeFeeMicros } = earlier.corrections[0]?.tariff ?? published;
    const tariff = { ...published, tradeFeeMicros };
    this.days.set(day, { ...earlier, day, tariff, trading, rules, origin, latest: origin });
  }

  #noteNonce({ member, nonce, day, gate }: EventOf<"OrderPlaced">): void {
    const runs = this.nonces.get(member) ?? [];
    const run = runs.at(-1);
    if (run?.day === day && run.gate === gate) run.last = nonce;
    else runs.push({ day, gate, first: nonce, last: nonce });
    this.nonces.set(member, runs);
  }

  #addOrdered(member: MemberNumber, micros: Micros): void {
    this.orderedMicros.set(member, (this.orderedMicros.get(member) ?? 0n) + micros);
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
    for (const { member, legs } of orders) this.#addOrdered(member, -worstCostUp(legs));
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
