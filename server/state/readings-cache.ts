// Meter files are parsed once. Their readings are then kept under a hash of the files' content and
// settings, in pages of some weeks, and only the pages in use are in memory.
import { createHash } from "node:crypto";
import { closeSync, openSync, readFileSync, readSync, statSync } from "node:fs";
import { openSources, readingsOf } from "../community/meter-sources.ts";
import type {
  MeterReader,
  MeterSource,
  OpenSource,
  ReportSource,
} from "../community/meter-sources.ts";
import type { Calendar, Day } from "../core/calendar.ts";
import type { DayReadings } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { Cache, digestOf } from "../disk/cache.ts";
import type { EdaReport } from "../meters/eda/eda-report.ts";
import { noReadings } from "../meters/readings.ts";
import type { Readings } from "../meters/readings.ts";
import { MAX_FILE_BYTES } from "../meters/source-file.ts";
import { ReportsCache } from "./reports-cache.ts";
import { statePaths } from "./state-folder.ts";

const FOLDER = "readings";
const PAGE_DAYS = 16;
const PAGES_IN_MEMORY = 2;

type Contents = Omit<Readings, "on">;
/** Each day's readings as JSON, which takes less memory than they do. */
type Page = Map<Day, string>;

const pageOf = (day: Day): number => Math.floor(day / PAGE_DAYS);

export class ReadingsCache implements MeterReader {
  readonly uploadedReports: string;
  readonly #cache: Cache;
  readonly #reports: ReportsCache;
  /** By owner. */
  readonly #latest = new Map<string, PagedReadings>();
  #keptBefore: string[] = [];

  constructor(stateFolder: string) {
    this.#cache = new Cache(statePaths(stateFolder).cache);
    this.#reports = new ReportsCache(this.#cache, FOLDER);
    this.uploadedReports = statePaths(stateFolder).reports;
  }

  /** Writes nothing, so the folder need not be locked, or even exist. */
  async read(
    sources: readonly MeterSource[],
    calendar: Calendar,
    owner: string,
  ): Promise<Readings> {
    const origin = { cache: this.#cache, sources, calendar };
    const paged =
      PagedReadings.find(origin) ?? PagedReadings.parse(origin, await openSources(sources));
    this.#latest.set(owner, paged);
    return paged.readings;
  }

  readReports(sources: readonly ReportSource[], timezone: string): Promise<EdaReport[]> {
    return this.#reports.read(sources, timezone);
  }

  /** Moves what has been parsed from memory to the disk. Call it with the folder locked. */
  save(): void {
    for (const paged of this.#latest.values()) paged.save();
    this.#reports.save();
  }

  /**
   * Deletes the readings of files that have changed. Call it when the community that was read last is
   * the one in use. The one before it keeps its readings, since a step may still be at work on them.
   */
  prune(): void {
    const keys = [...this.#latest.values()].map(({ key }) => key).concat(this.#reports.keys);
    this.#cache.prune(FOLDER, new Set([...keys, ...this.#keptBefore]));
    this.#keptBefore = keys;
  }
}

interface Origin {
  cache: Cache;
  sources: readonly MeterSource[];
  calendar: Calendar;
}

/** The readings of one list of files. */
class PagedReadings {
  readonly key: string;
  readonly readings: Readings;
  readonly #origin: Origin;
  /** In the order in which they were loaded. */
  readonly #pages = new Map<number, Page>();
  /** All of them, from when they are parsed until they are on the disk. */
  #unsaved: Readings | undefined;

  private constructor(origin: Origin, key: string, contents: Contents) {
    this.#origin = origin;
    this.key = key;
    this.readings = { ...contents, on: (day) => this.#on(day) };
  }

  static find(origin: Origin): PagedReadings | undefined {
    const key = keyOf(
      origin,
      origin.sources.map(({ path }) => digestOfFile(path)),
    );
    const contents = origin.cache.read<Contents>(nameOf(key, "contents"), key);
    return contents && new PagedReadings(origin, key, contents);
  }

  static parse(origin: Origin, opened: readonly OpenSource[]): PagedReadings {
    const parsed = readingsOf(opened, origin.calendar);
    const paged = new PagedReadings(
      origin,
      keyOf(
        origin,
        opened.map(({ bytes }) => digestOf(bytes)),
      ),
      parsed,
    );
    paged.#unsaved = parsed;
    return paged;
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
    if (!this.readings.days.includes(day)) return noReadings(this.#origin.calendar, day);
    const page = this.#pages.get(pageOf(day)) ?? this.#load(pageOf(day));
    if (page) return JSON.parse(page.get(day)!) as DayReadings;
    const parsed = (this.#unsaved = this.#parseAgain());
    this.save();
    return parsed.on(day);
  }

  #load(number: number): Page | undefined {
    const page = this.#origin.cache.read<Page>(nameOf(this.key, number), this.key);
    if (page) this.#pages.set(number, page);
    if (this.#pages.size > PAGES_IN_MEMORY) this.#pages.delete([...this.#pages.keys()][0]!);
    return page;
  }

  /** For a page that has been lost. Other content would mix two versions of a file in one result. */
  #parseAgain(): Readings {
    const { sources, calendar } = this.#origin;
    const opened = sources.map((source) => ({ ...source, bytes: bytesOf(source.path) }));
    const key = keyOf(
      this.#origin,
      opened.map(({ bytes }) => digestOf(bytes)),
    );
    if (key === this.key) return readingsOf(opened, calendar);
    const names = sources.map(({ name }) => name).join(", ");
    throw new InputError(`a meter file changed while it was in use. Run again: ${names}`);
  }

  #write(part: string | number, value: unknown): boolean {
    return this.#origin.cache.write(nameOf(this.key, part), this.key, value);
  }
}

function nameOf(key: string, part: string | number): string {
  return `${FOLDER}/${key}/${part}`;
}

function keyOf({ sources, calendar }: Origin, contents: (string | undefined)[]): string {
  return digestOf([sources.map(({ namedAt, ...source }) => source), contents, calendar]);
}

const chunk = Buffer.alloc(2 ** 16);

/** As `digestOf` its bytes, without holding them. Undefined where reading it would be refused. */
function digestOfFile(path: string): string | undefined {
  let file: number | undefined;
  try {
    const status = statSync(path);
    if (!status.isFile() || status.size > MAX_FILE_BYTES) return undefined;
    file = openSync(path, "r");
    const hash = createHash("sha256");
    for (let length; (length = readSync(file, chunk)) > 0;) hash.update(chunk.subarray(0, length));
    return hash.digest("hex");
  } catch {
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** A file that cannot be read any more has changed like any other. */
function bytesOf(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch {
    return new Uint8Array();
  }
}
