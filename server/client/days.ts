import type { Day } from "../core/calendar.ts";
import type { DayRecord } from "./records.ts";
import { summaryOf } from "./summary.ts";
import type { DaySummary } from "./summary.ts";

/** Where days wait while they are not in use. */
export interface DayStore {
  /** Gives the key under which `get` finds the record as it is now. */
  put(record: DayRecord): string;
  get(key: string): DayRecord;
}

export interface StoredDay {
  summary: DaySummary;
  key: string;
}

/** A change to the record voids its summary and its key. */
interface Entry extends Partial<StoredDay> {
  /** Finds a record that has left memory here, and that a caller still holds. */
  held?: WeakRef<DayRecord>;
}

const DAYS_IN_MEMORY = 8;

/** Keeps a record alive while a caller holds one of its parts that grow. */
const wholes = new WeakMap<object, DayRecord>();

/**
 * Every day that has a tariff. With a store, only summaries and the days used last are in memory.
 * Either way a day has one record at a time, so whoever holds it sees what later events add.
 */
export class Days {
  readonly #store: DayStore | undefined;
  readonly #entries = new Map<Day, Entry>();
  /** The one used longest ago comes first. */
  readonly #recent = new Map<Day, DayRecord>();
  #isChanging = false;

  constructor(store?: DayStore, stored: readonly StoredDay[] = []) {
    this.#store = store;
    for (const each of stored) this.#entries.set(each.summary.day, { ...each });
  }

  get size(): number {
    return this.#entries.size;
  }

  has(day: Day): boolean {
    return this.#entries.has(day);
  }

  keys(): MapIterator<Day> {
    return this.#entries.keys();
  }

  get(day: Day): DayRecord | undefined {
    const entry = this.#entries.get(day);
    if (!entry) return undefined;
    const record = this.#recent.get(day) ?? entry.held?.deref() ?? this.#store!.get(entry.key!);
    this.#use(day, record);
    return record;
  }

  /** Reads every day whole, at a cost that grows with the community's age. Prefer `summaries`. */
  *values(): Generator<DayRecord> {
    for (const day of this.keys()) yield this.get(day)!;
  }

  /** As of now: unlike a record, a summary does not follow later events. */
  summary(day: Day): DaySummary | undefined {
    const entry = this.#entries.get(day);
    return entry && (entry.summary ??= summaryOf(this.#recent.get(day)!));
  }

  /** Oldest first. */
  summaries(): DaySummary[] {
    return [...this.keys()].sort((a, b) => a - b).map((day) => this.summary(day)!);
  }

  /** Every record that `work` gets or sets counts as changed. */
  change(work: () => void): void {
    this.#isChanging = true;
    try {
      work();
    } finally {
      this.#isChanging = false;
    }
    this.#trim();
  }

  set(day: Day, record: DayRecord): void {
    this.#entries.set(day, {});
    this.#use(day, record);
  }

  /** Puts every changed day in the store. */
  stored(): StoredDay[] {
    return [...this.keys()].map((day) => this.#stored(day));
  }

  #use(day: Day, record: DayRecord): void {
    this.#recent.delete(day);
    this.#recent.set(day, record);
    if (this.#isChanging) this.#entries.set(day, {});
    else this.#trim();
  }

  #stored(day: Day): StoredDay {
    const entry = this.#entries.get(day)!;
    entry.key ??= this.#store!.put(this.#recent.get(day)!);
    return { summary: this.summary(day)!, key: entry.key };
  }

  #trim(): void {
    if (!this.#store) return;
    for (const [day, record] of this.#recent) {
      if (this.#recent.size <= DAYS_IN_MEMORY) return;
      this.#entries.set(day, { ...this.#stored(day), held: new WeakRef(record) });
      this.#recent.delete(day);
      const books = Object.values(record.books).flatMap((book) => [book, book.orders]);
      for (const part of [record.books, ...books, record.settlements, record.posted]) {
        wholes.set(part, record);
      }
    }
  }
}
