import { fillsByOrder, sameFills } from "../client/orders.ts";
import type { DayRecord } from "../client/records.ts";
import { parseRules } from "../client/rules.ts";
import { marketBook, tradesOf } from "../client/trades.ts";
import type { Gate } from "../core/community.ts";
import { findBreaches } from "../mechanisms/markets/breaches.ts";
import type { Clearing, Trade } from "../mechanisms/markets/market.ts";
import { clearingTaskOf } from "../state/evidence/lookup.ts";
import type { Tools } from "./tools.ts";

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
  const replayed = await tools.clear(clearingTaskOf(record, gate, evidence));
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
    pricesMicros,
    gridLoadWh,
  };
}

function ordersThatDiffer({ books }: DayRecord, gate: Gate, trades: readonly Trade[]): number[] {
  const { orders, clearing } = books[gate];
  const expected = fillsByOrder(trades);
  return orders
    .map((order) => order.id)
    .filter((id) => !sameFills(clearing!.fills.get(id), expected.get(id)));
}
