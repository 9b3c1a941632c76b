// Trading, day by day. Storage acts on a forecast before bidding, and on what is metered
// beyond the trades afterwards. The grid takes what is left. The paper's score is
//
//   V = Σ over trades of price · energy · the buyer's funds
import type { DayTariff } from "../../core/tariff.ts";
import { costNanos, sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import { auction } from "../../mechanisms/markets/auction/market.ts";
import type { AuctionSettings } from "../../mechanisms/markets/auction/settings.ts";
import { withStorageBids } from "../../mechanisms/markets/auction/store-ahead.ts";
import { forecastLegs } from "../../mechanisms/markets/forecast-legs.ts";
import type { Leg, Outlook, Trade } from "../../mechanisms/markets/market.ts";
import { seededRandom } from "../../mechanisms/random.ts";
import { shareStorage } from "../../mechanisms/storage/shared-storage.ts";
import type { StorageAccount } from "../../mechanisms/storage/shared-storage.ts";
import type { Knowledge, Microgrid } from "./microgrids.ts";
import { HOURS_PER_DAY } from "./weather.ts";

export const IMPORT_MICROS = 300_000;
export const EXPORT_MICROS = 80_000;
const STARTING_FUNDS_PERCENT = 60n;
export const STORE_HOURS = [10, 16] as const;
const CLOCK_MINUTES = Array.from({ length: HOURS_PER_DAY }, (_, hour) => 60 * hour);

const TARIFF: DayTariff = {
  day: 0,
  start: 0,
  slotMinutes: 60,
  slots: HOURS_PER_DAY,
  importMicros: new Array<number>(HOURS_PER_DAY).fill(IMPORT_MICROS),
  exportMicros: new Array<number>(HOURS_PER_DAY).fill(EXPORT_MICROS),
  slopeMicros: 0,
  sharingFeeMicros: 0,
  tradeFeeMicros: 0,
};

export interface Scenario {
  /** What each day's auctions rest on, in their order. Empty where only the grid trades. */
  gates: readonly Knowledge[];
  settings?: Partial<AuctionSettings>;
  /** Without it the batteries stay idle. */
  clusterSize?: number;
  /** Whether microgrids also bid for energy to store. */
  buysAhead?: boolean;
}

/** Totals over all microgrids. Money is in whole units of the currency. */
export interface Outcome {
  /** Purchases less sales, which is how far the funds fell. */
  netCost: number;
  boughtKwh: number;
  boughtCost: number;
  tradedKwh: number;
  tradedCost: number;
  score: number;
  /** What microgrids wanted to bid for, and the part of it that their funds did not cover. */
  wantedKwh: number;
  unfundedKwh: number;
}

/** A microgrid as the year goes on. Its money is in billionths. */
interface Player {
  microgrid: Microgrid;
  funds: bigint;
  shareWh: Wh;
  /** Bought less sold, in each slot of the day being played. */
  tradedWh: Wh[];
}

export function playYear(
  microgrids: readonly Microgrid[],
  scenario: Scenario,
  seed: number,
): Outcome {
  const random = seededRandom(seed);
  const settings = auction.settings.parse(scenario.settings ?? {});
  const players = microgrids.map((microgrid): Player => {
    const funds = (costNanos(microgrid.demandWh, IMPORT_MICROS) * STARTING_FUNDS_PERCENT) / 100n;
    return { microgrid, funds, shareWh: 0, tradedWh: [] };
  });
  const totalFunds = (): number => sum(players.map((player) => inUnits(player.funds)));
  const startingFunds = totalFunds();
  const outcome = {
    boughtKwh: 0,
    boughtCost: 0,
    tradedKwh: 0,
    tradedCost: 0,
    score: 0,
    wantedKwh: 0,
    unfundedKwh: 0,
  };

  const days = microgrids[0]!.netWh.actual.length / HOURS_PER_DAY;
  for (let day = 0; day < days; day++) {
    for (const player of players) player.tradedWh = new Array<Wh>(HOURS_PER_DAY).fill(0);
    for (const knowledge of scenario.gates) {
      const { netWh, accounts } = openPositions(players, day, knowledge, scenario.clusterSize);
      const orders = players.map(({ microgrid, funds }, id) => {
        const planWh = scenario.buysAhead ? accounts?.[id]!.changeWh : undefined;
        const legs = wantedLegs(netWh[id]!, planWh && { battery: microgrid.battery, planWh });
        return { id, member: id + 1, legs: affordableLegs(legs, funds, outcome) };
      });
      const seedHex = `0x${random
        .int(0, 2 ** 31)
        .toString(16)
        .padStart(64, "0")}`;
      const book = { tariff: TARIFF, orders, seed: seedHex };
      const { trades } = auction.clear(book, settings, { participants: [], absent: [] });
      for (const trade of trades) settleTrade(players, trade, outcome);
    }
    const { netWh, accounts } = openPositions(players, day, "actual", scenario.clusterSize);
    players.forEach((player, id) => {
      player.shareWh = accounts?.[id]!.shareWh ?? 0;
      settleWithGrid(player, netWh[id]!, outcome);
    });
  }
  return { ...outcome, netCost: startingFunds - totalFunds() };
}

/** Each player's net energy on a day, once their trades and their storage are taken off. */
function openPositions(
  players: readonly Player[],
  day: number,
  knowledge: Knowledge,
  clusterSize: number | undefined,
): { netWh: Wh[][]; accounts?: StorageAccount[] } {
  const members = players.map(({ microgrid, tradedWh, shareWh }) => {
    const knownWh = microgrid.netWh[knowledge];
    const netWh = tradedWh.map((traded, slot) => knownWh[day * HOURS_PER_DAY + slot]! - traded);
    return { battery: microgrid.battery, netWh, shareWh };
  });
  if (clusterSize === undefined) return { netWh: members.map((member) => member.netWh) };
  const accounts = shareStorage(members, TARIFF.slotMinutes, clusterSize);
  const netWh = members.map((member, id) => {
    return member.netWh.map((net, slot) => net + accounts[id]!.changeWh[slot]!);
  });
  return { netWh, accounts };
}

function wantedLegs(netWh: readonly Wh[], controlled: Outlook["controlled"]): Leg[] {
  const outlook = {
    tariff: TARIFF,
    clockMinutes: CLOCK_MINUTES,
    netWh,
    controlled,
    preferences: { minSaving: 0 },
  };
  return withStorageBids(forecastLegs(outlook), outlook, STORE_HOURS);
}

/** Drops the bids whose limits the funds cannot cover, as the chain would refuse them. */
function affordableLegs(legs: readonly Leg[], funds: bigint, tally: Tally): Leg[] {
  let unreserved = Number(funds);
  return legs.filter((leg) => {
    if (leg.side !== "bid") return true;
    unreserved -= leg.wh * leg.limitMicros;
    tally.wantedKwh += leg.wh / 1000;
    if (unreserved < 0) tally.unfundedKwh += leg.wh / 1000;
    return unreserved >= 0;
  });
}

type Tally = Omit<Outcome, "netCost">;

function settleTrade(players: readonly Player[], trade: Trade, tally: Tally): void {
  const buyer = players[trade.bid]!;
  const seller = players[trade.offer]!;
  const cost = costNanos(trade.wh, trade.priceMicros);
  tally.score += inUnits(cost) * inUnits(buyer.funds);
  tally.tradedKwh += trade.wh / 1000;
  tally.tradedCost += inUnits(cost);
  tally.boughtKwh += trade.wh / 1000;
  tally.boughtCost += inUnits(cost);
  buyer.funds -= cost;
  buyer.tradedWh[trade.slot]! += trade.wh;
  seller.funds += cost;
  seller.tradedWh[trade.slot]! -= trade.wh;
}

/** Funds may fall below zero here: the grid always supplies. */
function settleWithGrid(player: Player, netWh: readonly Wh[], tally: Tally): void {
  const importWh = sum(netWh.filter((net) => net > 0));
  const exportWh = importWh - sum(netWh);
  const cost = costNanos(importWh, IMPORT_MICROS);
  tally.boughtKwh += importWh / 1000;
  tally.boughtCost += inUnits(cost);
  player.funds -= cost - costNanos(exportWh, EXPORT_MICROS);
}

function inUnits(nanos: bigint): number {
  return Number(nanos) / 1e9;
}
