// A Hardhat that does not grow with the chain. It holds the state and runs new blocks, the block
// store answers for the past, and now and then a new Hardhat takes over from the latest checkpoint.
import type { Instant } from "../../core/calendar.ts";
import type { JournalPosition } from "../../disk/journal.ts";
import { startsWith } from "../../disk/prefix.ts";
import type { Footprint } from "../call.ts";
import { RpcRefusal, toQuantity } from "../rpc.ts";
import { restoreHardhat } from "./accounts.ts";
import type { Accounts } from "./accounts.ts";
import { Archive, DamagedCache } from "./archive.ts";
import { BlockStore } from "./block-store.ts";
import { latestAfter } from "./blocks.ts";
import type { Header } from "./blocks.ts";
import { Changes } from "./changes.ts";
import { cacheFilesOf, readCheckpoint, writeCheckpoint } from "./checkpoint.ts";
import type { Checkpoint } from "./checkpoint.ts";
import { freeClosedHardhats, startHardhat } from "./hardhat.ts";
import type { Evm } from "./hardhat.ts";
import { blockNumberOf, HISTORY_METHODS } from "./history-rpc.ts";

interface Options {
  readOnly?: boolean;
  checkpointEvery?: number;
}

/** A Hardhat, and the first block whose state it knows. */
interface Generation {
  hardhat: Evm;
  first: number;
}

const BLOCKS_PER_CHECKPOINT = 32;
const CHECKPOINTS_PER_GENERATION = 8;

/** The methods that read the state, and which of their parameters names the block. */
const BLOCK_PARAMETER: ReadonlyMap<string, number> = new Map([
  ["eth_call", 1],
  ["eth_getBalance", 1],
  ["eth_getCode", 1],
  ["eth_getTransactionCount", 1],
  ["eth_getStorageAt", 2],
]);

export class CheckpointedEvm implements Evm {
  /** The transaction that is about to come, if its sender knows what it writes. */
  announced: { hash: string; footprint: Footprint } | undefined;
  readonly #file: string;
  readonly #options: Required<Options>;
  readonly #archive: Archive;
  readonly #store: BlockStore;
  readonly #accounts: Accounts;
  /** What `#accounts` does not reflect yet. */
  readonly #changes = new Changes();
  #current: Generation;
  /** Kept for callers who learnt the head's number just before it was replaced. */
  #previous: Generation | undefined;
  /** The head at the last checkpoint. */
  #saved: number;

  private constructor(
    file: string,
    { readOnly = false, checkpointEvery = BLOCKS_PER_CHECKPOINT }: Options,
    { hardhat, archive }: { hardhat: Evm; archive: Archive },
    { head, accounts, segments }: Pick<Checkpoint, "head" | "accounts" | "segments">,
  ) {
    this.#file = file;
    this.#options = { readOnly, checkpointEvery };
    this.#archive = archive;
    this.#store = new BlockStore(archive, segments, head);
    this.#accounts = accounts;
    this.#saved = Number(head.number);
    this.#current = { hardhat, first: this.#saved };
  }

  /** At the genesis block. Its first checkpoint replaces whatever cache there is. */
  static async start(journal: string, options: Options): Promise<CheckpointedEvm> {
    const files = cacheFilesOf(journal);
    const hardhat = await startHardhat();
    const genesis = await latestAfter(hardhat, undefined);
    const parts = { hardhat, archive: new Archive(files.archive) };
    const empty = { head: genesis.header, accounts: {}, segments: [] };
    const evm = new CheckpointedEvm(files.checkpoint, options, parts, empty);
    evm.#store.add(genesis);
    return evm;
  }

  /** At the journal's checkpoint. Throws if there is none, or if it fails a check. */
  static async resume(
    journal: string,
    options: Options,
  ): Promise<{ evm: CheckpointedEvm; position: JournalPosition; time: Instant }> {
    const files = cacheFilesOf(journal);
    const checkpoint = readCheckpoint(files.checkpoint);
    const { journal: position, accounts, head } = checkpoint;
    if (!startsWith(journal, position)) {
      throw new DamagedCache(`${files.checkpoint} was not taken from this journal`);
    }
    // A reader checks blocks as it reads them. A writer can repair the archive, so it checks all of
    // it now.
    if (!options.readOnly && !startsWith(files.archive, checkpoint.archive)) {
      throw new DamagedCache(`${files.archive} is damaged`);
    }
    const archive = Archive.open(files.archive, checkpoint.archive, options.readOnly);
    try {
      const parts = { hardhat: await restoreHardhat(accounts, head), archive };
      const evm = new CheckpointedEvm(files.checkpoint, options, parts, checkpoint);
      return { evm, position, time: Number(head.timestamp) };
    } catch (error) {
      archive.close();
      throw error;
    }
  }

  async call<T>(method: string, ...params: unknown[]): Promise<T> {
    const { hardhat } = this.#current;
    if (method === "eth_getBlockByNumber" && params[0] === "pending") {
      const pending = await hardhat.call<Header>(method, ...params);
      return { ...pending, parentHash: this.#store.head.hash } as T;
    }
    const answer = HISTORY_METHODS.get(method);
    // A copy, so that no caller can change what is yet to be archived.
    if (answer) return structuredClone(answer(this.#store, params)) as T;
    const place = BLOCK_PARAMETER.get(method);
    if (place !== undefined && params[place] !== undefined && params[place] !== "pending") {
      const block = blockNumberOf(this.#store, params[place]);
      return this.#hardhatAt(block).call(method, ...params.with(place, toQuantity(block)));
    }
    const result = await hardhat.call<T>(method, ...params);
    if (method === "evm_mine" || method === "eth_sendRawTransaction") {
      const block = await latestAfter(hardhat, this.#store.head);
      this.#store.add(block);
      const { transaction } = block;
      const announced = this.announced?.hash === transaction?.hash ? this.announced : undefined;
      if (transaction) this.#changes.add(transaction, announced?.footprint);
    }
    return result;
  }

  /** Call it after each block, once that is in the journal, which ends at `position`. */
  async saveIfDue(position: JournalPosition): Promise<void> {
    const { readOnly, checkpointEvery } = this.#options;
    const head = Number(this.#store.head.number);
    if (readOnly || head % checkpointEvery !== 0) return;
    await this.save(position);
    if (head % (checkpointEvery * CHECKPOINTS_PER_GENERATION) === 0) await this.#renew();
  }

  /** Never fails: without this checkpoint, the next start replays from the one before. */
  async save(journal: JournalPosition): Promise<void> {
    const { head, segments } = this.#store;
    if (Number(head.number) === this.#saved) return;
    try {
      await this.#changes.applyTo(this.#accounts, this.#current.hardhat);
      this.#store.archiveRecent();
      const archive = this.#archive.end;
      writeCheckpoint(this.#file, { journal, archive, head, accounts: this.#accounts, segments });
      this.#saved = Number(head.number);
    } catch {
      // If the disk is full, the journal's next write says so.
    }
  }

  async close(): Promise<void> {
    this.#archive.close();
    await this.#previous?.hardhat.close();
    await this.#current.hardhat.close();
  }

  /** Hardhat frees no block, so it is replaced. If the state does not restore, it stays. */
  async #renew(): Promise<void> {
    const { head } = this.#store;
    const hardhat = await restoreHardhat(this.#accounts, head).catch(() => undefined);
    if (!hardhat) return;
    await this.#previous?.hardhat.close();
    this.#previous = this.#current;
    this.#current = { hardhat, first: Number(head.number) };
    freeClosedHardhats();
  }

  #hardhatAt(block: number): Evm {
    if (block >= this.#current.first) return this.#current.hardhat;
    const oldest = this.#previous ?? this.#current;
    if (block >= oldest.first) return oldest.hardhat;
    throw new RpcRefusal({
      code: -32000,
      message: `the state at block ${block} is no longer kept: ask for block ${oldest.first} or a later one`,
    });
  }
}
