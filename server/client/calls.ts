import type { DayTariff } from "../core/tariff.ts";
import type { Micros } from "../core/units.ts";
import type { MemberNumber, Order } from "../mechanisms/markets/market.ts";
import type { Call, Footprint } from "../network/call.ts";
import { ABIS } from "./contracts/bindings.ts";
import type { Contracts } from "./contracts/bindings.ts";
import { callEncoder } from "./contracts/encode-call.ts";
import { clearingFootprint, ordersFootprint } from "./contracts/footprints.ts";
import { packLegs, packLines, packSignedLines } from "./contracts/packing.ts";
import { inBatches, paginateLines } from "./contracts/pages.ts";
import { asReverted } from "./contracts/reverts.ts";
import { tariffStruct } from "./contracts/tariffs.ts";
import { withPrices } from "./contracts/typed-data.ts";
import type { Decision, HandOver } from "./decisions.ts";
import { requireSafeguards } from "./deployment.ts";
import type { Deployment } from "./deployment.ts";
import type { Endorsement } from "./endorsements.ts";
import { BOOKING_KINDS, STATUSES } from "./events.ts";
import type { Booking, Mandate, Status } from "./events.ts";
import { gateNumber } from "./gates.ts";
import type { BookId } from "./gates.ts";
import type { SignedLine } from "./lines.ts";
import type { SignedOrder } from "./orders.ts";
import type { PagedClearing, PagedSettlement } from "./pages.ts";
import { isComplete } from "./records.ts";
import type { BookRecord, DayRecord } from "./records.ts";
import { formatRules, tradingUnder } from "./rules.ts";
import type { Rules } from "./rules.ts";

const GAS_PER_ADMISSION = 200_000;
const GAS_PER_ORDER = 60_000;
const GAS_PER_LEG = 2000;
const GAS_PER_ENTRY = 60_000;
const ORDERS_PER_DELIVERY = 400;

/** A wallet's signed application, with the credit that the operator grants it. */
export interface Admission {
  wallet: string;
  mandate: Mandate;
  signature: string;
  creditLimitMicros: Micros;
}

const { registry, exchange, ledger, token } = ABIS;
/** For the calls of every day, which are long. */
const encodeLarge = {
  registry: callEncoder(registry),
  exchange: callEncoder(exchange),
  ledger: callEncoder(ledger),
};

/**
 * Every transaction that a community's contracts take, made from domain values. Work that may not fit
 * one transaction gives a list, to be sent in order.
 */
export class Calls {
  readonly #deployment: Deployment;

  constructor(deployment: Deployment) {
    this.#deployment = deployment;
  }

  admit(admissions: readonly Admission[]): Call[] {
    return inBatches(admissions, () => GAS_PER_ADMISSION).map((batch) =>
      this.#to("registry", registry.encodeFunctionData("admit", [batch])),
    );
  }

  setMandate(mandate: Mandate): Call {
    return this.#to("registry", registry.encodeFunctionData("setMandate", [mandate]));
  }

  setStanding(member: MemberNumber, status: Status, creditLimitMicros: Micros): Call {
    const code = STATUSES.indexOf(status);
    return this.#to(
      "registry",
      registry.encodeFunctionData("setStanding", [member, code, creditLimitMicros]),
    );
  }

  setQuorum(quorum: number): Call {
    return this.#to("registry", registry.encodeFunctionData("setQuorum", [quorum]));
  }

  publishTariff(tariff: DayTariff, rules: Rules): Call {
    const struct = tariffStruct({
      tariff,
      trading: tradingUnder(rules),
      rules: formatRules(rules),
    });
    return this.#to("registry", encodeLarge.registry("publishTariff", [struct]));
  }

  setCapacities(watts: ReadonlyMap<MemberNumber, number>): Call[] {
    return inBatches([...watts], () => GAS_PER_ENTRY).map((batch) => {
      const data = registry.encodeFunctionData("setCapacities", [
        batch.map(([member]) => member),
        batch.map(([, each]) => each),
      ]);
      return this.#safeguarded("registry", data);
    });
  }

  /** The zero address withdraws consent. */
  approveMeterKey(member: MemberNumber, key: string): Call {
    const data = registry.encodeFunctionData("approveMeterKey", [member, key]);
    return this.#safeguarded("registry", data);
  }

  /** The operator sends it, with the quorum's signatures. */
  decide(decision: Decision, endorsements: Endorsement[]): Call {
    const data =
      decision.kind === "tariff"
        ? registry.encodeFunctionData("correctTariff", [tariffStruct(decision), endorsements])
        : registry.encodeFunctionData("proposeRecovery", [
            decision.member,
            decision.wallet,
            endorsements,
          ]);
    return this.#safeguarded("registry", data);
  }

  /** From the wallet that would be replaced, or from the operator. */
  refuseRecovery(member: MemberNumber): Call {
    return this.#safeguarded("registry", registry.encodeFunctionData("refuseRecovery", [member]));
  }

  completeRecovery(member: MemberNumber): Call {
    return this.#safeguarded("registry", registry.encodeFunctionData("completeRecovery", [member]));
  }

  /** The operator sends it, with the signatures of the present wallet and of the new one. */
  handOver({ member, wallet }: HandOver, consent: string, acceptance: string): Call {
    const data = registry.encodeFunctionData("handOver", [member, wallet, consent, acceptance]);
    return this.#safeguarded("registry", data);
  }

  book(bookings: readonly Booking[]): Call[] {
    return inBatches(bookings, () => GAS_PER_ENTRY).map((batch) => {
      const structs = batch.map((each) => ({ ...each, kind: BOOKING_KINDS.indexOf(each.kind) }));
      return this.#safeguarded("ledger", ledger.encodeFunctionData("book", [structs]));
    });
  }

  /** Splits orders into batches that `relayOrders` takes. */
  orderBatches(orders: readonly SignedOrder[]): SignedOrder[][] {
    return inBatches(orders, ({ legs }) => GAS_PER_ORDER + GAS_PER_LEG * legs.length);
  }

  relayOrders({ day, gate }: BookId, batch: readonly SignedOrder[]): Call {
    const packed = batch.map((order) => ({ ...order, legs: packLegs(order.legs) }));
    const data = encodeLarge.exchange("relayOrders", [day, gateNumber(gate), packed]);
    const footprint = ordersFootprint(
      { day, gate },
      batch.map(({ member }) => member),
    );
    return this.#withFootprint(this.#to("exchange", data, "orders"), footprint);
  }

  relayCancellation({ day, gate }: BookId, { member, id }: Order, signature: string): Call {
    const data = exchange.encodeFunctionData("relayCancellation", [
      member,
      day,
      gateNumber(gate),
      id,
      signature,
    ]);
    return this.#to("exchange", data, "orders");
  }

  seal({ day, gate }: BookId): Call {
    return this.#to(
      "exchange",
      exchange.encodeFunctionData("seal", [day, gateNumber(gate)]),
      "clearing",
    );
  }

  /**
   * One call for each page.
   *
   * @param outcomes Sellers' signatures, by order id: one for each page that the order is on.
   */
  clear(
    { tariff, books }: DayRecord,
    { header, pages, outcomes }: PagedClearing & { outcomes: ReadonlyMap<number, string[]> },
    endorsements: Endorsement[],
  ): Call[] {
    const clearing = { ...withPrices(header), gate: gateNumber(header.gate) };
    const signatures = new Map([...outcomes].map(([id, each]) => [id, each.values()]));
    const members = books[header.gate].orders.map(({ member }) => member);
    const footprint = clearingFootprint(header, members, pages.length);
    return pages.map(({ headBefore, orders }, index) => {
      const page = {
        headBefore,
        orders: orders.map((order) => ({
          ...order,
          signature: signatures.get(order.id)?.next().value ?? "0x",
        })),
        importMicros: [...tariff.importMicros],
        exportMicros: [...tariff.exportMicros],
      };
      const data = encodeLarge.exchange("clear", [clearing, index === 0 ? endorsements : [], page]);
      return this.#withFootprint(this.#to("exchange", data, "clearing"), footprint);
    });
  }

  /** Posts the book's trades that are not posted yet, and releases what its orders have locked. */
  deliver({ day, gate, orders, ordersDelivered }: BookRecord): Call[] {
    const data = exchange.encodeFunctionData("deliver", [
      day,
      gateNumber(gate),
      ORDERS_PER_DELIVERY,
    ]);
    const length = Math.ceil((orders.length - ordersDelivered) / ORDERS_PER_DELIVERY);
    return Array.from({ length }, () => this.#to("exchange", data, "settlement"));
  }

  /** Proves what a member sold, which bounds what an unmetered line may bill them. */
  noteSales({ day, books }: DayRecord, member: MemberNumber): Call[] {
    return Object.values(books).flatMap(({ gate, clearing }) =>
      (isComplete(clearing) ? clearing!.sales : [])
        .filter(({ sellers }) => sellers.includes(member))
        .map(({ page, packed }) => {
          const data = exchange.encodeFunctionData("noteSales", [
            day,
            gateNumber(gate),
            page,
            packed,
            member,
          ]);
          return this.#to("exchange", data, "settlement");
        }),
    );
  }

  /** One call for each page. */
  settle(
    record: DayRecord,
    { header, pages }: PagedSettlement<SignedLine>,
    endorsements: Endorsement[],
  ): Call[] {
    const posted = paginateLines([...record.posted.values()], record, this.#deployment.pageSize);
    return pages.map((lines, index) => {
      const page = { ...packSignedLines(lines), postedLines: packLines(posted[index] ?? []) };
      const data = encodeLarge.ledger("settle", [header, index === 0 ? endorsements : [], page]);
      return this.#to("ledger", data, "settlement");
    });
  }

  deposit(member: MemberNumber, micros: Micros): Call {
    return this.#to("ledger", ledger.encodeFunctionData("deposit", [member, micros]));
  }

  /** Zero takes the notice back. */
  requestWithdrawal(micros: Micros): Call {
    return this.#to("ledger", ledger.encodeFunctionData("requestWithdrawal", [micros]));
  }

  withdraw(to: string): Call {
    return this.#to("ledger", ledger.encodeFunctionData("withdraw", [to]));
  }

  fundReserve(micros: Micros): Call {
    return this.#to("ledger", ledger.encodeFunctionData("fundReserve", [micros]));
  }

  collect(to: string, micros: Micros): Call {
    return this.#to("ledger", ledger.encodeFunctionData("collect", [to, micros]));
  }

  /** Lets the ledger take this many of the token's own units. */
  approve(units: bigint): Call {
    return this.#to("token", token.encodeFunctionData("approve", [this.#deployment.ledger, units]));
  }

  /** Only the test token takes this. */
  mint(to: string, units: bigint): Call {
    return this.#to("token", token.encodeFunctionData("mint", [to, units]));
  }

  #withFootprint(call: Call, footprint: Footprint): Call {
    return this.#deployment.version === 2 ? { ...call, footprint } : call;
  }

  /** For a function that version 1 lacks. */
  #safeguarded(contract: keyof Contracts, data: string): Call {
    requireSafeguards(this.#deployment);
    return this.#to(contract, data);
  }

  #to(contract: keyof Contracts, data: string, purpose?: Call["purpose"]): Call {
    return { to: this.#deployment[contract], data, purpose, explain: asReverted };
  }
}
