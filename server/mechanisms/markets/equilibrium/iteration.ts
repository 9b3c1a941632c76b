/**
 * The platform's side of the price iteration: the alternating direction method of multipliers
 * (ADMM). The stiffness is ADMM's penalty, and each member has one for each slot. In a round
 *
 * 1. each member answers their quote with a net energy. That shows their marginal value there:
 *    marginal = price + stiffness·(net − anchor);
 * 2. the platform draws a demand line through (net, price), falling by the stiffness per kWh, and
 *    balances all lines exactly against the grid, the losses and the fee;
 * 3. each member's point on their line in that balance is their next anchor and price.
 *
 * Once those points are the members' own (net, marginal), every answer is a best response to prices
 * that clear the market.
 */
import { sum } from "../../../core/units.ts";
import { priceLevelOf } from "./game.ts";
import type { DemandLines, Exchange, Quote, Series, SlotPart, SlotTerms } from "./game.ts";
import { PairwiseExchange } from "./pairwise-exchange.ts";
import { adaptStiffness, brake, markTrail, nextAdaptation } from "./stiffness.ts";
import type { Points, Trail } from "./stiffness.ts";
import { UniformExchange } from "./uniform-exchange.ts";

/** In kWh. Above 1 kWh it is relative. */
const ENERGY_TOLERANCE = 1e-6;
/** Relative to the price level, or to the price itself where that is higher. */
const PRICE_TOLERANCE = 2e-7;

/**
 * How far a line is carried from the anchor toward the answer, for a member who responds to prices.
 * Overshooting a little saves rounds. At 2, fixed loads and batteries would swing for ever.
 */
const RELAXATION = 1.3;

interface Slot extends DemandLines, Trail {
  exchange: Exchange;
}

export class PriceIteration {
  readonly #slots: Slot[];
  readonly #members: number;
  readonly #priceLevel: number;
  #rounds = 0;
  #nextAdaptation = 1;

  constructor(terms: readonly SlotTerms[], members: number) {
    const series = (fill = 0): Float64Array => new Float64Array(members).fill(fill);
    const points = (value = 0): Points => ({ net: series(), value: series(value) });
    this.#members = members;
    this.#priceLevel = priceLevelOf(terms);
    this.#slots = terms.map((slot) => {
      const opening = Math.max(slot.feedIn, (slot.feedIn + slot.gridBase - slot.fee) / 2);
      const lines = { intercept: series(), stiffness: series(this.#priceLevel) };
      return {
        ...lines,
        exchange: openExchange(slot, lines, opening),
        answered: points(),
        balanced: points(opening),
        earlier: { answered: points(), balanced: points() },
        responsive: new Uint8Array(members),
      };
    });
  }

  /** As plain JSON, to be sent. */
  quote(member: number): Record<keyof Quote, number[]> {
    const series = (): number[] => new Array<number>(this.#slots.length);
    const quote = { price: series(), anchor: series(), stiffness: series() };
    this.writeQuote(member, quote);
    return quote;
  }

  /** Overwrites an earlier quote, which spares a solver in one process three new lists. */
  writeQuote(member: number, quote: Record<keyof Quote, number[] | Float64Array>): void {
    for (let index = 0; index < this.#slots.length; index++) {
      const { balanced, stiffness } = this.#slots[index]!;
      quote.price[index] = balanced.value[member]!;
      quote.anchor[index] = balanced.net[member]!;
      quote.stiffness[index] = stiffness[member]!;
    }
  }

  /** Takes every member's answer to their quote. True if those answers are an equilibrium. */
  advance(answers: readonly Series[]): boolean {
    this.#rounds += 1;
    let [pricesSettled, energySettled] = [true, true];
    for (const [index, slot] of this.#slots.entries()) {
      const { answered, balanced } = slot;
      this.#drawLines(slot, index, answers);
      if (!balanceLines(slot)) pricesSettled = false;
      pricesSettled &&= areNear(answered.value, balanced.value, PRICE_TOLERANCE, this.#priceLevel);
      energySettled &&= areNear(answered.net, balanced.net, ENERGY_TOLERANCE, 1);
    }
    if (pricesSettled) {
      for (const slot of this.#slots) brake(slot, this.#priceLevel);
    } else if (this.#rounds >= this.#nextAdaptation) {
      for (const slot of this.#slots) {
        if (this.#rounds > 1) adaptStiffness(slot, this.#priceLevel);
        markTrail(slot);
      }
      this.#nextAdaptation = nextAdaptation(this.#rounds);
    }
    return pricesSettled && energySettled;
  }

  /** Goes on with only some of the members, whose quotes stay as they are. */
  narrowedTo(members: readonly number[], terms: readonly SlotTerms[]): PriceIteration {
    const narrowed = new PriceIteration(terms, members.length);
    const copy = <T extends Float64Array | Uint8Array>(from: T, to: T): void => {
      to.set(members.map((member) => from[member]!));
    };
    for (const [index, from] of this.#slots.entries()) {
      const to = narrowed.#slots[index]!;
      copy(from.stiffness, to.stiffness);
      copy(from.responsive, to.responsive);
      pointsOf(from).forEach((series, at) => copy(series, pointsOf(to)[at]!));
    }
    narrowed.#rounds = this.#rounds;
    narrowed.#nextAdaptation = this.#nextAdaptation;
    return narrowed;
  }

  /** The plan after the last round, by member and then by slot. */
  parts(): SlotPart[][] {
    const parts = Array.from({ length: this.#members }, (): SlotPart[] => []);
    for (const { exchange, answered, balanced } of this.#slots) {
      const allotments = exchange.allot();
      const gridLoad = sum(allotments.map(({ grid }) => grid));
      allotments.forEach(({ grid, exported, sold, received, sellPrice, buyPrice }, member) => {
        const net = answered.net[member]!;
        const value = balanced.value[member]!;
        const part = { net, value, gridLoad, grid, exported, sold, received, sellPrice, buyPrice };
        parts[member]!.push(part);
      });
    }
    return parts;
  }

  #drawLines(slot: Slot, index: number, answers: readonly Series[]): void {
    const { intercept, stiffness, responsive, answered, balanced } = slot;
    for (let member = 0; member < answers.length; member++) {
      const net = answers[member]![index]!;
      const price = balanced.value[member]!;
      const anchor = balanced.net[member]!;
      if (this.#rounds > 1 && Math.abs(net - answered.net[member]!) > 1e-12) responsive[member] = 1;
      answered.net[member] = net;
      answered.value[member] = price + stiffness[member]! * (net - anchor);
      const through = responsive[member] ? anchor + RELAXATION * (net - anchor) : net;
      intercept[member] = price + stiffness[member]! * through;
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

function pointsOf({ answered, balanced, earlier }: Trail): Float64Array[] {
  const points = [answered, balanced, earlier.answered, earlier.balanced];
  return points.flatMap(({ net, value }) => [net, value]);
}

/** Finds each member's point on their line. False if the exchange gave up. */
function balanceLines({ exchange, intercept, stiffness, balanced }: Slot): boolean {
  const found = exchange.balance(balanced.value);
  for (let member = 0; member < intercept.length; member++) {
    balanced.net[member] = (intercept[member]! - balanced.value[member]!) / stiffness[member]!;
  }
  return found;
}

function areNear(a: Float64Array, b: Float64Array, tolerance: number, scale: number): boolean {
  for (let at = 0; at < b.length; at++) {
    if (!(Math.abs(a[at]! - b[at]!) <= tolerance * Math.max(scale, Math.abs(b[at]!)))) return false;
  }
  return true;
}

function openExchange(terms: SlotTerms, lines: DemandLines, opening: number): Exchange {
  const { peerEfficiency } = terms;
  if (typeof peerEfficiency === "number") {
    return new UniformExchange({ ...terms, peerEfficiency }, lines, opening);
  }
  return peerEfficiency.length < 2
    ? new UniformExchange({ ...terms, peerEfficiency: 1 }, lines, opening)
    : new PairwiseExchange({ ...terms, peerEfficiency }, lines, opening);
}
