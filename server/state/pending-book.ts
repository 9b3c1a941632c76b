// The orchestrators' signed orders and the plan behind them, kept from their signing until the book
// is cleared, so that a crash in between changes no trade.
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { BookId } from "../client/gates.ts";
import type { SignedOrder } from "../client/orders.ts";
import { formatDay } from "../core/calendar.ts";
import { writeDurably } from "../disk/durable.ts";
import { readStored, storedAs } from "../disk/stored.ts";
import type { StatePaths } from "./state-folder.ts";

export interface PendingBook {
  /** Absent if the market has no negotiation, or it reached no agreement. */
  plan?: unknown;
  orders: SignedOrder[];
}

const FORMAT = { format: "commonwatt-pending-book", version: 1 };

function fileOf(paths: StatePaths, { day, gate }: BookId): string {
  return join(paths.pending, `${formatDay(day)}.${gate}.json`);
}

export function readPendingBook(paths: StatePaths, book: BookId): PendingBook | undefined {
  const file = fileOf(paths, book);
  if (!existsSync(file)) return undefined;
  const { plan, orders } = readStored(file, storedAs(FORMAT).loose(), {
    damaged: "this release cannot read this file. Delete it to have the orders made again",
  });
  return { plan, orders: orders as SignedOrder[] };
}

export function writePendingBook(paths: StatePaths, book: BookId, pending: PendingBook): void {
  writeDurably(fileOf(paths, book), JSON.stringify({ ...FORMAT, ...pending }));
}

export function dropPendingBook(paths: StatePaths, book: BookId): void {
  rmSync(fileOf(paths, book), { force: true });
}
