import { createHash, randomBytes } from "node:crypto";
import type { Instant } from "../../core/calendar.ts";
import { CommonwattError, InputError, messageOf } from "../../core/errors.ts";
import { Queue } from "../../core/queue.ts";
import { Journal, readJournal } from "../../disk/journal.ts";
import type { JournalPosition } from "../../disk/journal.ts";
import type { Footprint } from "../call.ts";
import { LOCAL_CHAIN_ID } from "../network.ts";
import type { Network } from "../network.ts";
import { toQuantity } from "../rpc.ts";
import { DamagedCache } from "./archive.ts";
import { CheckpointedEvm } from "./checkpointed-evm.ts";
import { GENESIS, startHardhat } from "./hardhat.ts";
import type { Evm } from "./hardhat.ts";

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
  /** If false, the journal is replayed from its start and no cache is read. */
  trustCheckpoint?: boolean;
  /** How many blocks a writer lets pass between checkpoints. */
  checkpointEvery?: number;
  /** A clock for new blocks to follow. Without one, time moves only by `advanceTo`. */
  clock?: () => Instant;
}

export type EmbeddedNetwork = Required<Network>;

const FORMAT = { format: "commonwatt-chain", version: 1 };

/** A Hardhat network that forgets nothing: each block is in the journal before anyone can see it. */
export async function openEmbeddedChain(options: EmbeddedOptions = {}): Promise<EmbeddedNetwork> {
  const chain = new EmbeddedChain(options);
  await chain.open();
  return {
    rpc: { request: ({ method, params = [] }) => chain.request(method, params) },
    chainId: LOCAL_CHAIN_ID,
    isLocal: true,
    now: () => Promise.resolve(chain.now()),
    advanceTo: (time) => chain.advanceTo(time),
    announce: (hash, footprint) => chain.announce(hash, footprint),
    close: () => chain.close(),
  };
}

class EmbeddedChain {
  readonly #options: EmbeddedOptions;
  #evm!: Evm;
  #journal: Journal<BlockRecord> | undefined;
  /** How far a reader has read. The writer beside it may have gone on since. */
  #lastLine = Infinity;
  #lastTime: Instant = GENESIS.getTime() / 1000;
  readonly #queue = new Queue();
  /** A block that is in memory and not on the disk. Until it is, nothing is answered. */
  #unwritten: BlockRecord | undefined;
  #closed = false;

  constructor(options: EmbeddedOptions) {
    this.#options = options;
  }

  async open(): Promise<void> {
    const { journal: file, trustCheckpoint = true } = this.#options;
    if (!file) {
      this.#evm = await startHardhat();
      return;
    }
    try {
      if (trustCheckpoint) return await this.#resume(file);
    } catch {
      // Whatever was wrong, the journal alone decides whether it is an error.
    }
    await this.#rebuild(file);
  }

  now(): Instant {
    return Math.max(this.#lastTime, this.#options.clock?.() ?? 0);
  }

  advanceTo(time: Instant): Promise<void> {
    return this.#inTurn(async () => {
      if (time > this.#lastTime) await this.#commit({ time });
    });
  }

  announce(hash: string, footprint: Footprint): void {
    if (this.#evm instanceof CheckpointedEvm) this.#evm.announced = { hash, footprint };
  }

  request(method: string, params: unknown[]): Promise<unknown> {
    return this.#inTurn(async () => {
      try {
        return await this.#answer(method, params);
      } catch (error) {
        if (!(error instanceof DamagedCache)) throw error;
        const damaged = this.#evm;
        await this.#rebuild(this.#options.journal!);
        await damaged.close();
        return this.#answer(method, params);
      }
    });
  }

  close(): Promise<void> {
    return this.#queue.add(async () => {
      if (this.#closed) return;
      this.#closed = true;
      if (this.#journal && !this.#unwritten && this.#evm instanceof CheckpointedEvm) {
        await this.#evm.save(this.#journal.position);
      }
      this.#journal?.close();
      await this.#evm.close();
    });
  }

  async #resume(file: string): Promise<void> {
    const { evm, position, time } = await CheckpointedEvm.resume(file, this.#options);
    await this.#replay(file, evm, time, position);
  }

  /** A reader may not write a cache, so it keeps every block in Hardhat. */
  async #rebuild(file: string): Promise<void> {
    const evm = await (this.#options.readOnly
      ? startHardhat()
      : CheckpointedEvm.start(file, this.#options));
    await this.#replay(file, evm, GENESIS.getTime() / 1000);
  }

  /** Brings `evm` to the journal's end, and only then makes it the chain's own. */
  async #replay(file: string, evm: Evm, time: Instant, from?: JournalPosition): Promise<void> {
    const take = async (record: BlockRecord, position: JournalPosition): Promise<void> => {
      const { line } = position;
      if (line > this.#lastLine) return;
      const outcome = await mine(evm, record).then(({ ok }) => ok, messageOf);
      if (outcome !== record.ok) {
        const place = { file, line };
        throw new InputError(`this transaction no longer replays as it ran (${outcome})`, place);
      }
      time = record.time;
      if (evm instanceof CheckpointedEvm) await evm.saveIfDue(position);
    };
    try {
      if (this.#options.readOnly) {
        const { line } = await readJournal(file, FORMAT, take, from);
        this.#lastLine = Math.min(line, this.#lastLine);
      } else if (this.#journal) await readJournal(file, FORMAT, take);
      else this.#journal = await Journal.open(file, FORMAT, take, from);
    } catch (error) {
      await evm.close();
      throw error;
    }
    this.#evm = evm;
    this.#lastTime = time;
  }

  async #answer(method: string, params: unknown[]): Promise<unknown> {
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
    return this.#evm.call(method, ...params);
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    return this.#queue.add(() => {
      if (this.#closed) throw new CommonwattError("the chain is closed");
      this.#write();
      return work();
    });
  }

  async #tryOnNextBlock(method: string, call: unknown): Promise<unknown> {
    await this.#evm.call("evm_setNextBlockTimestamp", toQuantity(this.now()));
    return this.#evm.call(method, call, "pending");
  }

  async #commit(block: BlockRecord): Promise<string | undefined> {
    if (this.#options.readOnly) throw new CommonwattError("this chain is open for reading only");
    if (this.#options.clock) block.salt = randomBytes(16).toString("hex");
    const { hash, ok } = await mine(this.#evm, block);
    this.#lastTime = block.time;
    this.#unwritten = { ...block, ok };
    this.#write();
    if (this.#journal && this.#evm instanceof CheckpointedEvm) {
      await this.#evm.saveIfDue(this.#journal.position);
    }
    return hash;
  }

  #write(): void {
    if (this.#unwritten) this.#journal?.append(this.#unwritten);
    this.#unwritten = undefined;
  }
}

/** Everything that a contract can see of a block follows from its record. */
async function mine(
  evm: Evm,
  { time, salt = "", transaction }: BlockRecord,
): Promise<{ hash?: string; ok?: boolean }> {
  const randomness = createHash("sha256").update(`${time}${salt}`).digest("hex");
  await evm.call("evm_setNextBlockTimestamp", toQuantity(time));
  await evm.call("hardhat_setPrevRandao", `0x${randomness}`);
  if (transaction === undefined) {
    await evm.call("evm_mine");
    return {};
  }
  const hash = await evm.call<string>("eth_sendRawTransaction", transaction);
  const { status } = await evm.call<{ status: string }>("eth_getTransactionReceipt", hash);
  return { hash, ok: Number(status) === 1 };
}
