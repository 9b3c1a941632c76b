/**
 * One slot with one peer efficiency, and so one exchange price. At that price and a grid price, a
 * member's value is where their demand line meets what they can get:
 *
 *   value = clamp(value with the grid alone, price, (price + fee) / peerEfficiency).
 *
 * Below the band they sell, and above it they buy. The exchange price is where sales meet
 * purchases, and the grid price is gridBase + gridSlope·(the grid load that it brings about).
 */
import { findCrossing } from "./crossing.ts";
import { ceilingPrice, floorPrice } from "./game.ts";
import type { Allotment, DemandLines, Exchange, Sensitivities, SlotTerms } from "./game.ts";

export class UniformExchange implements Exchange {
  readonly #terms: SlotTerms<number>;
  readonly #lines: DemandLines;
  readonly #values: Float64Array;
  readonly #grid: Float64Array;
  /** What each member still needs after the grid. Negative for a surplus. */
  readonly #needs: Float64Array;
  readonly #floor: number;
  readonly #ceiling: number;
  /** The exchange price at which buyers would as soon use the grid. */
  readonly #parity: number;
  // These start as numbers, because the engine boxes a field that was once undefined.
  #price = NaN;
  #gridPrice = NaN;
  #demand = 0;
  #supply = 0;
  /** By how much the grid load and the excess supply change with each price, without the sign. */
  readonly #slopes = { gridByGridPrice: 0, gridByPrice: 0, supplyByPrice: 0 };

  /** How far both prices move for a kWh, as the factors of a `Sensitivities`. */
  readonly #reactions = { price: 0, gridByPrice: 0, grid: 0 };

  constructor(terms: SlotTerms<number>, lines: DemandLines, opening: number) {
    this.#terms = terms;
    this.#lines = lines;
    this.#values = new Float64Array(lines.intercept.length);
    this.#grid = new Float64Array(lines.intercept.length);
    this.#needs = new Float64Array(lines.intercept.length);
    this.#floor = floorPrice(terms);
    this.#ceiling = ceilingPrice(terms);
    this.#parity = this.#ceiling * terms.peerEfficiency - terms.fee;
    this.#price = opening;
    this.#gridPrice = terms.gridBase;
  }

  balance(values: Float64Array): boolean {
    findCrossing((price) => this.#excessSupplyAt(price), {
      guess: this.#price,
      step: 1e-4,
      slope: () => this.#excessSupplySlope(),
      tolerance: 1e-9,
      min: this.#floor,
      max: Math.max(this.#floor, this.#parity),
    });
    values.set(this.#values);
    this.#noteReactions();
    return true;
  }

  allot(): Allotment[] {
    const { feedIn, fee, gridEfficiency, peerEfficiency } = this.#terms;
    const traded = this.#parity < this.#floor ? 0 : Math.min(this.#demand, this.#supply);
    const sellPrice = this.#price;
    const buyPrice = (sellPrice + fee) / peerEfficiency;
    return Array.from(this.#needs, (need, member) => {
      const grid = this.#grid[member]!;
      const allotment = { grid, exported: 0, sold: 0, received: 0, sellPrice, buyPrice };
      // The long side is rationed pro rata, and turns to the grid for the rest.
      if (need > 0) {
        allotment.received = need * (traded / this.#demand);
        allotment.grid += (need - allotment.received) / gridEfficiency;
      } else if (need < 0) {
        allotment.sold = -need * (traded / this.#supply);
        const rest = -need - allotment.sold;
        const passedAround = this.#floor > feedIn ? rest / (1 - peerEfficiency) : 0;
        allotment.exported = this.#floor > feedIn ? 0 : rest;
        allotment.sold += passedAround;
        allotment.received = passedAround * peerEfficiency;
      }
      return allotment;
    });
  }

  writeSensitivity(member: number, { give, pulls }: Sensitivities, at: number): void {
    const { gridEfficiency, peerEfficiency, ownSlope } = this.#terms;
    const { price, gridByPrice, grid } = this.#reactions;
    const slope = this.#lines.stiffness[member]!;
    const need = this.#needs[member]!;
    if (need !== 0) {
      give[at] = 1 / slope;
      pulls[2 * at] = price / slope / (need > 0 ? peerEfficiency : 1);
    } else if (this.#grid[member]! > 0) {
      const pull = gridEfficiency / (ownSlope + slope * gridEfficiency * gridEfficiency);
      give[at] = gridEfficiency * pull;
      pulls[2 * at] = pull * price * gridByPrice;
      pulls[2 * at + 1] = pull * grid;
    }
  }

  /** The inverse of the two prices' matrix of slopes, as its Cholesky factor. */
  #noteReactions(): void {
    const gridSlope = 1 / this.#terms.gridSlope + this.#slopes.gridByGridPrice;
    const supplySlope = this.#excessSupplySlope();
    const isFree = this.#price > this.#floor && this.#price < this.#parity && supplySlope > 0;
    this.#reactions.price = isFree ? 1 / Math.sqrt(supplySlope) : 0;
    this.#reactions.gridByPrice = this.#slopes.gridByPrice / gridSlope;
    this.#reactions.grid = 1 / Math.sqrt(gridSlope);
  }

  #excessSupplyAt(price: number): number {
    const { gridBase, gridSlope, ownSlope } = this.#terms;
    this.#price = price;
    if (ownSlope === 0) {
      this.#gridLoadAt(gridBase);
    } else {
      const overshoot = (gridPrice: number): number =>
        (gridPrice - gridBase) / gridSlope - this.#gridLoadAt(gridPrice);
      findCrossing(overshoot, {
        guess: this.#gridPrice,
        step: 1e-5,
        slope: () => 1 / gridSlope + this.#slopes.gridByGridPrice,
        tolerance: 1e-10,
        min: gridBase,
      });
    }
    return this.#supply - this.#demand;
  }

  /** A higher price draws more from the grid, whose own price then rises and undoes some of that. */
  #excessSupplySlope(): number {
    const { gridByGridPrice, gridByPrice, supplyByPrice } = this.#slopes;
    return supplyByPrice - gridByPrice ** 2 / (1 / this.#terms.gridSlope + gridByGridPrice);
  }

  #gridLoadAt(gridPrice: number): number {
    const { fee, ownSlope, gridEfficiency, peerEfficiency } = this.#terms;
    const { intercept, stiffness } = this.#lines;
    const low = this.#price;
    const high = Math.min((low + fee) / peerEfficiency, this.#ceiling);
    const sellerGrid = ownSlope > 0 ? Math.max(0, gridEfficiency * low - gridPrice) / ownSlope : 0;
    const buyerGrid = ownSlope > 0 ? Math.max(0, gridEfficiency * high - gridPrice) / ownSlope : 0;

    // Declared one by one, because the engine boxes each sum that starts in a destructured array.
    let gridLoad = 0;
    let demand = 0;
    let supply = 0;
    // How many are on each side, and how much each side gives way when its value moves.
    let buyers = 0;
    let sellers = 0;
    let buyersGive = 0;
    let sellersGive = 0;
    let othersGive = 0;
    for (let member = 0; member < intercept.length; member++) {
      const top = intercept[member]!;
      const slope = stiffness[member]!;
      let value = top;
      let grid = 0;
      let need = 0;
      if (top - high > slope * gridEfficiency * buyerGrid) {
        value = high;
        grid = buyerGrid;
        need = (top - high) / slope - gridEfficiency * grid;
        demand += need;
        buyers += 1;
        buyersGive += 1 / slope;
      } else if (top - low < slope * gridEfficiency * sellerGrid) {
        value = low;
        grid = sellerGrid;
        need = (top - low) / slope - gridEfficiency * grid;
        supply -= need;
        sellers += 1;
        sellersGive += 1 / slope;
      } else if (ownSlope > 0 && gridEfficiency * top > gridPrice) {
        const give = 1 / (ownSlope + slope * gridEfficiency * gridEfficiency);
        grid = (gridEfficiency * top - gridPrice) * give;
        othersGive += give;
        value = top - slope * gridEfficiency * grid;
      }
      this.#values[member] = value;
      this.#grid[member] = grid;
      this.#needs[member] = need;
      gridLoad += grid;
    }
    this.#gridPrice = gridPrice;
    this.#demand = demand / peerEfficiency;
    this.#supply = supply;

    const viaBuyers = buyerGrid > 0 ? buyers / ownSlope : 0;
    const viaSellers = sellerGrid > 0 ? sellers / ownSlope : 0;
    this.#slopes.gridByGridPrice = viaBuyers + viaSellers + othersGive;
    this.#slopes.gridByPrice = gridEfficiency * (viaBuyers / peerEfficiency + viaSellers);
    this.#slopes.supplyByPrice =
      (buyersGive + gridEfficiency ** 2 * viaBuyers) / peerEfficiency ** 2 +
      (sellersGive + gridEfficiency ** 2 * viaSellers);
    return gridLoad;
  }
}
