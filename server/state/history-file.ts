// `cache/history`: the client's checkpoint, and the days that it does not keep in memory. It can be
// deleted at any time. If it is damaged, the client reads the chain again.
import { mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { constants, deflateRawSync, inflateRawSync } from "node:zlib";
import type { Checkpoint, HistoryCache } from "../client/checkpoint.ts";
import type { DayRecord } from "../client/records.ts";
import { CommonwattError } from "../core/errors.ts";
import { sum } from "../core/units.ts";
import { BlobFile } from "../disk/blob-file.ts";
import type { Extent } from "../disk/blob-file.ts";
import { digestOf, versionOfCode } from "../disk/cache.ts";
import { StorageError } from "../disk/durable.ts";
import { replaceCache } from "../disk/in-use.ts";

interface Root {
  checkpoint: Checkpoint;
  extents: Extent[];
}

/** Only the process that has locked the folder may write. It is told when it cannot. */
type Access = "read-only" | { warn(message: string): void };

export function historyPath(folder: string): string {
  return join(folder, "cache", "history");
}

function encode(value: unknown): Buffer {
  return deflateRawSync(serialize(value), { level: constants.Z_BEST_SPEED });
}

function decode(bytes: Buffer): unknown {
  return deserialize(inflateRawSync(bytes));
}

export class HistoryFile implements HistoryCache {
  /** Other code may make other records of the same events. */
  readonly #format = `commonwatt-history/${versionOfCode()}`;
  readonly #path: string;
  #access: Access;
  #file: BlobFile | undefined;
  #root: Buffer | undefined;
  /** By hash. A day that cannot be written stays here whole, compressed. */
  #days = new Map<string, Extent | Buffer>();
  /** The file as this process last checked or wrote it. */
  #stamp: string | undefined;
  #isDamaged = false;
  #hasWarned = false;

  /** Takes the checkpoint as it is now, so a reader opens this before it opens the chain. */
  constructor(folder: string, access: Access) {
    this.#path = historyPath(folder);
    this.#access = access;
    try {
      this.#file = new BlobFile(this.#path, access === "read-only" ? "r" : "r+", this.#format);
      this.#root = this.#file.readRoot();
    } catch {
      // There is none to start from. The first write makes one.
    }
    // What the service of an earlier release kept instead.
    this.#write(() => rmSync(join(folder, "index.journal"), { force: true }));
  }

  load(): Checkpoint | undefined {
    const root = this.#root && (decode(this.#root) as Root);
    const isWhole = root?.extents.every((extent) => this.#file!.read(extent)) ?? false;
    this.#isDamaged = false;
    this.#stamp = this.#file?.stat().stamp;
    if (!root || !isWhole) return undefined;
    for (const extent of root.extents) this.#days.set(extent.hash, extent);
    return root.checkpoint;
  }

  isIntact(): boolean {
    const stamp = this.#file?.stat().stamp;
    if (stamp !== this.#stamp && this.#access !== "read-only") {
      this.#isDamaged ||= ![...this.#days.keys()].every((key) => this.#bytesOf(key));
      this.#stamp = stamp;
    }
    return !this.#isDamaged;
  }

  put(record: DayRecord): string {
    const bytes = encode(record);
    const key = digestOf(bytes);
    this.#days.set(key, bytes);
    this.#write(() => {
      if (this.#file) this.#days.set(key, this.#file.append(bytes));
      else this.#rewrite();
    });
    return key;
  }

  get(key: string): DayRecord {
    return decode(this.#require(key)) as DayRecord;
  }

  save(checkpoint: Checkpoint): void {
    const wanted = new Set(checkpoint.days.map(({ key }) => key));
    this.#days = new Map([...this.#days].filter(([key]) => wanted.has(key)));
    this.#write(() => {
      const days = [...this.#days.values()];
      const { bytes = 0, isDeleted = true } = this.#file?.stat() ?? {};
      const liveBytes = sum(days.map(({ length }) => length)) + (this.#root?.length ?? 0);
      // Copying only once half of the file is waste keeps the cost of a save constant on average.
      const isWasteful = bytes > 2 * liveBytes;
      if (isDeleted || isWasteful || days.some(Buffer.isBuffer)) this.#rewrite(checkpoint);
      else this.#root = appendRoot(this.#file!, { checkpoint, extents: days as Extent[] });
    });
  }

  close(): void {
    this.#file?.close();
    this.#file = this.#root = undefined;
    // The folder's lock ends here, and a late `sync` may still put a day.
    this.#access = "read-only";
  }

  #bytesOf(key: string): Buffer | undefined {
    const place = this.#days.get(key);
    return place && (Buffer.isBuffer(place) ? place : this.#file?.read(place));
  }

  #require(key: string): Buffer {
    const bytes = this.#bytesOf(key);
    if (bytes) return bytes;
    // An unknown key belongs to a history that has been replaced since.
    this.#isDamaged ||= this.#days.has(key);
    throw new CommonwattError(
      `${this.#path}: this cache changed while it was in use. Nothing is lost: try again`,
    );
  }

  /** Replaces the file whole. A reader goes on with the one that it opened. */
  #rewrite(checkpoint?: Checkpoint): void {
    const draft = `${this.#path}.new`;
    mkdirSync(dirname(draft), { recursive: true, mode: 0o700 });
    const file = new BlobFile(draft, "w+", this.#format);
    try {
      const extents = [...this.#days.keys()].map((key) => file.append(this.#require(key)));
      const root = checkpoint && appendRoot(file, { checkpoint, extents });
      replaceCache(draft, this.#path);
      this.#file?.close();
      this.#file = file;
      this.#root = root;
      this.#days = new Map(extents.map((extent) => [extent.hash, extent]));
    } catch (error) {
      file.close();
      rmSync(draft, { force: true });
      throw error;
    }
  }

  #write(work: () => void): void {
    if (this.#access === "read-only") return;
    try {
      const isAsLeft = this.#file?.stat().stamp === this.#stamp;
      work();
      if (isAsLeft) this.#stamp = this.#file?.stat().stamp;
    } catch (error) {
      if (this.#isDamaged || this.#hasWarned) return;
      this.#hasWarned = true;
      this.#access.warn(new StorageError(this.#path, error).message);
    }
  }
}

function appendRoot(file: BlobFile, root: Root): Buffer {
  const bytes = encode(root);
  file.appendRoot(bytes);
  return bytes;
}
