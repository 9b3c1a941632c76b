// The index: the community's logs, kept in the state folder so that a start reads only what is new.
// It is a cache. If it is missing, damaged or another chain's, it is built again from the chain.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { readDeployment } from "../client/deployment.ts";
import type { History } from "../client/history.ts";
import { CommunityClient } from "../client/client.ts";
import type { Update } from "../client/client.ts";
import { Journal } from "../disk/journal.ts";
import type { Rpc } from "../network/rpc.ts";
import { nextTurn } from "./yielding.ts";

const FORMAT = { format: "commonwatt-index", version: 1 };

/** Keeps a record well below the longest string that Node can make. */
const LOGS_PER_RECORD = 500;

/** One part of a save. Only the last has a `head`, so a save that was cut short is passed over. */
interface IndexRecord extends Partial<Pick<Update, "head">>, Pick<Update, "logs"> {
  /** The transaction that deployed the contracts. */
  founding: string;
  part: number;
}

function indexPath(folder: string): string {
  return join(folder, "index.journal");
}

export class IndexedClient extends CommunityClient {
  #file = "";
  #journal: Journal<IndexRecord> | undefined;
  #unsaved: Update[] = [];

  static async openIn(folder: string, rpc: Rpc, address: string): Promise<IndexedClient> {
    const deployment = await readDeployment(rpc, address);
    let client = new IndexedClient(rpc, deployment);
    try {
      await client.#load(indexPath(folder));
    } catch {
      client.close();
      client = new IndexedClient(rpc, deployment);
    }
    client.#file = indexPath(folder);
    client.listeners.add((update) => {
      if (update.fromScratch) client.#unsaved = [];
      client.#unsaved.push(update);
    });
    await client.refresh();
    return client;
  }

  /** Gives each caller a turn of their own, since a day's heavy work follows on this. */
  override async sync(): Promise<History> {
    await super.sync();
    await nextTurn();
    return this.history;
  }

  /** Like `sync`, for a request that must not queue behind that work. */
  refresh(): Promise<History> {
    return super.sync();
  }

  /** Writes what has been read since the last save. If it throws, the next call tries again. */
  async save(): Promise<void> {
    const updates = this.#unsaved;
    if (updates.length === 0) return;
    const count = updates.length;
    if (updates[0]!.fromScratch) {
      this.close();
      rmSync(this.#file, { force: true });
      this.#journal = await Journal.open<IndexRecord>(this.#file, FORMAT, () => undefined);
    }
    const logs = updates.slice(0, count).flatMap((update) => update.logs);
    const { head } = updates[count - 1]!;
    const founding = this.deployment.foundedAt.transaction;
    let part = 0;
    while (logs.length > LOGS_PER_RECORD) {
      this.#journal!.append({ founding, part: part++, logs: logs.splice(0, LOGS_PER_RECORD) });
      await nextTurn();
    }
    this.#journal!.append({ founding, part, logs, head });
    updates.splice(0, count);
  }

  close(): void {
    this.#journal?.close();
    this.#journal = undefined;
  }

  async #load(file: string): Promise<void> {
    let logs: Update["logs"] = [];
    this.#journal = await Journal.open<IndexRecord>(file, FORMAT, (record) => {
      if (record.founding !== this.deployment.foundedAt.transaction) {
        throw new RangeError("the index is another chain's");
      }
      if (record.part === 0) logs = [];
      logs.push(...record.logs);
      if (record.head) this.absorb({ logs, head: record.head, fromScratch: false });
    });
  }
}
