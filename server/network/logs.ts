import { messageOf } from "../core/errors.ts";
import { bloomTest } from "./bloom.ts";
import { RangeTooSlow, requireBlock, RpcUnreachable, toQuantity } from "./rpc.ts";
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

interface Filter {
  address: readonly string[];
  topics?: Topics;
}

/** The logs that an endpoint gave are not all that the chain has. */
export class LogsMissing extends RpcUnreachable {
  constructor(evidence: string) {
    super(
      `the endpoint leaves out some of the community's events: ${evidence}. Try again, or use another endpoint`,
    );
  }
}

/** How far behind the head a node may be that still takes requests. */
const RECENT_BLOCKS = 64;
const FIRST_SPAN = 256;
const MAX_SPAN = 100_000;
/** A reply with fewer logs than this lets the next one span more blocks. */
const FEW_LOGS = 2000;

export function inChainOrder(a: RawLog, b: RawLog): number {
  return Number(a.blockNumber) - Number(b.blockNumber) || Number(a.logIndex) - Number(b.logIndex);
}

/**
 * Yields the logs of a range of blocks, in order, a stretch at a time. Providers cap a request by
 * blocks or by results, and each words its refusal differently, so any refusal halves the stretch,
 * as does a timeout.
 * A cap on results stops binding where logs are sparse, so a wider stretch is tried again, after
 * twice as many replies each time that it is refused. The range may end at the chain's head.
 */
export async function* readLogs(
  rpc: Rpc,
  addresses: readonly string[],
  range: { from: number; to: number },
  topics?: Topics,
): AsyncGenerator<RawLog[]> {
  const filter = { address: addresses, ...(topics && { topics }) };
  let span = FIRST_SPAN;
  let patience = 1;
  let smallReplies = 0;
  let widened = false;
  for (let from = range.from; from <= range.to;) {
    const to = Math.min(from + span - 1, range.to);
    const blocks = { fromBlock: toQuantity(from), toBlock: toQuantity(to) };
    let logs: RawLog[];
    try {
      logs = await getLogs(rpc, { ...filter, ...blocks });
    } catch (error) {
      if (error instanceof RpcUnreachable && !(error instanceof RangeTooSlow)) throw error;
      if (to === from) throw noLogsOf(from, error);
      if (widened) patience *= 2;
      [span, smallReplies, widened] = [Math.ceil((to - from) / 2), 0, false];
      continue;
    }
    const answered = Number(logs.at(-1)?.blockNumber ?? from - 1);
    const doubtful = { from: Math.max(answered, range.to - RECENT_BLOCKS) + 1, to };
    yield logs.concat(await logsByHash(rpc, filter, doubtful));
    from = to + 1;
    if (widened) patience = 1;
    widened = logs.length < FEW_LOGS && ++smallReplies >= patience;
    if (widened) [span, smallReplies] = [Math.min(span * 2, MAX_SPAN), 0];
  }
}

/**
 * A node that is behind answers a range as far as it has it, and does not say so. An answer therefore
 * proves nothing after its last log. Asked by a block's hash, such a node has to refuse.
 */
async function logsByHash(
  rpc: Rpc,
  filter: Filter,
  { from, to }: { from: number; to: number },
): Promise<RawLog[]> {
  const logs: RawLog[][] = [];
  let mayHold: ((bloom: string) => boolean) | undefined;
  for (let number = from; number <= to; number++) {
    const { hash: blockHash, logsBloom } = await requireBlock(rpc, number);
    mayHold ??= bloomTest([filter.address, ...(filter.topics ?? [])]);
    if (logsBloom && !mayHold(logsBloom)) continue;
    const found = await getLogs(rpc, { ...filter, blockHash }).catch((error: unknown) => {
      throw error instanceof RpcUnreachable ? error : noLogsOf(number, error);
    });
    logs.push(found);
  }
  return logs.flat();
}

async function getLogs(rpc: Rpc, filter: object): Promise<RawLog[]> {
  const logs = (await rpc.request({ method: "eth_getLogs", params: [filter] })) as RawLog[];
  return logs.toSorted(inChainOrder);
}

function noLogsOf(block: number, cause: unknown): RpcUnreachable {
  const message = `the endpoint does not give the logs of block ${block}: ${messageOf(cause)}`;
  return new RpcUnreachable(message, { cause });
}
