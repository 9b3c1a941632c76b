/**
 * The exchange game of Ghosh, Aggarwal and Wan, in kWh and currency. In each slot a member balances
 *
 *   load + deferred + charge + sold + exported
 *     = generation + discharge + peerEfficiency·bought + gridEfficiency·grid
 *
 * for the payoff
 *
 *   beta·load − zeta·load² + price·sold − (price + fee)·bought + feedIn·exported
 *     − grid·(gridBase + gridSlope·Σ grid).
 *
 * A `Prosumer` is the private half of that, and `SlotTerms` the public half. They meet in one
 * number per slot, the member's net energy: load + deferred + charge − discharge − generation.
 */

/** The work of balancing a slot with pairwise efficiencies grows with the cube of its members. */
export const MAX_PAIRWISE_MEMBERS = 200;

/** For a tariff whose base prices are zero or tiny, because its slope sets the price. */
const LOWEST_PRICE_LEVEL = 0.3;

export type Series = ArrayLike<number>;

/** A battery that ends the day at the level where it began. */
export interface Storage {
  capacity: number;
  initial: number;
  /** The most charged, and the most discharged. */
  maxPerSlot: number;
  chargeEfficiency: number;
  dischargeEfficiency: number;
}

export interface Deferrable {
  energy: number;
  /** Zero outside its window. */
  maxPerSlot: Series;
}

export interface Prosumer {
  beta: Series;
  zeta: Series;
  minLoad: Series;
  maxLoad: Series;
  generation: Series;
  battery?: Storage | undefined;
  deferrable?: Deferrable | undefined;
}

/** The share of a kWh that arrives, by buyer and then by seller. */
export type PairwiseEfficiency = readonly Series[];

export interface SlotTerms<Losses = number | PairwiseEfficiency> {
  gridBase: number;
  /** What each kWh of the community's grid load adds to the grid's price. */
  gridSlope: number;
  /** What a member expects their own next kWh to add to that price. In the game, `gridSlope`. */
  ownSlope: number;
  feedIn: number;
  fee: number;
  gridEfficiency: number;
  peerEfficiency: Losses;
}

export interface Game {
  slots: readonly SlotTerms[];
  members: readonly Prosumer[];
}

/** What the platform asks of a member: their net energy at price + stiffness·(net − anchor). */
export interface Quote {
  price: Series;
  anchor: Series;
  stiffness: Series;
}

/** Where one member's net energy comes from in one slot, and at what prices. */
export interface Allotment {
  grid: number;
  exported: number;
  sold: number;
  /** From peers, after losses. */
  received: number;
  sellPrice: number;
  /** Per kWh received from the cheapest seller, with losses and the fee. */
  buyPrice: number;
}

/** One member's part of a plan, in one slot. */
export interface SlotPart extends Allotment {
  /** The member's last answer. */
  net: number;
  /** What the platform found a kWh to be worth at the member's home. */
  value: number;
  /** The whole community's. */
  gridLoad: number;
}

/** Points on demand curves: net energies, and what a kWh is worth at each. */
export interface Points {
  net: Float64Array;
  value: Float64Array;
}

/** The demand curves that the platform assumes in a slot: net = (intercept − value) / stiffness. */
export interface DemandLines {
  intercept: Float64Array;
  stiffness: Float64Array;
}

/**
 * How a slot's balance moves with its lines. If each line j rises by δⱼ, the net energy on line m
 * rises by giveₘ·δₘ − pullsₘ·Σ pullsⱼ·δⱼ. A line has two pulls, as a slot has two prices.
 */
export interface Sensitivities {
  give: Float64Array;
  pulls: Float64Array;
}

/** The platform's side of one slot. It starts each balancing from where the last one ended. */
export interface Exchange {
  /** Writes what a kWh is worth at each home once the lines balance. False if it gave up. */
  balance(values: Float64Array): boolean;
  /** The flows and prices behind the last balancing, by member. */
  allot(): Allotment[];
  /** At the last balancing. An exchange with more than two prices cannot say. */
  writeSensitivity?(member: number, to: Sensitivities, at: number): void;
}

/**
 * The least a kWh can be worth. That is the feed-in price, unless it is so far below zero that
 * passing energy back and forth until it is lost costs less.
 */
export function floorPrice({ feedIn, fee, peerEfficiency }: SlotTerms): number {
  const worst = worstEfficiency(peerEfficiency);
  return worst < 1 ? Math.max(feedIn, 0 - fee / (1 - worst)) : feedIn;
}

/** The most a kWh can be worth. On a slope there is no such limit. */
export function ceilingPrice({ gridBase, ownSlope, gridEfficiency }: SlotTerms): number {
  return ownSlope > 0 ? Infinity : gridBase / gridEfficiency;
}

/** The size of a day's prices. Steps and tolerances follow it, so that any currency will do. */
export function priceLevelOf(slots: readonly SlotTerms[]): number {
  const prices = slots.flatMap(({ gridBase, feedIn }) => [gridBase, feedIn]);
  return Math.max(LOWEST_PRICE_LEVEL, ...prices.map(Math.abs));
}

function worstEfficiency(efficiency: number | PairwiseEfficiency): number {
  if (typeof efficiency === "number") return efficiency;
  let worst = 1;
  efficiency.forEach((row, buyer) => {
    for (let seller = 0; seller < row.length; seller++) {
      if (seller !== buyer) worst = Math.min(worst, row[seller]!);
    }
  });
  return worst;
}
