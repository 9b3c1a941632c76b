import type { BookId } from "../client/gates.ts";
import type { SignedOrder } from "../client/orders.ts";
import { Reverted } from "../network/call.ts";
import type { Call } from "../network/call.ts";
import type { Receipt } from "../network/sender.ts";
import type { Oracle } from "./oracle.ts";

/** Says whether a call is tried before it is sent. */
type Manner = (call: Call) => Call;

const tried: Manner = (call) => call;

/**
 * Places signed orders in as few transactions as fit. One bad order sinks its transaction, so such a
 * batch is halved until the bad ones stand alone. Gives each order's receipt, or why it was refused.
 */
export async function relayOrders(
  { client, relayer }: Oracle,
  book: BookId,
  orders: readonly SignedOrder[],
  firstTry: Manner = tried,
): Promise<(Receipt | Reverted)[]> {
  const send = async (
    batch: readonly SignedOrder[],
    manner: Manner = tried,
  ): Promise<(Receipt | Reverted)[]> => {
    try {
      const receipt = await relayer.send(manner(client.calls.relayOrders(book, batch)));
      return batch.map(() => receipt);
    } catch (error) {
      if (!(error instanceof Reverted)) throw error;
      if (batch.length === 1 || error.error === "GateClosed") return batch.map(() => error);
      const half = Math.ceil(batch.length / 2);
      return [...(await send(batch.slice(0, half))), ...(await send(batch.slice(half)))];
    }
  };
  const results: (Receipt | Reverted)[] = [];
  for (const batch of client.calls.orderBatches(orders)) {
    results.push(...(await send(batch, firstTry)));
  }
  return results;
}
