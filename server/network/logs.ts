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

const FIRST_SPAN = 256;
const MAX_SPAN = 100_000;
/** A reply with fewer logs than this lets the next one span more blocks. */
const FEW_LOGS = 2000;

/**
 * Yields the logs of a range of blocks, in order, a stretch at a time. Providers cap a request by
 * blocks or by results, and each words its refusal differently, so any refusal halves the stretch.
 */
export async function* readLogs(
  rpc: Rpc,
  addresses: readonly string[],
  range: { from: number; to: number },
): AsyncGenerator<RawLog[]> {
  let span = FIRST_SPAN;
  let maxSpan = MAX_SPAN;
  for (let from = range.from; from <= range.to;) {
    const to = Math.min(from + span - 1, range.to);
    const filter = { address: addresses, fromBlock: toQuantity(from), toBlock: toQuantity(to) };
    let logs: RawLog[];
    try {
      logs = (await rpc.request({ method: "eth_getLogs", params: [filter] })) as RawLog[];
    } catch (error) {
      if (to === from || error instanceof RpcUnreachable) throw error;
      span = maxSpan = Math.ceil((to - from) / 2);
      continue;
    }
    yield logs.toSorted(
      (a, b) =>
        Number(a.blockNumber) - Number(b.blockNumber) || Number(a.logIndex) - Number(b.logIndex),
    );
    from = to + 1;
    if (logs.length < FEW_LOGS) span = Math.min(span * 2, maxSpan);
  }
}
