// The JSON-RPC methods that read the chain's past, answered from the block store as Hardhat would.
import { z } from "zod";
import { bloomTest } from "../bloom.ts";
import type { RawLog } from "../logs.ts";
import { RpcRefusal, toQuantity } from "../rpc.ts";
import type { BlockStore, StoredBlock } from "./block-store.ts";

const INVALID_PARAMS = -32602;
const MAX_FEE_BLOCKS = 1024;

const hexOf = (bytes: number): z.ZodString =>
  z
    .string()
    .toLowerCase()
    .regex(new RegExp(`^0x[\\da-f]{${2 * bytes}}$`));
const hashSchema = hexOf(32);
const quantitySchema = z.string().regex(/^0x[\da-f]{1,16}$/i);
const tagSchema = z.union([
  quantitySchema,
  z.enum(["earliest", "latest", "safe", "finalized", "pending"]),
]);
const flagSchema = z.boolean().default(false);
const filterSchema = z.object({
  fromBlock: tagSchema.nullish(),
  toBlock: tagSchema.nullish(),
  blockHash: hashSchema.nullish(),
  address: z.union([hexOf(20), z.array(hexOf(20))]).nullish(),
  topics: z.array(z.union([hashSchema, z.array(hashSchema.nullable())]).nullable()).nullish(),
});
/** EIP-1898 also names a block by an object. */
const blockSchema = z.union([
  tagSchema.nullish(),
  z.object({ blockNumber: tagSchema }).transform(({ blockNumber }) => blockNumber),
  z.object({ blockHash: hashSchema }),
]);

type Method = (store: BlockStore, params: unknown[]) => unknown;

export const HISTORY_METHODS: ReadonlyMap<string, Method> = new Map<string, Method>([
  ["eth_getBlockByNumber", (store, [tag, full]) => shown(blockAt(store, tag), full)],
  ["eth_getBlockByHash", (store, [hash, full]) => shown(blockWithHash(store, hash), full)],
  ["eth_getTransactionByHash", (store, [hash]) => blockHolding(store, hash)?.transaction() ?? null],
  ["eth_getTransactionReceipt", (store, [hash]) => blockHolding(store, hash)?.receipt() ?? null],
  ["eth_getLogs", (store, [filter]) => logsMatching(store, parse(filterSchema, filter))],
  ["eth_feeHistory", feeHistory],
]);

/** The number that a block parameter stands for. The pending block counts as the head. */
export function blockNumberOf(store: BlockStore, parameter: unknown): number {
  const block = parse(blockSchema, parameter) ?? "latest";
  if (block === "earliest") return 0;
  if (typeof block === "string") return Number(block.startsWith("0x") ? block : store.head.number);
  const found = blockWithHash(store, block.blockHash);
  return found ? Number(found.header.number) : refuse(`no block has the hash ${block.blockHash}`);
}

function refuse(message: string): never {
  throw new RpcRefusal({ code: INVALID_PARAMS, message });
}

function parse<T>(schema: z.ZodType<T>, parameter: unknown): T {
  const { data, error } = schema.safeParse(parameter);
  return error ? refuse(`invalid parameter: ${z.prettifyError(error)}`) : data;
}

function blockAt(store: BlockStore, tag: unknown): StoredBlock | undefined {
  const number = blockNumberOf(store, parse(tagSchema, tag));
  const [block] = store.between(number, number);
  return block;
}

function blockWithHash(store: BlockStore, parameter: unknown): StoredBlock | undefined {
  const hash = parse(hashSchema, parameter);
  const block = store.withHash(hash);
  return block?.header.hash === hash ? block : undefined;
}

function blockHolding(store: BlockStore, parameter: unknown): StoredBlock | undefined {
  const hash = parse(hashSchema, parameter);
  const block = store.withHash(hash);
  return block?.header.hash === hash ? undefined : block;
}

function shown(block: StoredBlock | undefined, full: unknown): object | null {
  if (!block) return null;
  const transaction = parse(flagSchema, full) && block.transaction();
  return transaction ? { ...block.header, transactions: [transaction] } : block.header;
}

function logsMatching(store: BlockStore, filter: z.infer<typeof filterSchema>): RawLog[] {
  const { blockHash, fromBlock, toBlock, address, topics } = filter;
  if (blockHash && (fromBlock || toBlock)) refuse("give a block hash or a range, not both");
  const from = blockNumberOf(store, blockHash ? { blockHash } : fromBlock);
  const to = blockHash ? from : blockNumberOf(store, toBlock);
  // What the address, and then each topic, may be. Undefined allows anything.
  const choices = [address?.length ? address : null, ...(topics ?? [])].map((choice) => {
    const values = [choice].flat();
    return values.every((value) => typeof value === "string") ? values : undefined;
  });
  const mayHold = bloomTest(choices.filter((values) => values !== undefined));
  const matches = (log: RawLog): boolean => {
    const values = [log.address, ...log.topics];
    return (
      choices.length <= values.length &&
      choices.every((allowed, place) => allowed?.includes(values[place]!) ?? true)
    );
  };
  const logs: RawLog[] = [];
  for (const block of store.between(from, to, mayHold)) {
    for (const log of block.receipt()?.logs ?? []) if (matches(log)) logs.push(log);
  }
  return logs;
}

/** Gas is free, so every fee is zero. */
function feeHistory(store: BlockStore, [count, newest, percentiles]: unknown[]): object {
  const wanted = Number(parse(z.union([quantitySchema, z.int().nonnegative()]), count));
  const rewards = parse(z.array(z.number()).max(100).nullish(), percentiles)?.map(() => "0x0");
  const to = blockNumberOf(store, newest);
  if (to > Number(store.head.number)) refuse(`there is no block ${to} yet`);
  const from = Math.max(0, to + 1 - Math.min(wanted, MAX_FEE_BLOCKS));
  const headers = Array.from(store.between(from, to), ({ header }) => header);
  return {
    oldestBlock: toQuantity(from),
    baseFeePerGas: [...headers.map(({ baseFeePerGas }) => baseFeePerGas), "0x0"],
    gasUsedRatio: headers.map(({ gasUsed, gasLimit }) => Number(gasUsed) / Number(gasLimit)),
    ...(rewards?.length ? { reward: headers.map(() => rewards) } : {}),
  };
}
