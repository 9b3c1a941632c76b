// A transaction that a wallet sends. Its owner may speed it up or cancel it, and either way the
// wallet sends another with the same nonce, whose hash it does not tell.
import { latestBlock, requestNumber, sleep, toQuantity } from "./rpc.ts";
import type { Rpc } from "./rpc.ts";
import { receiptOf, transactionsIn, transactionWithHash } from "./transactions.ts";
import type { RawTransaction } from "./transactions.ts";

export type Outcome = "done" | "failed" | "cancelled" | "waiting";

interface WalletCall {
  from: string;
  to: string | undefined;
  data: string | undefined;
}

const FIRST_POLL_MS = 100;
const SLOWEST_POLL_MS = 3000;

const same = (a?: string | null, b?: string | null): boolean =>
  a?.toLowerCase() === b?.toLowerCase();

/** Has `send` hand the call to a wallet. It is done once `latest` holds it, under whichever hash. */
export async function sendAndFollow(
  rpc: Rpc,
  call: WalletCall,
  send: () => Promise<string>,
  patienceMs: number,
): Promise<Outcome> {
  const countAt = async (tag: string): Promise<number> =>
    Number(await requestNumber(rpc, "eth_getTransactionCount", [call.from, tag]));
  let searched = (await latestBlock(rpc)).number;
  const expectedNonce = await countAt("pending");
  let hash = await send();
  let sent: RawTransaction | undefined;

  const isCall = ({ to, input }: RawTransaction): boolean =>
    same(to, call.to) && same(input, call.data);
  /** Until the endpoint has shown the nonce, a rival must look like a repeat or a cancellation. */
  const isRival = (other: RawTransaction): boolean =>
    same(other.from, call.from) &&
    (sent
      ? Number(other.nonce) === Number(sent.nonce)
      : Number(other.nonce) >= expectedNonce && (isCall(other) || same(other.to, call.from)));

  async function look(): Promise<Outcome> {
    const receipt = await receiptOf(rpc, hash);
    const head = (await latestBlock(rpc)).number;
    if (receipt) return receipt.block > head ? "waiting" : receipt.succeeded ? "done" : "failed";
    sent ??= await transactionWithHash(rpc, hash);
    if ((await countAt(toQuantity(head))) <= Number(sent?.nonce ?? expectedNonce)) searched = head;
    for (; searched < head; searched++) {
      const transactions = await transactionsIn(rpc, searched + 1);
      if (!transactions) break;
      const rival = transactions.find(isRival);
      if (rival && !isCall(rival)) return "cancelled";
      hash = rival?.hash ?? hash;
    }
    return "waiting";
  }

  const deadline = performance.now() + patienceMs;
  for (let pause = FIRST_POLL_MS; performance.now() < deadline; pause *= 1.5) {
    // It is on its way whatever the endpoint says now, and an error would have it sent twice.
    const outcome = await look().catch(() => "waiting" as const);
    if (outcome !== "waiting") return outcome;
    await sleep(Math.min(pause, SLOWEST_POLL_MS));
  }
  return "waiting";
}
