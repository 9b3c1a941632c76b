import type { DemandLines, Exchange, Points, Sensitivities, SlotTerms } from "./game.ts";
import { PairwiseExchange } from "./pairwise-exchange.ts";
import { UniformExchange } from "./uniform-exchange.ts";

/** The exchanges of all slots. Each list is by slot and then by member, as a trail's are. */
export class Exchanges {
  readonly members: number;
  readonly intercept: Float64Array;
  readonly stiffness: Float64Array;
  /** Where each line is in the last balance. */
  readonly quoted: Points;
  /** False if a slot gave up on the last balance. */
  isBalanced = false;
  /** For each slot, its exchange and its part of the quoted prices. */
  readonly slots: { exchange: Exchange; prices: Float64Array }[];

  /** Sets the quoted prices to the opening ones. */
  constructor(terms: readonly SlotTerms[], stiffness: Float64Array, quoted: Points) {
    const members = stiffness.length / terms.length;
    this.members = members;
    this.intercept = new Float64Array(stiffness.length);
    this.stiffness = stiffness;
    this.quoted = quoted;
    this.slots = terms.map((slot, index) => {
      const own = (list: Float64Array): Float64Array =>
        list.subarray(index * members, (index + 1) * members);
      const opening = Math.max(slot.feedIn, (slot.feedIn + slot.gridBase - slot.fee) / 2);
      const lines = { intercept: own(this.intercept), stiffness: own(stiffness) };
      return {
        exchange: openExchange(slot, lines, opening),
        prices: own(quoted.value).fill(opening),
      };
    });
  }

  get hasSensitivities(): boolean {
    return this.slots.every(({ exchange }) => exchange.writeSensitivity !== undefined);
  }

  /** Balances each slot by itself. */
  balance(): void {
    this.isBalanced = true;
    for (const { exchange, prices } of this.slots) {
      if (!exchange.balance(prices)) this.isBalanced = false;
    }
    placeAnchors(this.quoted, this.intercept, this.stiffness);
  }

  writeSensitivity(place: number, to: Sensitivities, at: number): void {
    const { exchange } = this.slots[Math.floor(place / this.members)]!;
    exchange.writeSensitivity!(place % this.members, to, at);
  }
}

/** Finds the net energy on each line at the value that the exchange gave it. */
function placeAnchors(
  { net, value }: Points,
  intercept: Float64Array,
  stiffness: Float64Array,
): void {
  for (let at = 0; at < intercept.length; at++) {
    net[at] = (intercept[at]! - value[at]!) / stiffness[at]!;
  }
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
