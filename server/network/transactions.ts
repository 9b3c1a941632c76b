// Finding transactions and their receipts.
import { RpcUnreachable, toQuantity } from "./rpc.ts";
import type { Rpc } from "./rpc.ts";

/** As the endpoint gives it. */
export interface RawTransaction {
  hash: string;
  from: string;
  to: string | null;
  nonce: string;
  input: string;
}

export interface Receipt {
  transaction: string;
  block: number;
  gasUsed: number;
  contractAddress: string | null;
}

/** Some rollups give a receipt while its block is still being built, before `latest` has it. */
export async function receiptOf(
  rpc: Rpc,
  transaction: string,
): Promise<(Receipt & { succeeded: boolean }) | undefined> {
  const receipt = (await rpc.request({
    method: "eth_getTransactionReceipt",
    params: [transaction],
  })) as {
    status: string;
    blockNumber: string | null;
    gasUsed: string;
    contractAddress: string | null;
  } | null;
  if (!receipt?.blockNumber) return undefined;
  return {
    transaction,
    block: Number(receipt.blockNumber),
    gasUsed: Number(receipt.gasUsed),
    contractAddress: receipt.contractAddress,
    succeeded: Number(receipt.status) === 1,
  };
}

/** Undefined if the endpoint does not know it, or cannot say. */
export function transactionWithHash(rpc: Rpc, hash: string): Promise<RawTransaction | undefined> {
  return rpc.request({ method: "eth_getTransactionByHash", params: [hash] }).then(
    (found) => (found as RawTransaction | null) ?? undefined,
    () => undefined,
  );
}

/** Undefined if the endpoint does not have the block. */
export async function transactionsIn(
  rpc: Rpc,
  block: number,
): Promise<RawTransaction[] | undefined> {
  const params = [toQuantity(block), true];
  const found = await rpc.request({ method: "eth_getBlockByNumber", params });
  return (found as { transactions: RawTransaction[] } | null)?.transactions;
}

/** Nodes drop old transactions from their index of hashes long before they drop the blocks. */
export async function minedTransaction(
  rpc: Rpc,
  { block, transaction }: Pick<Receipt, "block" | "transaction">,
): Promise<RawTransaction> {
  const found =
    (await transactionWithHash(rpc, transaction)) ??
    (await transactionsIn(rpc, block))?.find(({ hash }) => hash === transaction);
  if (found) return found;
  throw new RpcUnreachable(
    `the endpoint has transaction ${transaction} neither by its hash nor in block ${block}: use one that keeps old blocks`,
  );
}
