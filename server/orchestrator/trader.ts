import type { CommunityClient } from "../client/client.ts";
import type { BookId } from "../client/gates.ts";
import { worstCostUp } from "../client/orders.ts";
import type { OrderRecord } from "../client/records.ts";
import { marketOf, parseRules } from "../client/rules.ts";
import { positionsIn, tariffAt } from "../client/trades.ts";
import type { Day } from "../core/calendar.ts";
import { isMemberOn } from "../core/community.ts";
import type { Wh } from "../core/units.ts";
import type { Leg, MemberNumber, Negotiator } from "../mechanisms/markets/market.ts";
import type { Forecast, Household } from "./household.ts";
import { Refusal } from "./orchestrator.ts";
import { Prospect } from "./prospect.ts";

/** A negotiation that the member has joined, and the forecast on which they did. */
interface Talks extends BookId {
  negotiator: Negotiator;
  forecast: Forecast;
}

/** Decides what one member orders: from their forecast, within their limits and their funds. */
export class Trader {
  readonly #member: MemberNumber;
  readonly #client: CommunityClient;
  readonly #household: Household;
  #talks: Talks | undefined;
  /** On a slope, the grid load of each coming day as it was planned for the order. */
  readonly #agreed = new Map<Day, Wh[]>();

  constructor(member: MemberNumber, client: CommunityClient, household: Household) {
    this.#member = member;
    this.#client = client;
    this.#household = household;
  }

  async join(book: BookId): Promise<boolean> {
    this.#talks = undefined;
    const prospect = await this.#prospect(book);
    const negotiator = prospect?.join();
    if (!prospect || !negotiator) return false;
    this.#talks = { day: book.day, gate: book.gate, negotiator, forecast: prospect.forecast };
    return true;
  }

  answer(book: BookId, question: unknown): unknown {
    return this.#negotiator(book).answer(question);
  }

  async legsFor(book: BookId, part: unknown): Promise<Leg[]> {
    const prospect = await this.#prospect(book);
    if (!prospect) return [];
    const accept = (): Leg[] => {
      const negotiator = this.#negotiator(book);
      const legs = negotiator.accept(part);
      this.#noteGridLoad(book.day, negotiator.gridLoadOf(part));
      return legs;
    };
    return this.#withinFunds(prospect.legs(accept));
  }

  agreedGridLoad(day: Day): Wh[] | undefined {
    return this.#agreed.get(day);
  }

  /** Only a day that has begun is forgotten, so a plan for another day cannot push this one out. */
  #noteGridLoad(day: Day, gridLoadWh: Wh[]): void {
    const { history, head } = this.#client;
    for (const each of this.#agreed.keys()) {
      if ((history.days.summary(each)?.tariff.start ?? 0) <= head!.timestamp) {
        this.#agreed.delete(each);
      }
    }
    if (gridLoadWh.length > 0) this.#agreed.set(day, gridLoadWh);
  }

  #talksAt({ day, gate }: BookId): Talks | undefined {
    return this.#talks?.day === day && this.#talks.gate === gate ? this.#talks : undefined;
  }

  #negotiator(book: BookId): Negotiator {
    const talks = this.#talksAt(book);
    if (talks) return talks.negotiator;
    throw new Refusal("it has not joined that negotiation");
  }

  /** Undefined if the member has nothing to order at this gate. */
  async #prospect(book: BookId): Promise<Prospect | undefined> {
    const history = await this.#client.sync();
    const record = history.day(book.day);
    const { member } = this.#household;
    const rules = parseRules(record.rules);
    const own = record.books[book.gate].orders.filter((order) => order.member === this.#member);
    // A member who has ordered by hand has spoken for that day.
    const hasOrdered = own.some((order) => order.nonce === 0 || !order.cancelled);
    if (!marketOf(rules) || hasOrdered || !isMemberOn(member, book.day)) return undefined;
    const forecast = this.#talksAt(book)?.forecast ?? this.#household.forecast(book);
    if (forecast?.netWh.length !== record.tariff.slots) return undefined;

    const earlier = record.books["week-ahead"];
    const ownEarlier = earlier.orders.filter((order) => order.member === this.#member);
    const tradedWh = this.#client.mayStillClear(earlier)
      ? orderedWh(ownEarlier, record.tariff.slots)
      : positionsIn(record.tariff, earlier, ownEarlier).get(this.#member)?.netWh;
    const allowed = history.member(this.#member).mandate.limits;
    return new Prospect(this.#household, {
      rules,
      tariff: tariffAt(record, book.gate),
      forecast,
      tradedWh,
      limits: {
        maxSlotWh: Math.min(allowed.maxSlotWh, member.limits.maxSlotWh),
        maxBidMicros: Math.min(allowed.maxBidMicros, member.limits.maxBidMicros),
        minOfferMicros: Math.max(allowed.minOfferMicros, member.limits.minOfferMicros),
      },
    });
  }

  /** Shrinks the legs that can cost money, all by one factor, until funds and credit cover them. */
  async #withinFunds(legs: Leg[]): Promise<Leg[]> {
    const cost = worstCostUp(legs);
    if (cost === 0n) return legs;
    const { history, read } = this.#client;
    const { balanceMicros, withdrawal, creditLimitMicros } = history.member(this.#member);
    const funds = balanceMicros - (withdrawal?.micros ?? 0n) + creditLimitMicros;
    if (cost + (history.orderedMicros.get(this.#member) ?? 0n) <= funds) return legs;
    const free = funds - (await read.locked(this.#member));
    if (cost <= free) return legs;
    // Each leg's cost is rounded up, by less than one micro.
    const budget = free - BigInt(legs.length);
    return legs
      .map((leg) =>
        worstCostUp([leg]) === 0n ? leg : { ...leg, wh: Number((BigInt(leg.wh) * budget) / cost) },
      )
      .filter((leg) => leg.wh > 0);
  }
}

/** What open orders would come to if they were filled, so that no energy is sold twice. */
function orderedWh(orders: readonly OrderRecord[], slots: number): Wh[] {
  const netWh = new Array<Wh>(slots).fill(0);
  for (const { slot, side, wh } of orders.flatMap(({ legs, cancelled }) =>
    cancelled ? [] : legs,
  )) {
    netWh[slot]! += side === "bid" ? wh : -wh;
  }
  return netWh;
}
