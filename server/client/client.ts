import { readLogs } from "../network/logs.ts";
import type { RawLog } from "../network/logs.ts";
import { blockAt, latestBlock, RpcUnreachable } from "../network/rpc.ts";
import type { Rpc } from "../network/rpc.ts";
import { Calls } from "./calls.ts";
import { decodeEvents } from "./contracts/events.ts";
import { readDeployment } from "./deployment.ts";
import type { Deployment } from "./deployment.ts";
import type { ChainEvent } from "./events.ts";
import { History } from "./history.ts";
import { Messages } from "./messages.ts";
import { Pages } from "./pages.ts";
import { Reads } from "./reads.ts";

/** The last block that a client has read. */
export interface Head {
  number: number;
  hash: string;
  timestamp: number;
}

/** What one `sync` found. After a reorganisation, `logs` start again from the deployment. */
export interface Update {
  logs: RawLog[];
  head: Head;
  fromScratch: boolean;
}

const MAX_READ_ATTEMPTS = 5;

/** All of a community's logs from a block up to a head, or undefined if that was replaced. */
async function logsUpTo(
  rpc: Rpc,
  deployment: Deployment,
  from: number,
  head: Head,
): Promise<RawLog[] | undefined> {
  const contracts = [deployment.registry, deployment.exchange, deployment.ledger];
  const stretches: RawLog[][] = [];
  for await (const logs of readLogs(rpc, contracts, { from, to: head.number })) {
    stretches.push(logs);
  }
  return (await isCanonical(rpc, head)) ? stretches.flat() : undefined;
}

async function isCanonical(rpc: Rpc, block: Head): Promise<boolean> {
  return (await blockAt(rpc, block.number))?.hash === block.hash;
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
  reorganisations = 0;
  readonly listeners = new Set<(update: Update) => void>();
  #queue: Promise<unknown> = Promise.resolve();
  #waiting: Promise<History> | undefined;

  constructor(rpc: Rpc, deployment: Deployment) {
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
  static async open(rpc: Rpc, address: string): Promise<CommunityClient> {
    const client = await CommunityClient.connect(rpc, address);
    await client.sync();
    return client;
  }

  readAt(block: number): Reads {
    return new Reads(this.rpc, this.deployment, block);
  }

  /** Every event up to a block, leaving the history as it is. Undefined if that block was replaced. */
  async eventsUpTo(head: Head): Promise<ChainEvent[] | undefined> {
    const logs = await logsUpTo(this.rpc, this.deployment, this.deployment.foundedAt.block, head);
    return logs?.flatMap(decodeEvents);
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
