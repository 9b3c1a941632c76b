import type { Location } from "../../core/community.ts";
import { sum } from "../../core/units.ts";
import type { PriceMicros, Wh } from "../../core/units.ts";
import type { Book, Circumstances, Leg, Trade } from "../../mechanisms/markets/market.ts";
import { clear } from "../../mechanisms/markets/nearest/clear.ts";
import type { Settings } from "../../mechanisms/markets/nearest/settings.ts";
import type { Random } from "../../mechanisms/random.ts";

/** The paper gives no grid prices. These lie just outside its sellers' 1 to 48 cents. */
export const BUY_MICROS = 500_000;
const SELL_MICROS = 0;

export interface Seller {
  location: Location;
  wh: Wh;
  askMicros: PriceMicros;
}

export interface Buyer {
  location: Location;
  wh: Wh;
  isGrid?: boolean;
}

/** One slot. In its book, the sellers' orders come first and the buyers' follow. */
export interface Scenario {
  sellers: Seller[];
  buyers: Buyer[];
  seed: string;
}

export interface Outcome {
  trades: Trade[];
  /** What each buyer pays to sellers and the grid together, in the currency. */
  costs: number[];
  gridKwh: number;
  /** The share of the buyers' need that sellers met. */
  satisfaction: number;
  /** For each bid, the search's lowest cost by generation. */
  searches: (readonly number[])[];
}

/** Draws from the paper's ranges, on a square of 1,200 m. */
export function drawScenario(sellers: number, buyers: number, random: Random): Scenario {
  const place = (): Location => ({ x: random.int(0, 1200), y: random.int(0, 1200) });
  return {
    sellers: Array.from({ length: sellers }, () => {
      const askMicros = random.int(10_000, 480_000);
      return { location: place(), wh: random.int(10_000, 85_000), askMicros };
    }),
    buyers: Array.from({ length: buyers }, () => {
      return { location: place(), wh: random.int(18_000, 61_000) };
    }),
    seed: `0x${random
      .int(0, 2 ** 31 - 1)
      .toString(16)
      .padStart(64, "0")}`,
  };
}

/** Makes the first buyer the grid, which needs 20 kWh. */
export function withGrid({ buyers: [first, ...members], ...rest }: Scenario): Scenario {
  return { ...rest, buyers: [{ ...first!, wh: 20_000, isGrid: true }, ...members] };
}

export function bookOf({ sellers, buyers, seed }: Scenario): Book {
  const legs = [
    ...sellers.map(({ wh, askMicros }): Leg => ({
      slot: 0,
      side: "offer",
      wh,
      limitMicros: askMicros,
    })),
    ...buyers.map(({ wh }): Leg => ({ slot: 0, side: "bid", wh, limitMicros: BUY_MICROS })),
  ];
  const tariff = {
    day: 0,
    start: 0,
    slotMinutes: 15 as const,
    slots: 1,
    importMicros: [BUY_MICROS],
    exportMicros: [SELL_MICROS],
    slopeMicros: 0,
    sharingFeeMicros: 0,
    tradeFeeMicros: 0,
  };
  return { tariff, seed, orders: legs.map((leg, id) => ({ id, member: id + 1, legs: [leg] })) };
}

export function trade(scenario: Scenario, settings: Settings): Outcome {
  const { sellers, buyers } = scenario;
  const searches: Outcome["searches"] = [];
  const { trades } = clear(bookOf(scenario), settings, circumstancesOf(scenario), (costs) => {
    searches.push(costs);
  });
  const costs = buyers.map(({ wh }, index) => {
    const own = trades.filter(({ bid }) => bid === sellers.length + index);
    const savedNanos = sum(own.map((one) => one.wh * (BUY_MICROS - one.priceMicros)));
    return (wh * BUY_MICROS - savedNanos) / 1e9;
  });
  const neededWh = sum(buyers.map(({ wh }) => wh));
  const tradedWh = sum(trades.map(({ wh }) => wh));
  const gridKwh = (neededWh - tradedWh) / 1000;
  return { trades, costs, gridKwh, satisfaction: tradedWh / neededWh, searches };
}

function circumstancesOf({ sellers, buyers }: Scenario): Circumstances {
  const everyone: Buyer[] = [...sellers, ...buyers];
  const participants = everyone.map(({ location, isGrid = false }, id) => {
    return { member: id + 1, location, isGrid };
  });
  return { participants, absent: [] };
}
