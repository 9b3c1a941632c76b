import { connectContracts, readerOf } from "./contracts/bindings.ts";
import type { Contracts } from "./contracts/bindings.ts";
import { readDeployment } from "./deployment.ts";
import type { Deployment } from "./deployment.ts";
import { blockAt, latestBlock, RpcUnreachable } from "../network/rpc.ts";
import type { Rpc } from "../network/rpc.ts";
import { decodeEvents } from "./contracts/events.ts";
import { History } from "./history.ts";
import { readLogs } from "../network/logs.ts";
import type { RawLog } from "../network/logs.ts";

/** The last block that a client has read. */
export interface Checkpoint {
  number: number;
  hash: string;
  timestamp: number;
}

/** What one `sync` found. After a reorganisation, `logs` start again from the deployment. */
export interface Update {
  logs: RawLog[];
  head: Checkpoint;
  fromScratch: boolean;
}

const MAX_READ_ATTEMPTS = 5;

/** All of a community's logs from a block up to a checkpoint, or undefined if that was replaced. */
export async function logsUpTo(
  rpc: Rpc,
  deployment: Deployment,
  from: number,
  head: Checkpoint,
): Promise<RawLog[] | undefined> {
  const contracts = [deployment.registry, deployment.exchange, deployment.ledger];
  const stretches: RawLog[][] = [];
  for await (const logs of readLogs(rpc, contracts, { from, to: head.number })) {
    stretches.push(logs);
  }
  return (await isCanonical(rpc, head)) ? stretches.flat() : undefined;
}

async function isCanonical(rpc: Rpc, block: Checkpoint): Promise<boolean> {
  return (await blockAt(rpc, block.number))?.hash === block.hash;
}

/** A community's history, kept up with its chain. A reorganisation makes it read everything again. */
export class CommunityClient {
  readonly rpc: Rpc;
  readonly deployment: Deployment;
  /** For reading at the latest block, and for encoding calls. */
  readonly contracts: Contracts;
  /** Replaced after a reorganisation, so read it anew after each `sync`. */
  history = new History();
  head: Checkpoint | undefined;
  reorganisations = 0;
  readonly listeners = new Set<(update: Update) => void>();
  #queue: Promise<unknown> = Promise.resolve();
  #waiting: Promise<History> | undefined;

  constructor(rpc: Rpc, deployment: Deployment) {
    this.rpc = rpc;
    this.deployment = deployment;
    this.contracts = connectContracts(deployment, readerOf(rpc));
  }

  static async open(rpc: Rpc, address: string): Promise<CommunityClient> {
    const client = new CommunityClient(rpc, await readDeployment(rpc, address));
    await client.sync();
    return client;
  }

  /** Reads what is new. Gives the history as of a block no older than this call. */
  sync(): Promise<History> {
    // Callers share a read that has not started yet.
    this.#waiting ??= this.#queue.then(() => {
      this.#waiting = undefined;
      return this.#catchUp();
    });
    this.#queue = this.#waiting.catch(() => undefined);
    return this.#waiting;
  }

  /** Takes in logs that were read earlier, as from a cache. The next `sync` checks their head. */
  absorb(update: Update): void {
    if (update.fromScratch) this.history = new History();
    for (const log of update.logs) {
      for (const event of decodeEvents(log)) this.history.apply(event);
    }
    this.head = update.head;
  }

  async #catchUp(): Promise<History> {
    for (let attempt = 0; attempt < MAX_READ_ATTEMPTS; attempt++) {
      const { number, hash, timestamp } = await latestBlock(this.rpc);
      if (hash === this.head?.hash) return this.history;
      const head = { number, hash, timestamp };
      const known = this.head && (await isCanonical(this.rpc, this.head)) ? this.head : undefined;
      // A node behind a load balancer may lag the one that answered last.
      if (known && known.number >= number) return this.history;
      const from = known ? known.number + 1 : this.deployment.foundedAt.block;
      const logs = await logsUpTo(this.rpc, this.deployment, from, head);
      if (!logs) continue;

      if (this.head && !known) this.reorganisations += 1;
      const update = { logs, head, fromScratch: !known };
      this.absorb(update);
      for (const listener of this.listeners) listener(update);
      return this.history;
    }
    throw new RpcUnreachable("the chain kept reorganising while its logs were read");
  }
}
