// A history as of one block, so that a client can start there. The chain stays the truth.
import { Days } from "./days.ts";
import type { DayStore, StoredDay } from "./days.ts";
import { History } from "./history.ts";

/** The last block that a client has read. */
export interface Head {
  number: number;
  hash: string;
  timestamp: number;
}

export interface Checkpoint {
  /** Tells communities on one chain apart. The head's hash tells chains apart. */
  address: string;
  head: Head;
  /** Every field of the history but its days. */
  fields: object;
  days: StoredDay[];
}

/** Keeps plain data: whatever `structuredClone` can copy. */
export interface HistoryCache extends DayStore {
  /** The checkpoint saved last, if it and all of its days are whole. */
  load(): Checkpoint | undefined;
  /** Forgets the days that it does not name. Never throws, since a client can do without it. */
  save(checkpoint: Checkpoint): void;
  /** False once a day that was put or loaded can no longer be read. */
  isIntact(): boolean;
}

export function checkpointOf(address: string, head: Head, history: History): Checkpoint {
  const { days, ...fields } = history;
  return { address, head, fields, days: days.stored() };
}

/** Without a checkpoint, the history is empty. */
export function historyAt(checkpoint: Checkpoint | undefined, store?: DayStore): History {
  return Object.assign(new History(new Days(store, checkpoint?.days)), checkpoint?.fields);
}
