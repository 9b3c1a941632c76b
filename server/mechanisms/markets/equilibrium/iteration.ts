/**
 * The platform's side of the price rounds: the alternating direction method of multipliers (ADMM).
 * The stiffness is ADMM's penalty, and each member has one for each slot. In a round
 *
 * 1. each member answers their quote with a net energy. That shows what a further kWh is worth to
 *    them: marginal value = price + stiffness·(net − anchor);
 * 2. the platform adapts each stiffness (stiffness.ts), and draws a demand line that falls by that
 *    much per kWh (acceleration.ts). Lines of slots that a battery joins move together (ties.ts);
 * 3. it balances all lines exactly against the grid, the losses and the fee. Each member's point on
 *    their line in that balance is their next anchor and price.
 *
 * The rounds end when those points equal the members' answers and marginal values. Every answer is
 * then the member's best choice at prices that clear the market, however the lines were drawn.
 */
import { sum } from "../../../core/units.ts";
import { Acceleration } from "./acceleration.ts";
import { Exchanges } from "./exchanges.ts";
import { priceLevelOf } from "./game.ts";
import type { Quote, Series, SlotPart, SlotTerms } from "./game.ts";
import {
  adaptStiffness,
  brake,
  listsOf,
  markTrail,
  nextAdaptation,
  startTrail,
} from "./stiffness.ts";
import type { Trail } from "./stiffness.ts";
import { balanceWithTies } from "./tied-balance.ts";
import { adaptGive, findTies } from "./ties.ts";
import type { Tie } from "./ties.ts";

/** In kWh. Above 1 kWh it is relative. */
const ENERGY_TOLERANCE = 1e-6;
/** Relative to the price level, or to the price itself where that is higher. */
const PRICE_TOLERANCE = 2e-7;

/** Before these rounds the answers are too rough to accelerate. After them, plain ADMM is safer. */
const ACCELERATED = { from: 5, to: 100 };
/** Likewise for ties. */
const TIED = { from: 3, to: 45 };

export class PriceIteration {
  readonly #members: number;
  readonly #trail: Trail;
  readonly #exchanges: Exchanges;
  /** The net energy at the point through which each line was drawn. */
  readonly #through: Float64Array;
  readonly #acceleration = new Acceleration();
  #rounds = 0;
  #nextAdaptation = 1;
  #pricesSettled = false;

  constructor(terms: readonly SlotTerms[], members: number) {
    this.#members = members;
    this.#trail = startTrail(terms.length * members, priceLevelOf(terms));
    this.#exchanges = new Exchanges(terms, this.#trail.stiffness, this.#trail.quoted);
    this.#through = new Float64Array(terms.length * members);
  }

  /** As plain JSON, to be sent. */
  quote(member: number): Record<keyof Quote, number[]> {
    const series = (): number[] => new Array<number>(this.#exchanges.slots.length);
    const quote = { price: series(), anchor: series(), stiffness: series() };
    this.writeQuote(member, quote);
    return quote;
  }

  /** Overwrites an earlier quote, so that a solver in one process need not allocate new lists. */
  writeQuote(member: number, quote: Record<keyof Quote, number[] | Float64Array>): void {
    const { quoted, stiffness } = this.#trail;
    for (let slot = 0, at = member; at < stiffness.length; slot++, at += this.#members) {
      quote.price[slot] = quoted.value[at]!;
      quote.anchor[slot] = quoted.net[at]!;
      quote.stiffness[slot] = stiffness[at]!;
    }
  }

  /** Takes every member's answer to their quote. True if those answers are an equilibrium. */
  advance(answers: readonly Series[]): boolean {
    const trail = this.#trail;
    const { answered, quoted, priceLevel } = trail;
    const round = ++this.#rounds;
    answers.forEach((answer, member) => this.#takeAnswer(member, answer));

    const ties = !this.#pricesSettled && round >= this.#nextAdaptation ? this.#adapt(round) : [];
    if (this.#pricesSettled || round < ACCELERATED.from || round > ACCELERATED.to) {
      this.#acceleration.forget();
    }
    this.#acceleration.drawLines(trail, this.#exchanges.intercept, this.#through);
    if (ties.length > 0) balanceWithTies(this.#exchanges, ties, this.#through);
    else this.#exchanges.balance();

    this.#pricesSettled =
      this.#exchanges.isBalanced &&
      areNear(answered.value, quoted.value, PRICE_TOLERANCE, priceLevel);
    if (!this.#pricesSettled) return false;
    if (areNear(answered.net, quoted.net, ENERGY_TOLERANCE, 1)) return true;
    brake(trail);
    return false;
  }

  /** Goes on with only some of the members, whose quotes stay as they are. */
  narrowedTo(members: readonly number[], terms: readonly SlotTerms[]): PriceIteration {
    const narrowed = new PriceIteration(terms, members.length);
    const kept = terms.flatMap((_, slot) => members.map((member) => slot * this.#members + member));
    const lists = listsOf(narrowed.#trail);
    listsOf(this.#trail).forEach((from, index) => lists[index]!.set(kept.map((at) => from[at]!)));
    narrowed.#rounds = this.#rounds;
    narrowed.#nextAdaptation = this.#nextAdaptation;
    return narrowed;
  }

  /** The plan after the last round, by member and then by slot. */
  parts(): SlotPart[][] {
    const parts = Array.from({ length: this.#members }, (): SlotPart[] => []);
    for (const [slot, { exchange, prices }] of this.#exchanges.slots.entries()) {
      const allotments = exchange.allot();
      const gridLoad = sum(allotments.map(({ grid }) => grid));
      allotments.forEach(({ grid, exported, sold, received, sellPrice, buyPrice }, member) => {
        const net = this.#trail.answered.net[slot * this.#members + member]!;
        const value = prices[member]!;
        const part = { net, value, gridLoad, grid, exported, sold, received, sellPrice, buyPrice };
        parts[member]!.push(part);
      });
    }
    return parts;
  }

  /** Fits the lines' slopes to the last round, and gives the ties whose lines are to move together. */
  #adapt(round: number): Tie[] {
    const trail = this.#trail;
    const mayTie = round >= TIED.from && round <= TIED.to && this.#exchanges.hasSensitivities;
    trail.tied.fill(0);
    const ties = mayTie ? findTies(trail, this.#members) : [];
    if (round > 1) adaptStiffness(trail);
    for (const tie of ties) adaptGive(trail, tie);
    markTrail(trail);
    this.#nextAdaptation = nextAdaptation(round);
    return ties.filter(({ give }) => give < Infinity);
  }

  #takeAnswer(member: number, answer: Series): void {
    const { answered, quoted, stiffness, responsive } = this.#trail;
    for (let slot = 0, at = member; at < stiffness.length; slot++, at += this.#members) {
      const net = answer[slot]!;
      if (Math.abs(net - answered.net[at]!) > 1e-12 && this.#rounds > 1) responsive[at] = 1;
      answered.net[at] = net;
      answered.value[at] = quoted.value[at]! + stiffness[at]! * (net - quoted.net[at]!);
    }
  }
}

/** The member's marginal value in each slot, as their answer to a quote shows it. */
export function marginalValues({ price, anchor, stiffness }: Quote, net: Series): number[] {
  const marginals: number[] = [];
  for (let slot = 0; slot < net.length; slot++) {
    marginals.push(price[slot]! + stiffness[slot]! * (net[slot]! - anchor[slot]!));
  }
  return marginals;
}

function areNear(a: Float64Array, b: Float64Array, tolerance: number, scale: number): boolean {
  for (let at = 0; at < b.length; at++) {
    if (!(Math.abs(a[at]! - b[at]!) <= tolerance * Math.max(scale, Math.abs(b[at]!)))) return false;
  }
  return true;
}
