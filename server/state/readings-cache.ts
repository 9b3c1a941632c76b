// Meter files are parsed once. Their readings are then kept under a hash of the files' content and
// settings, in pages of some weeks, and only the pages in use are in memory.
import { readFileSync } from "node:fs";
import { openSources, readingsOf } from "../community/meter-sources.ts";
import type { MeterReader, MeterSource, OpenSource } from "../community/meter-sources.ts";
import type { Calendar, Day } from "../core/calendar.ts";
import type { DayReadings } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { Cache, digestOf } from "../disk/cache.ts";
import { noReadings } from "../meters/readings.ts";
import type { Readings } from "../meters/readings.ts";
import { statePaths } from "./state-folder.ts";

const FOLDER = "readings";
const PAGE_DAYS = 16;
const PAGES_IN_MEMORY = 2;

type Contents = Omit<Readings, "on">;
/** Each day's readings as JSON, which takes less memory than they do. */
type Page = Map<Day, string>;

const pageOf = (day: Day): number => Math.floor(day / PAGE_DAYS);

export class ReadingsCache implements MeterReader {
  readonly #cache: Cache;
  /** By owner. */
  readonly #latest = new Map<string, PagedReadings>();
  #keptBefore: string[] = [];

  constructor(stateFolder: string) {
    this.#cache = new Cache(statePaths(stateFolder).cache);
  }

  /** Writes nothing, so the folder need not be locked, or even exist. */
  async read(
    sources: readonly MeterSource[],
    calendar: Calendar,
    owner: string,
  ): Promise<Readings> {
    const paged = new PagedReadings(this.#cache, sources, await openSources(sources), calendar);
    this.#latest.set(owner, paged);
    return paged.readings;
  }

  /** Moves what has been parsed from memory to the disk. Call it with the folder locked. */
  save(): void {
    for (const paged of this.#latest.values()) paged.save();
  }

  /**
   * Deletes the readings of files that have changed. Call it when the community that was read last is
   * the one in use. The one before it keeps its readings, since a step may still be at work on them.
   */
  prune(): void {
    const keys = [...this.#latest.values()].map(({ key }) => key);
    this.#cache.prune(FOLDER, new Set([...keys, ...this.#keptBefore]));
    this.#keptBefore = keys;
  }
}

/** The readings of one list of files. */
class PagedReadings {
  readonly key: string;
  readonly readings: Readings;
  readonly #cache: Cache;
  readonly #sources: readonly MeterSource[];
  readonly #calendar: Calendar;
  /** In the order in which they were loaded. */
  readonly #pages = new Map<number, Page>();
  /** All of them, from when they are parsed until they are on the disk. */
  #unsaved: Readings | undefined;

  constructor(
    cache: Cache,
    sources: readonly MeterSource[],
    opened: readonly OpenSource[],
    calendar: Calendar,
  ) {
    this.#cache = cache;
    this.#sources = sources;
    this.#calendar = calendar;
    this.key = keyOf(opened, calendar);
    const contents =
      this.#read<Contents>("contents") ?? (this.#unsaved = readingsOf(opened, calendar));
    this.readings = { ...contents, on: this.#on.bind(this) };
  }

  save(): void {
    if (!this.#unsaved) return;
    const { on, ...contents } = this.#unsaved;
    const pages = [...Map.groupBy(contents.days, pageOf)];
    const isSaved = pages.every(([page, days]) =>
      this.#write(page, new Map(days.map((day) => [day, JSON.stringify(on(day))]))),
    );
    if (isSaved && this.#write("contents", contents)) this.#unsaved = undefined;
  }

  #on(day: Day): DayReadings {
    if (this.#unsaved) return this.#unsaved.on(day);
    if (!this.readings.days.includes(day)) return noReadings(this.#calendar, day);
    const page = this.#pages.get(pageOf(day)) ?? this.#load(pageOf(day));
    if (page) return JSON.parse(page.get(day)!) as DayReadings;
    const parsed = (this.#unsaved = this.#parseAgain());
    this.save();
    return parsed.on(day);
  }

  #load(number: number): Page | undefined {
    const page = this.#read<Page>(number);
    if (page) this.#pages.set(number, page);
    if (this.#pages.size > PAGES_IN_MEMORY) this.#pages.delete([...this.#pages.keys()][0]!);
    return page;
  }

  /** For a page that has been lost. Other content would mix two versions of a file in one result. */
  #parseAgain(): Readings {
    const opened = this.#sources.map((source) => ({ ...source, bytes: bytesOf(source.path) }));
    if (keyOf(opened, this.#calendar) === this.key) return readingsOf(opened, this.#calendar);
    const names = this.#sources.map(({ name }) => name).join(", ");
    throw new InputError(`a meter file changed while it was in use. Run again: ${names}`);
  }

  #read<T>(part: string | number): T | undefined {
    return this.#cache.read(`${FOLDER}/${this.key}/${part}`, this.key);
  }

  #write(part: string | number, value: unknown): boolean {
    return this.#cache.write(`${FOLDER}/${this.key}/${part}`, this.key, value);
  }
}

function keyOf(sources: readonly OpenSource[], calendar: Calendar): string {
  const files = sources.map(({ namedAt, bytes, ...source }) => [source, digestOf(bytes)]);
  return digestOf([files, calendar]);
}

/** A file that cannot be read any more has changed like any other. */
function bytesOf(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch {
    return new Uint8Array();
  }
}
