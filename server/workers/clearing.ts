// A market's results, worked out on another thread for a large book, so that requests are still
// answered meanwhile.
import { CommonwattError } from "../core/errors.ts";
import { sum } from "../core/units.ts";
import { clearByName } from "../mechanisms/markets/clear-by-name.ts";
import type { ClearingTask } from "../mechanisms/markets/clear-by-name.ts";
import type { Book, Clearing } from "../mechanisms/markets/market.ts";
import type clearBook from "./clear-book.ts";
import { inThread } from "./pool.ts";
import replay from "./replay-auctions.ts";
import type { AuctionsTask, Replayed } from "./replay-auctions.ts";

/** A book with fewer legs is cleared too soon to keep anyone waiting. */
export const FEWEST_LEGS = 4096;

function isSmall({ orders }: Book): boolean {
  return sum(orders.map(({ legs }) => legs.length)) < FEWEST_LEGS;
}

export async function clearInBackground(task: ClearingTask): Promise<Clearing> {
  if (isSmall(task.book)) return clearByName(task);
  const answer = await inThread<typeof clearBook>("clear-book", task);
  if ("failure" in answer) throw new CommonwattError(answer.failure);
  return answer;
}

export async function replayAuctionsInBackground(task: AuctionsTask): Promise<Replayed> {
  return isSmall(task.book) ? replay(task) : inThread<typeof replay>("replay-auctions", task);
}
