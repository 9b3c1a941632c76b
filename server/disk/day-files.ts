import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { z } from "zod";
import { formatDay, parseDay } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { StorageError, writeDurably } from "./durable.ts";
import type { JournalFormat } from "./journal.ts";
import { readStored, storedAs } from "./stored.ts";

const DAYS_IN_MEMORY = 64;

/** A folder with a JSON file for each day. The caller makes sure that it is the only writer. */
export class DayFiles<T> {
  readonly #folder: string;
  readonly #format: JournalFormat;
  readonly #schema: z.ZodType<T>;
  readonly #days: Set<Day>;
  readonly #recent = new Map<Day, T>();

  constructor(folder: string, format: JournalFormat, schema: z.ZodType<T>) {
    this.#folder = folder;
    this.#format = format;
    this.#schema = schema;
    const names = existsSync(folder) ? readdirSync(folder) : [];
    this.#days = new Set(names.flatMap((name) => parseDay(name.replace(/\.json$/, "")) ?? []));
  }

  get lastDay(): Day | undefined {
    return this.#days.size === 0 ? undefined : Math.max(...this.#days);
  }

  read(day: Day): T | undefined {
    if (!this.#days.has(day)) return undefined;
    if (!this.#recent.has(day)) {
      const schema = storedAs(this.#format).extend({ content: this.#schema });
      const later = "a later release wrote this file: upgrade Commonwatt";
      this.#remember(day, readStored(this.#fileOf(day), schema, { later }).content as T);
    }
    return this.#recent.get(day);
  }

  /** Returns once the file is on the disk. */
  write(day: Day, content: T): void {
    try {
      mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
    } catch (error) {
      throw new StorageError(this.#folder, error);
    }
    writeDurably(this.#fileOf(day), `${JSON.stringify({ ...this.#format, content })}\n`);
    this.#days.add(day);
    this.#remember(day, content);
  }

  deleteBefore(first: Day): void {
    for (const day of [...this.#days].filter((each) => each < first)) {
      rmSync(this.#fileOf(day), { force: true });
      this.#days.delete(day);
      this.#recent.delete(day);
    }
  }

  #remember(day: Day, content: T): void {
    this.#recent.set(day, content);
    const [oldest] = this.#recent.keys();
    if (this.#recent.size > DAYS_IN_MEMORY) this.#recent.delete(oldest!);
  }

  #fileOf(day: Day): string {
    return join(this.#folder, `${formatDay(day)}.json`);
  }
}
