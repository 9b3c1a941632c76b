import { inBatches } from "../client/contracts/batches.ts";
import { gateNumber } from "../client/gates.ts";
import type { BookId } from "../client/gates.ts";
import { packLegs } from "../client/contracts/packing/legs.ts";
import { Reverted } from "../client/contracts/reverts.ts";
import type { Call, Receipt } from "../network/sender.ts";
import type { Leg, MemberNumber } from "../mechanisms/markets/market.ts";
import { spend } from "./oracle.ts";
import type { Oracle } from "./oracle.ts";

export interface SignedOrder {
  member: MemberNumber;
  /** The wallet's next nonce, or zero if the orchestrator signed. */
  nonce: number;
  legs: readonly Leg[];
  signature: string;
}

const GAS_PER_ORDER = 60_000;
const GAS_PER_LEG = 2000;

/**
 * Places signed orders in as few transactions as fit. One bad order sinks its transaction, so such a
 * batch is halved until the bad ones stand alone. Gives each order's receipt, or why it was refused.
 */
export async function relayOrders(
  oracle: Oracle,
  { day, gate }: BookId,
  orders: readonly SignedOrder[],
  firstTry: Pick<Call, "untried"> = {},
): Promise<(Receipt | Reverted)[]> {
  const send = async (
    batch: readonly SignedOrder[],
    manner: Pick<Call, "untried"> = {},
  ): Promise<(Receipt | Reverted)[]> => {
    const packed = batch.map((order) => ({ ...order, legs: packLegs(order.legs) }));
    const call = oracle.client.contracts.exchange.relayOrders.populateTransaction(
      day,
      gateNumber(gate),
      packed,
    );
    try {
      const receipt = await spend(oracle, "orders", { ...(await call), ...manner });
      return batch.map(() => receipt);
    } catch (error) {
      if (!(error instanceof Reverted)) throw error;
      if (batch.length === 1 || error.error === "GateClosed") return batch.map(() => error);
      const half = Math.ceil(batch.length / 2);
      return [...(await send(batch.slice(0, half))), ...(await send(batch.slice(half)))];
    }
  };
  const results: (Receipt | Reverted)[] = [];
  for (const batch of inBatches(
    orders,
    (order) => GAS_PER_ORDER + GAS_PER_LEG * order.legs.length,
  )) {
    results.push(...(await send(batch, firstTry)));
  }
  return results;
}
