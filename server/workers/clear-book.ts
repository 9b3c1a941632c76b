// The entry of a thread that clears a book.
import { CommonwattError } from "../core/errors.ts";
import { clearByName } from "../mechanisms/markets/clear-by-name.ts";
import type { ClearingTask } from "../mechanisms/markets/clear-by-name.ts";
import type { Clearing } from "../mechanisms/markets/market.ts";

/** A failure is part of the answer, since an error loses its class between threads. */
export default function clearBook(task: ClearingTask): Clearing | { failure: string } {
  try {
    return clearByName(task);
  } catch (error) {
    if (error instanceof CommonwattError) return { failure: error.message };
    throw error;
  }
}
