import type { DayRecord } from "../client/records.ts";
import { marketBook, tradesOf } from "../client/trades.ts";
import { compareFills, fillsByOrder, packFills } from "../client/contracts/packing/fills.ts";
import { marketOf, parseRules } from "../client/rules.ts";
import { NO_PRICE } from "../client/contracts/typed-data.ts";
import type { Gate } from "../core/community.ts";
import { CommonwattError } from "../core/errors.ts";
import { parseMarketEvidence } from "../state/evidence/formats.ts";
import { findBreaches } from "../mechanisms/markets/breaches.ts";
import type { Clearing, Trade } from "../mechanisms/markets/market.ts";
import type { Tools } from "./tools.ts";

/** The clearing that the day's market gives for a sealed book and its evidence. */
export async function replayMarket(
  record: DayRecord,
  gate: Gate,
  evidence: string,
  tools: Tools,
): Promise<Clearing> {
  const rules = parseRules(record.rules);
  const configured = marketOf(rules);
  if (!configured) throw new CommonwattError("the day's rules name no market");
  const { market, settings } = configured;
  const circumstances = parseMarketEvidence(evidence);
  if (circumstances.plan !== undefined && "plan" in market.ordering) {
    const plan = market.ordering.plan.safeParse(circumstances.plan);
    if (!plan.success) {
      throw new CommonwattError("the evidence holds no plan that this market reads");
    }
    circumstances.plan = plan.data;
  }
  return tools.clear({
    market: rules.market,
    book: marketBook(record, gate),
    settings,
    circumstances,
  });
}

/** Promise 3, from the chain alone: each trade has two sides, and goes beyond neither order. */
export function checkTrades(record: DayRecord, gate: Gate): string[] {
  const clearing = recordedClearing(record, gate);
  const unpaired = ordersThatDiffer(record, gate, clearing.trades).map(
    (order) => `the fills of order ${order} are not the other side of its sellers' fills`,
  );
  return [...findBreaches(marketBook(record, gate), clearing), ...unpaired];
}

/** Runs the market again, and says each way in which the recorded result differs. */
export async function checkMarket(
  record: DayRecord,
  gate: Gate,
  evidence: string,
  tools: Tools,
): Promise<string[]> {
  const recorded = recordedClearing(record, gate);
  const replayed = await replayMarket(record, gate, evidence, tools);
  const name = `the ${parseRules(record.rules).market} market`;
  const faults = ordersThatDiffer(record, gate, replayed.trades).map((order) => {
    const { member } = record.books[gate].orders[order]!;
    return `member ${member}'s order ${order} did not trade as ${name} gives on replay`;
  });
  if (String(recorded.pricesMicros) !== String(replayed.pricesMicros)) {
    faults.push(`the exchange prices are not those that ${name} gives on replay`);
  }
  if (String(recorded.gridLoadWh) !== String(replayed.gridLoadWh)) {
    faults.push(`the planned grid load is not the one that ${name} gives on replay`);
  }
  return faults;
}

function recordedClearing({ books }: DayRecord, gate: Gate): Clearing {
  const { pricesMicros, gridLoadWh } = books[gate].clearing!.header;
  return {
    trades: tradesOf(books[gate]),
    pricesMicros: pricesMicros.map((price) => (price === NO_PRICE ? null : price)),
    gridLoadWh,
  };
}

function ordersThatDiffer({ books }: DayRecord, gate: Gate, trades: readonly Trade[]): number[] {
  const { orders, clearing } = books[gate];
  const expected = fillsByOrder(trades);
  return orders
    .map((order) => order.id)
    .filter((id) => {
      const recorded = (clearing!.fills.get(id) ?? []).toSorted(compareFills);
      return packFills(recorded) !== packFills(expected.get(id) ?? []);
    });
}
