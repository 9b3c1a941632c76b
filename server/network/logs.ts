import { RpcUnreachable, toQuantity } from "./rpc.ts";
import type { Rpc } from "./rpc.ts";

/** A log as `eth_getLogs` gives it. */
export interface RawLog {
  address: string;
  topics: string[];
  data: string;
  blockNumber: string;
  transactionHash: string;
  logIndex: string;
}

/** What each topic of a log may be, by position. */
export type Topics = readonly (readonly string[])[];

const FIRST_SPAN = 256;
const MAX_SPAN = 100_000;
/** A reply with fewer logs than this lets the next one span more blocks. */
const FEW_LOGS = 2000;

export function inChainOrder(a: RawLog, b: RawLog): number {
  return Number(a.blockNumber) - Number(b.blockNumber) || Number(a.logIndex) - Number(b.logIndex);
}

/**
 * Yields the logs of a range of blocks, in order, a stretch at a time. Providers cap a request by
 * blocks or by results, and each words its refusal differently, so any refusal halves the stretch.
 * A cap on results stops binding where logs are sparse, so a wider stretch is tried again, after
 * twice as many replies each time that it is refused.
 */
export async function* readLogs(
  rpc: Rpc,
  addresses: readonly string[],
  range: { from: number; to: number },
  topics?: Topics,
): AsyncGenerator<RawLog[]> {
  let span = FIRST_SPAN;
  let patience = 1;
  let smallReplies = 0;
  let widened = false;
  for (let from = range.from; from <= range.to;) {
    const to = Math.min(from + span - 1, range.to);
    const blocks = { fromBlock: toQuantity(from), toBlock: toQuantity(to) };
    const filter = { address: addresses, ...blocks, ...(topics && { topics }) };
    let logs: RawLog[];
    try {
      logs = (await rpc.request({ method: "eth_getLogs", params: [filter] })) as RawLog[];
    } catch (error) {
      if (to === from || error instanceof RpcUnreachable) throw error;
      if (widened) patience *= 2;
      [span, smallReplies, widened] = [Math.ceil((to - from) / 2), 0, false];
      continue;
    }
    yield logs.toSorted(inChainOrder);
    from = to + 1;
    if (widened) patience = 1;
    widened = logs.length < FEW_LOGS && ++smallReplies >= patience;
    if (widened) [span, smallReplies] = [Math.min(span * 2, MAX_SPAN), 0];
  }
}
