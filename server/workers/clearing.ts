// A market's results, worked out on another thread for a large book, so that requests are still
// answered meanwhile.
import { sum } from "../core/units.ts";
import type { AuctionSettings } from "../mechanisms/markets/auction/settings.ts";
import { replayAuctions } from "../mechanisms/markets/auction/turns.ts";
import { clearByName } from "../mechanisms/markets/clear-by-name.ts";
import type { ClearingTask } from "../mechanisms/markets/clear-by-name.ts";
import type { Book, Clearing, MemberNumber } from "../mechanisms/markets/market.ts";
import { inThread } from "./pool.ts";
import { rememberLast } from "./remember-last.ts";

/** A book with fewer legs is cleared too soon to keep anyone waiting. */
export const FEWEST_LEGS = 4096;

function isSmall({ orders }: Book): boolean {
  return sum(orders.map(({ legs }) => legs.length)) < FEWEST_LEGS;
}

const clearInThread = rememberLast((task: ClearingTask) => inThread("clearByName", task));

export async function clearInBackground(task: ClearingTask): Promise<Clearing> {
  return isSmall(task.book) ? clearByName(task) : clearInThread(task);
}

export async function replayAuctionsInBackground(task: {
  book: Book;
  settings: AuctionSettings;
  absent: readonly MemberNumber[];
}): Promise<ReturnType<typeof replayAuctions>> {
  const args = [task.book, task.settings, task.absent] as const;
  return isSmall(task.book) ? replayAuctions(...args) : inThread("replayAuctions", ...args);
}
