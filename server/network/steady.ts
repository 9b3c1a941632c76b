// One URL can stand for many nodes, of which some are a block or two behind the others.
import { requestNumber, sleep, toQuantity } from "./rpc.ts";
import type { Rpc } from "./rpc.ts";

/** A head that stays lower for this long is no node's lag: the chain has gone back. */
const LAG_MS = 5000;
const POLL_MS = 100;
/** By then every node has a block. */
const SPREAD_MS = 30_000;

/** Their second parameter is a block. */
const STATE_READS = ["eth_call", "eth_getBalance", "eth_getCode", "eth_getTransactionCount"];

/**
 * An endpoint whose `latest` does not go back, so what was seen in one answer is there in the next.
 * While a block is new, state is read at a block's number, which a node that lacks it must refuse.
 */
export function steady(rpc: Rpc): Rpc {
  let highest = { number: -1, since: -Infinity };

  async function notBehind<T>(ask: () => Promise<T>, numberOf: (head: T) => number): Promise<T> {
    const floor = highest.number;
    const deadline = performance.now() + LAG_MS;
    for (let pause = POLL_MS; ; pause *= 1.5) {
      const head = await ask();
      const number = numberOf(head);
      if (number < floor && performance.now() < deadline) {
        await sleep(pause);
        continue;
      }
      if (number < floor || number > highest.number) highest = { number, since: performance.now() };
      return head;
    }
  }

  return {
    async request(call) {
      const { method, params = [] } = call;
      if (method === "eth_getBlockByNumber" && params[0] === "latest") {
        const ask = (): Promise<unknown> => rpc.request(call);
        return notBehind(ask, (head) => Number((head as { number: string } | null)?.number ?? -1));
      }
      const isNew = performance.now() - highest.since < SPREAD_MS;
      if (!isNew || !STATE_READS.includes(method) || params[1] !== "latest") {
        return rpc.request(call);
      }
      const block = await notBehind(() => requestNumber(rpc, "eth_blockNumber"), Number);
      return rpc.request({ method, params: params.with(1, toQuantity(block)) });
    },
  };
}
