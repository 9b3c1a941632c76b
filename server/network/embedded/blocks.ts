// Blocks in JSON-RPC's shapes, and how one is linked to its parent.
import { RLP } from "@ethereumjs/rlp";
import { keccak256 } from "ethers";
import type { RawLog } from "../logs.ts";
import type { Evm } from "./hardhat.ts";

/** In the order in which Osaka hashes them. */
const HEADER_FIELDS = {
  parentHash: "bytes",
  sha3Uncles: "bytes",
  miner: "bytes",
  stateRoot: "bytes",
  transactionsRoot: "bytes",
  receiptsRoot: "bytes",
  logsBloom: "bytes",
  difficulty: "number",
  number: "number",
  gasLimit: "number",
  gasUsed: "number",
  timestamp: "number",
  extraData: "bytes",
  mixHash: "bytes",
  nonce: "bytes",
  baseFeePerGas: "number",
  withdrawalsRoot: "bytes",
  blobGasUsed: "number",
  excessBlobGas: "number",
  parentBeaconBlockRoot: "bytes",
  requestsHash: "bytes",
} as const;

type HeaderField = keyof typeof HEADER_FIELDS;

export type Header = Record<HeaderField | "hash", string> & { transactions: string[] };

export interface Transaction {
  hash: string;
  blockHash: string;
  from: string;
  to: string | null;
}

export interface Receipt {
  blockHash: string;
  logs: (RawLog & { blockHash: string })[];
}

/** A block of the embedded chain is empty, or holds one transaction. */
export interface Block {
  header: Header;
  transaction?: Transaction;
  receipt?: Receipt;
}

/**
 * Hardhat's latest block, as the child of `parent`. A Hardhat that was restored from a checkpoint
 * has made-up ancestors, so the two fields that follow from the parent are set here and the header
 * is hashed again. The result is the block that a replay from the start gives.
 */
export async function latestAfter(evm: Evm, parent: Header | undefined): Promise<Block> {
  const mined = await evm.call<
    Record<HeaderField | "hash", string> & { transactions: Transaction[] }
  >("eth_getBlockByNumber", "latest", true);
  const header: Header = { ...mined, transactions: mined.transactions.map(({ hash }) => hash) };
  if (parent && Number(parent.number) > 0) {
    header.parentHash = parent.hash;
    // Hardhat's stand-in for a beacon chain, from the first block on.
    header.parentBeaconBlockRoot = keccak256(parent.parentBeaconBlockRoot);
    header.hash = hashOf(header);
  }
  const [transaction] = mined.transactions;
  if (!transaction) return { header };
  const receipt = await evm.call<Receipt>("eth_getTransactionReceipt", transaction.hash);
  for (const part of [transaction, receipt, ...receipt.logs]) part.blockHash = header.hash;
  return { header, transaction, receipt };
}

function hashOf(header: Header): string {
  const fields = Object.entries(HEADER_FIELDS).map(([name, kind]) => {
    const value = header[name as HeaderField];
    return kind === "number" ? BigInt(value) : Buffer.from(value.slice(2), "hex");
  });
  return keccak256(RLP.encode(fields));
}
