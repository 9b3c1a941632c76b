import { isError } from "ethers";
import type { Instant } from "../core/calendar.ts";
import { Queue } from "../core/queue.ts";
import { LogsMissing, readLogs } from "../network/logs.ts";
import type { RawLog } from "../network/logs.ts";
import {
  isCanonical,
  latestBlock,
  requireBlock,
  RpcRefusal,
  RpcUnreachable,
} from "../network/rpc.ts";
import type { Rpc } from "../network/rpc.ts";
import { Calls } from "./calls.ts";
import { checkpointOf, historyAt } from "./checkpoint.ts";
import type { Checkpoint, Head, HistoryCache } from "./checkpoint.ts";
import { decodeEvents } from "./contracts/events.ts";
import { contractsOf, readDeployment } from "./deployment.ts";
import type { Deployment } from "./deployment.ts";
import { clearingDeadline } from "./gates.ts";
import { History } from "./history.ts";
import { Messages } from "./messages.ts";
import { Pages } from "./pages.ts";
import { Reads } from "./reads.ts";
import type { Sums } from "./reads.ts";
import { isComplete } from "./records.ts";
import type { BookRecord } from "./records.ts";
import { requireSums } from "./sums.ts";

/** What one `sync` found. */
export interface Update {
  /** None if the history was replaced. */
  logs: RawLog[];
  isReplaced: boolean;
}

const MAX_READ_ATTEMPTS = 5;
/** About the most that a start has to read again after a crash. */
const CHECKPOINT_EVERY = { logs: 1000, blocks: 10_000 };

/** All of a community's logs from a block up to a head, or undefined if that was replaced. */
async function logsUpTo(
  rpc: Rpc,
  deployment: Deployment,
  from: number,
  head: Head,
): Promise<RawLog[] | undefined> {
  const stretches: RawLog[][] = [];
  for await (const logs of readLogs(rpc, contractsOf(deployment), { from, to: head.number })) {
    stretches.push(logs);
  }
  return (await isCanonical(rpc, head)) ? stretches.flat() : undefined;
}

function applyLogs(history: History, logs: readonly RawLog[]): void {
  for (const log of logs) {
    for (const event of decodeEvents(log)) history.apply(event);
  }
}

/** As opposed to an answer that does not fit. */
function isUnanswered(error: unknown): boolean {
  return error instanceof RpcUnreachable && !(error instanceof LogsMissing);
}

/**
 * The one door to a community's contracts, in Node and in the browser. It keeps the community's
 * history up with the chain, and turns domain values into messages to sign and calls to send. It holds
 * no key.
 */
export class CommunityClient {
  readonly rpc: Rpc;
  readonly deployment: Deployment;
  /** At the latest block. */
  readonly read: Reads;
  readonly messages: Messages;
  readonly pages: Pages;
  readonly calls: Calls;
  /** Replaced after a reorganisation, so read it anew after each `sync`. */
  history = new History();
  head: Head | undefined;
  /** How often the history was replaced. A cache that is damaged while in use counts too. */
  reorganisations = 0;
  readonly listeners = new Set<(update: Update) => void>();
  readonly #cache: HistoryCache | undefined;
  /** The last checkpoint's block, and how many logs have been read since. */
  #saved: { head?: Head | undefined; logsSince: number } = { logsSince: 0 };
  /** False while the history may not be what the chain had at `head`. */
  #isSound = false;
  readonly #syncs = new Queue();

  /** Without a cache, it reads every log since the founding, and keeps every day in memory. */
  constructor(rpc: Rpc, deployment: Deployment, cache?: HistoryCache) {
    this.#cache = cache;
    this.rpc = rpc;
    this.deployment = deployment;
    this.read = new Reads(rpc, deployment);
    this.messages = new Messages(deployment);
    this.pages = new Pages(deployment);
    this.calls = new Calls(deployment);
  }

  /** Finds a community's contracts from its one address, and reads none of its history yet. */
  static async connect(rpc: Rpc, address: string): Promise<CommunityClient> {
    return new CommunityClient(rpc, await readDeployment(rpc, address));
  }

  /** Connects, and reads the history. */
  static async open(rpc: Rpc, address: string, cache?: HistoryCache): Promise<CommunityClient> {
    const client = new CommunityClient(rpc, await readDeployment(rpc, address), cache);
    await client.sync();
    return client;
  }

  readAt(block: number): Reads {
    return new Reads(this.rpc, this.deployment, block);
  }

  /** Whether the contracts would take a clearing of this sealed book. Version 1 does until its day. */
  mayStillClear({ day, gate, seed, clearing }: BookRecord): boolean {
    const { tariff } = this.history.day(day);
    const deadline = this.deployment.safeguards ? clearingDeadline(gate, tariff) : tariff.start;
    return seed !== undefined && !isComplete(clearing) && this.head!.timestamp < deadline;
  }

  /** When a block was made. */
  async timeOf(block: number): Promise<Instant> {
    return (block === this.head?.number ? this.head : await requireBlock(this.rpc, block))
      .timestamp;
  }

  /** Reads what is new. Gives the history as of a block no older than this call. */
  sync(): Promise<History> {
    return this.#syncs.share(() => this.#catchUp());
  }

  /** Saves a checkpoint, unless nothing is new. `sync` does so too, now and then. */
  checkpoint(): void {
    const { head, history, deployment } = this;
    if (!head || head === this.#saved.head || !this.#isSound) return;
    this.#cache?.save(checkpointOf(deployment.address, head, history));
    this.#saved = { head, logsSince: 0 };
  }

  async #catchUp(): Promise<History> {
    for (let attempt = 0; attempt < MAX_READ_ATTEMPTS; attempt++) {
      const { number, hash, timestamp } = await latestBlock(this.rpc);
      if (this.#cache?.isIntact() === false) this.#isSound = false;
      const known = this.head;
      const stands = known && (hash === known.hash || (await isCanonical(this.rpc, known)));
      const canExtend = stands && this.#isSound;
      // A node behind a load balancer may lag the one that answered last.
      if (canExtend && known.number >= number) return this.history;
      const head = { number, hash, timestamp };
      const sums = await this.#sumsAt(head);
      const update = await (canExtend
        ? this.#extend(known, head, sums)
        : this.#replace(head, sums));
      if (!update) continue;

      if (known && update.isReplaced) this.reorganisations += 1;
      const { head: saved, logsSince } = this.#saved;
      const blocksSince = number - (saved?.number ?? -Infinity);
      if (logsSince >= CHECKPOINT_EVERY.logs || blocksSince >= CHECKPOINT_EVERY.blocks) {
        this.checkpoint();
      }
      for (const listener of this.listeners) listener(update);
      return this.history;
    }
    throw new RpcUnreachable("the chain kept reorganising while its logs were read");
  }

  /** None if the endpoint has dropped that block's state. The next block's sums check it too. */
  async #sumsAt({ number }: Head): Promise<Partial<Sums>> {
    try {
      return await this.readAt(number).sums();
    } catch (error) {
      if (error instanceof RpcRefusal) return {};
      if (!isError(error, "BAD_DATA")) throw error;
      throw new RpcUnreachable(
        `the endpoint's chain does not have the community at block ${number}`,
      );
    }
  }

  /** Adds new blocks to the history in one go, so that no caller sees a part of them. */
  async #extend(known: Head, head: Head, sums: Partial<Sums>): Promise<Update | undefined> {
    const logs = await logsUpTo(this.rpc, this.deployment, known.number + 1, head);
    if (!logs) return undefined;
    try {
      applyLogs(this.history, logs);
      requireSums(this.history, sums);
    } catch {
      // Unless the cache or a missed log was the cause, the same error comes again there.
      this.#isSound = false;
      return this.#replace(head, sums);
    }
    this.head = head;
    this.#saved.logsSince += logs.length;
    return { logs, isReplaced: false };
  }

  /** Builds a new history: from the checkpoint if that is this chain's and adds up, or from the founding. */
  async #replace(head: Head, sums: Partial<Sums>): Promise<Update | undefined> {
    const loaded = this.#cache?.load();
    const isOurs =
      loaded?.address === this.deployment.address &&
      loaded.head.number <= head.number &&
      (await isCanonical(this.rpc, loaded.head));
    if (!isOurs) return this.#build(undefined, head, sums);
    return this.#build(loaded, head, sums).catch((error: unknown) => {
      if (isUnanswered(error)) throw error;
      return this.#build(undefined, head, sums);
    });
  }

  async #build(
    start: Checkpoint | undefined,
    head: Head,
    sums: Partial<Sums>,
  ): Promise<Update | undefined> {
    const { rpc, deployment } = this;
    const history = historyAt(start, this.#cache);
    const from = start ? start.head.number + 1 : deployment.foundedAt.block;
    try {
      for await (const logs of readLogs(rpc, contractsOf(deployment), { from, to: head.number })) {
        applyLogs(history, logs);
      }
      requireSums(history, sums);
    } catch (error) {
      // Logs from both sides of a reorganisation need not make sense together.
      if (isUnanswered(error) || (await isCanonical(rpc, head))) throw error;
    }
    if (!(await isCanonical(rpc, head))) return undefined;
    this.history = history;
    this.head = head;
    this.#isSound = true;
    this.#saved = { head: start?.head.hash === head.hash ? head : undefined, logsSince: 0 };
    return { logs: [], isReplaced: true };
  }
}
