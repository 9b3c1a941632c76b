// A file of compressed JSON values that only grows. A value is found by its `Ref`, which also holds
// its hash, so whoever trusts a ref can trust what it leads to, and readers need no lock.
import { createHash } from "node:crypto";
import { closeSync, fdatasyncSync, mkdirSync, openSync, readSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import { crc32, deflateRawSync, inflateRawSync } from "node:zlib";
import { CommonwattError } from "../../core/errors.ts";
import { freeName } from "../../disk/in-use.ts";
import type { Prefix } from "../../disk/prefix.ts";

/** The cache is not what was written, or not for this journal. Replaying the journal replaces it. */
export class DamagedCache extends CommonwattError {
  override name = "DamagedCache";
}

export type Ref = [offset: number, length: number, digest: string];

export function digestOf(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("base64");
}

export class Archive {
  readonly #file: string;
  #descriptor: number | undefined;
  #end: Prefix = { bytes: 0, crc: 0 };

  /** An empty archive. It replaces the file when it is first written to. */
  constructor(file: string) {
    this.#file = file;
  }

  /** Bytes past `end` belong to no checkpoint, and a writer writes over them. */
  static open(file: string, end: Prefix, readOnly = false): Archive {
    const archive = new Archive(file);
    archive.#descriptor = openSync(file, readOnly ? "r" : "r+");
    archive.#end = end;
    return archive;
  }

  get end(): Prefix {
    return this.#end;
  }

  read<T>([offset, length, digest]: Ref): T {
    const bytes = Buffer.alloc(length);
    try {
      readSync(this.#descriptor!, bytes, 0, length, offset);
    } catch (cause) {
      throw new DamagedCache(`${this.#file} cannot be read`, { cause });
    }
    if (digestOf(bytes) !== digest) throw new DamagedCache(`${this.#file} is damaged`);
    return JSON.parse(inflateRawSync(bytes).toString()) as T;
  }

  /** Stores all that `write` adds, or nothing. */
  append<T>(write: (add: (value: unknown) => Ref) => T): T {
    const parts: Buffer[] = [];
    let offset = this.#end.bytes;
    const result = write((value) => {
      const part = deflateRawSync(JSON.stringify(value), { level: 1 });
      parts.push(part);
      offset += part.length;
      return [offset - part.length, part.length, digestOf(part)];
    });
    const bytes = Buffer.concat(parts);
    this.#descriptor ??= this.#create();
    for (let done = 0; done < bytes.length;) {
      done += writeSync(this.#descriptor, bytes, done, bytes.length - done, this.#end.bytes + done);
    }
    fdatasyncSync(this.#descriptor);
    this.#end = { bytes: offset, crc: crc32(bytes, this.#end.crc) };
    return result;
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  /** Replaces the file and does not overwrite it, so a reader that has it open is not disturbed. */
  #create(): number {
    mkdirSync(dirname(this.#file), { recursive: true });
    freeName(this.#file);
    return openSync(this.#file, "wx+", 0o600);
  }
}
