import { createHash, randomBytes } from "node:crypto";
import type { Instant } from "../../core/calendar.ts";
import { CommonwattError, InputError, messageOf } from "../../core/errors.ts";
import { Journal, readJournal } from "../../disk/journal.ts";
import { LOCAL_CHAIN_ID } from "../network.ts";
import type { Network } from "../network.ts";
import { RpcRefusal, toQuantity } from "../rpc.ts";
import type { Rpc } from "../rpc.ts";
import { GENESIS, startHardhat } from "./hardhat.ts";

/** One block: empty, or with one signed transaction and whether it succeeded. */
interface BlockRecord {
  time: Instant;
  /** Makes a live block's randomness unforeseeable. Replayed history has none, and so repeats. */
  salt?: string;
  transaction?: string;
  ok?: boolean;
}

export interface EmbeddedOptions {
  /** Without one, the chain is forgotten at exit. */
  journal?: string;
  /** Replays the journal and never writes to it. */
  readOnly?: boolean;
  /** A clock for new blocks to follow. Without one, time moves only by `advanceTo`. */
  clock?: () => Instant;
}

export type EmbeddedNetwork = Required<Network>;

const FORMAT = { format: "commonwatt-chain", version: 1 };

/** A Hardhat network that forgets nothing: each block is in the journal before anyone can see it. */
export async function openEmbeddedChain(options: EmbeddedOptions = {}): Promise<EmbeddedNetwork> {
  const hardhat = await startHardhat();
  const chain = new EmbeddedChain(hardhat.rpc, options);
  try {
    await chain.replay();
  } catch (error) {
    await hardhat.close();
    throw error;
  }
  return {
    rpc: { request: ({ method, params = [] }) => chain.request(method, params) },
    chainId: LOCAL_CHAIN_ID,
    isLocal: true,
    now: () => Promise.resolve(chain.now()),
    advanceTo: (time) => chain.advanceTo(time),
    close: () => chain.close().then(() => hardhat.close()),
  };
}

class EmbeddedChain {
  readonly #hardhat: Rpc;
  readonly #options: EmbeddedOptions;
  #journal: Journal<BlockRecord> | undefined;
  #lastTime: Instant = GENESIS.getTime() / 1000;
  #queue: Promise<unknown> = Promise.resolve();
  /** A block that is in memory and not on the disk. Until it is, nothing is answered. */
  #unwritten: BlockRecord | undefined;
  #closed = false;

  constructor(hardhat: Rpc, options: EmbeddedOptions) {
    this.#hardhat = hardhat;
    this.#options = options;
  }

  async replay(): Promise<void> {
    const { journal: file, readOnly } = this.#options;
    if (!file) return;
    const take = async (record: BlockRecord, line: number): Promise<void> => {
      const outcome = await this.#mine(record).then(({ ok }) => ok, messageOf);
      if (outcome === record.ok) return;
      throw new InputError(`this transaction no longer replays as it ran (${outcome})`, {
        file,
        line,
      });
    };
    if (readOnly) await readJournal(file, FORMAT, take);
    else this.#journal = await Journal.open(file, FORMAT, take);
  }

  now(): Instant {
    return Math.max(this.#lastTime, this.#options.clock?.() ?? 0);
  }

  advanceTo(time: Instant): Promise<void> {
    return this.#inTurn(async () => {
      if (time > this.#lastTime) await this.#commit({ time });
    });
  }

  request(method: string, params: unknown[]): Promise<unknown> {
    return this.#inTurn(async () => {
      switch (method) {
        case "eth_sendRawTransaction":
          return this.#commit({ time: this.now(), transaction: params[0] as string });
        case "eth_gasPrice":
        case "eth_maxPriorityFeePerGas":
          return "0x0";
        case "eth_estimateGas":
          return this.#tryOnNextBlock(method, params[0]);
        case "eth_call":
          if (params[1] === "pending") return this.#tryOnNextBlock(method, params[0]);
      }
      return this.#call(method, ...params);
    });
  }

  async close(): Promise<void> {
    await this.#queue;
    this.#closed = true;
    this.#journal?.close();
    this.#journal = undefined;
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#queue.then(() => {
      if (this.#closed) throw new CommonwattError("the chain is closed");
      this.#write();
      return work();
    });
    this.#queue = done.catch(() => undefined);
    return done;
  }

  async #tryOnNextBlock(method: string, call: unknown): Promise<unknown> {
    await this.#call("evm_setNextBlockTimestamp", toQuantity(this.now()));
    return this.#call(method, call, "pending");
  }

  async #commit(block: BlockRecord): Promise<string | undefined> {
    if (this.#options.readOnly) throw new CommonwattError("this chain is open for reading only");
    if (this.#options.clock) block.salt = randomBytes(16).toString("hex");
    const { hash, ok } = await this.#mine(block);
    this.#unwritten = { ...block, ok };
    this.#write();
    return hash;
  }

  #write(): void {
    if (this.#unwritten) this.#journal?.append(this.#unwritten);
    this.#unwritten = undefined;
  }

  /** Everything that a contract can see of a block follows from its record. */
  async #mine({
    time,
    salt = "",
    transaction,
  }: BlockRecord): Promise<{ hash?: string; ok?: boolean }> {
    const randomness = createHash("sha256").update(`${time}${salt}`).digest("hex");
    await this.#call("evm_setNextBlockTimestamp", toQuantity(time));
    await this.#call("hardhat_setPrevRandao", `0x${randomness}`);
    if (transaction === undefined) {
      await this.#call("evm_mine");
      this.#lastTime = time;
      return {};
    }
    const hash = (await this.#call("eth_sendRawTransaction", transaction)) as string;
    this.#lastTime = time;
    const { status } = (await this.#call("eth_getTransactionReceipt", hash)) as { status: string };
    return { hash, ok: Number(status) === 1 };
  }

  async #call(method: string, ...params: unknown[]): Promise<unknown> {
    try {
      return await this.#hardhat.request({ method, params });
    } catch (error) {
      const { code = -32000, data } = error as { code?: number; data?: unknown };
      throw new RpcRefusal({ code, message: messageOf(error), data });
    }
  }
}
