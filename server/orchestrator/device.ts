import { setImmediate } from "node:timers/promises";
import type { CommunityClient } from "../client/client.ts";
import { statementOf, voidingOf } from "../client/decisions.ts";
import type { Decision } from "../client/decisions.ts";
import type { BookId } from "../client/gates.ts";
import { clearingDeadline } from "../client/gates.ts";
import type { Message } from "../client/messages.ts";
import { fillsByOrder, sameFills, withOwnFills } from "../client/orders.ts";
import type { DayRecord, SettlementRecord } from "../client/records.ts";
import { replacedBy } from "../client/records.ts";
import { MAX_REVISION_STEP } from "../client/safeguards.ts";
import { billingTariff, salesTestFor } from "../client/trades.ts";
import { voidedLine } from "../client/undelivered.ts";
import { endOf, formatDay } from "../core/calendar.ts";
import type { Day, Instant } from "../core/calendar.ts";
import { inputsOn, isMemberOn } from "../core/community.ts";
import { digestOf } from "../disk/cache.ts";
import type { AuctionEngine } from "../mechanisms/markets/auction/engine.ts";
import { runTurn } from "../mechanisms/markets/auction/turns.ts";
import type { Leg, MemberNumber } from "../mechanisms/markets/market.ts";
import type { Key } from "../network/keys/key.ts";
import { attestationFor } from "./attestation.ts";
import type { DayAttestation } from "./attestation.ts";
import { refuseHighPrices, refuseInflatedLoad } from "./bounds.ts";
import type { FileBounds } from "./bounds.ts";
import type { Checker } from "./checker.ts";
import type { Household } from "./household.ts";
import { claim, Refusal, RevisionUsed } from "./orchestrator.ts";
import type {
  Attestation,
  AuctionCall,
  ClearingProposal,
  DayRevision,
  Orchestrator,
  SettlementProposal,
  SigningLog,
} from "./orchestrator.ts";
import { Trader } from "./trader.ts";

interface DeviceParts {
  member: MemberNumber;
  key: Key;
  household: Household;
  /** The device's own reading of the chain. It takes nothing that is there from the oracle. */
  client: CommunityClient;
  now(): Promise<Instant>;
  checker: Checker;
  engine: AuctionEngine;
  log: SigningLog;
  fileBounds?: FileBounds | undefined;
}

/** The orchestrator itself: one member's key and data, and the rules by which it signs. */
export class Device implements Orchestrator {
  readonly #parts: DeviceParts;
  readonly #trader: Trader;
  /** Each settled day's last review. It is repeated only if the day or its readings change. */
  readonly #reviewed = new Map<Day, { inputs: string; commitment: string | undefined }>();

  constructor(parts: DeviceParts) {
    this.#parts = parts;
    this.#trader = new Trader(parts.member, parts.client, parts.household);
  }

  async attest(call: DayRevision): Promise<Attestation | null> {
    const { client } = this.#parts;
    const record = (await client.sync()).day(call.day);
    await this.#requireOver(call);
    const attestation = this.#attestationFor(record);
    if (!attestation) return null;
    const { readings, attested, isPosted } = attestation;
    if (isPosted) return { readings, signature: null };
    refuseHighPrices(this.#parts, billingTariff(record), record.rules);
    this.#requireNext(record, call);
    const replaces = replacedBy(record, call.revision);
    const message = client.messages.attestation({ ...call, replaces }, attested);
    return { readings, signature: this.#signOnce("attestation", call, message) };
  }

  /**
   * The days that were settled without this device's latest readings, with its commitment to each.
   */
  async daysToCorrect(): Promise<Map<Day, string>> {
    const { member, client, household } = this.#parts;
    const { days } = await client.sync();
    const due = new Map<Day, string>();
    for (const { day, latest } of days.summaries().filter(({ settled }) => settled)) {
      const { netWh } = household.member.readingsOn(day);
      if (netWh.every((net) => net === null)) continue;
      const inputs = digestOf([
        latest,
        client.history.member(member).capacityWatts,
        household.member.capacityKw,
        isMemberOn(household.member, day),
        inputsOn(household.member, day),
      ]);
      if (this.#reviewed.get(day)?.inputs !== inputs) {
        const attestation = this.#attestationFor(days.get(day)!);
        const commitment = attestation?.isPosted ? undefined : attestation?.attested.commitment;
        this.#reviewed.set(day, { inputs, commitment });
        // Lets calls be answered, and the day's record be freed.
        await setImmediate();
      }
      const { commitment } = this.#reviewed.get(day)!;
      if (commitment) due.set(day, commitment);
    }
    return due;
  }

  joinNegotiation(book: BookId): Promise<boolean> {
    return this.#trader.join(book);
  }

  async answer(call: BookId & { question: unknown }): Promise<unknown> {
    return this.#trader.answer(call, call.question);
  }

  async order({
    day,
    gate,
    part,
  }: BookId & { part?: unknown }): Promise<{ legs: Leg[]; signature: string } | null> {
    const { member, key, client } = this.#parts;
    const legs = await this.#trader.legsFor({ day, gate }, part);
    if (legs.length === 0) return null;
    refuseHighPrices(this.#parts, client.history.day(day).tariff);
    // The exchange takes only one order from an orchestrator at each gate, so this needs no log.
    const message = client.messages.order({ member, day, gate, nonce: 0, legs });
    return { legs, signature: key.sign(message.digest) };
  }

  async runAuctions(call: AuctionCall): Promise<{ order: number; signature: string }[]> {
    const { member, checker, engine, client } = this.#parts;
    const { seed, turns, fills, firmParts } = await checker.auctions(call);
    const turn = turns.get(member);
    if (!turn) return [];
    const ownFills = fillsByOrder(await runTurn(turn, engine));
    const { orders } = client.history.book(call);
    return [...new Set(turn.offers.map(({ offer }) => offer))].flatMap((order) => {
      const sold = fills.get(order)!.filter(salesTestFor(orders[order]!));
      if (!sameFills(sold, ownFills.get(order))) {
        throw new Refusal("its engine does not agree with a replay of the book");
      }
      return firmParts.get(order)!.map((replayed, index) => {
        const part = withOwnFills(replayed, ownFills.get(order)!);
        const message = client.messages.outcome({ ...call, seed, order, fills: part });
        const kind = `${call.gate} outcome of order ${order}${index > 0 ? `, part ${index + 1}` : ""}`;
        return { order, signature: this.#signOnce(kind, call, message) };
      });
    });
  }

  async endorseClearing(proposal: ClearingProposal): Promise<string> {
    const { member, checker, household, client } = this.#parts;
    const { header, circumstances } = await checker.clearing(proposal);
    const record = client.history.day(proposal.day);
    // The chain's own time, which is not the wall's while history is replayed.
    if (client.head!.timestamp >= clearingDeadline(proposal.gate, record.tariff)) {
      throw new Refusal("it is too late to clear that book");
    }
    refuseInflatedLoad(this.#parts, record, header, this.#trader.agreedGridLoad(proposal.day));
    const stated = circumstances.participants.find((each) => each.member === member)?.location;
    const { location } = household.member;
    if (stated && location && (stated.x !== location.x || stated.y !== location.y)) {
      throw new Refusal("the evidence puts its member in the wrong place");
    }
    return this.#signOnce(`${proposal.gate} clearing`, proposal, client.messages.clearing(header));
  }

  async endorseSettlement(proposal: SettlementProposal): Promise<string> {
    const { member, checker, log, client } = this.#parts;
    const { header, members, voided } = await checker.settlement(proposal);
    await this.#requireOver(proposal);
    const record = client.history.day(proposal.day);
    refuseHighPrices(this.#parts, billingTariff(record), record.rules);
    for (const line of voided) this.#requireAgreed(voidingOf(proposal.day, line));
    const isLeftOut = !members.has(member) && !voidedLine(record, member);
    if (isLeftOut && log.get(this.#subject("attestation", proposal))) {
      throw new Refusal("its member's readings were signed, and are left out");
    }
    this.#requireNext(record, proposal);
    return this.#signOnce("settlement", proposal, client.messages.settlement(header));
  }

  /** The contracts take each decision once, and only from the operator, so this needs no log. */
  async endorseDecision(decision: Decision): Promise<string> {
    const { key, client } = this.#parts;
    this.#requireAgreed(statementOf(decision));
    if (decision.kind === "tariff") refuseHighPrices(this.#parts, decision.tariff, decision.rules);
    return key.sign(client.messages.decision(decision).digest);
  }

  #requireAgreed(statement: string): void {
    if (this.#parts.household.agreed.has(statement)) return;
    throw new Refusal(`its file does not have this under \`agree\`: ${statement}`);
  }

  /**
   * Signs only rising revisions. Otherwise the oracle could hold back a signed result with a high
   * revision, and send it later to undo a correction. Each rise is small, so that an honest oracle
   * can find the next free revision.
   */
  #requireNext({ day, settlements }: DayRecord, { revision }: DayRevision): void {
    const subjectOf = this.#subjectsOn(day);
    const hasSigned = (each: number): boolean =>
      ["attestation", "settlement"].some((kind) => this.#parts.log.get(subjectOf(kind, each)));
    let highest = settlements.at(-1)?.header.revision ?? 0;
    for (let each = highest + 1; each <= highest + MAX_REVISION_STEP; each++) {
      if (hasSigned(each)) highest = each;
    }
    if (revision < highest) throw new RevisionUsed(`it has signed revision ${highest} already`);
    if (revision > highest + MAX_REVISION_STEP) {
      throw new Refusal(`revision ${revision} is too far ahead of ${highest}`);
    }
  }

  #attestationFor(record: DayRecord): DayAttestation | undefined {
    const { log } = this.#parts;
    const wasOwn = ({ header }: SettlementRecord): boolean =>
      log.get(this.#subject("attestation", header)) !== undefined;
    const isInherited = log.isComplete === true && !record.settlements.some(wasOwn);
    return attestationFor(record, this.#parts, isInherited);
  }

  /** Until a day is over, its trades and prices may still change. */
  async #requireOver({ day }: DayRevision): Promise<void> {
    const { tariff } = this.#parts.client.history.day(day);
    if ((await this.#parts.now()) < endOf(tariff)) {
      throw new Refusal(`${formatDay(day)} is not over`);
    }
  }

  #subject(kind: string, { day, revision }: DayRevision): string {
    return this.#subjectsOn(day)(kind, revision);
  }

  #subjectsOn(day: Day): (kind: string, revision: number) => string {
    const { address, chainId } = this.#parts.client.deployment;
    const [date, place] = [formatDay(day), `${address} on chain ${chainId}`];
    return (kind, revision) => `${kind} for ${date}, revision ${revision}, at ${place}`;
  }

  #signOnce(kind: string, result: DayRevision, { digest }: Message): string {
    claim(this.#parts.log, this.#subject(kind, result), digest);
    return this.#parts.key.sign(digest);
  }
}
