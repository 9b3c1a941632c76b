// A file of blobs, each known by its SHA-256, under a header that names one of them as the root.
// Blobs are only appended and the header is written last, so a reader beside the writer, or after
// its death, finds the old root or the new one. Nothing is flushed: every read is checked instead.
import { closeSync, fstatSync, openSync, readSync, writeSync } from "node:fs";
import { digestOf } from "./cache.ts";

export interface Extent {
  hash: string;
  offset: number;
  length: number;
}

const HEADER_BYTES = 256;

export class BlobFile {
  readonly #descriptor: number;
  readonly #format: string;

  /** @param format Names the content and its version. A file of another format has no root. */
  constructor(file: string, flags: "r" | "r+" | "w+", format: string) {
    this.#descriptor = openSync(file, flags, 0o600);
    this.#format = format;
  }

  /** `stamp` changes whenever the file does. */
  stat(): { bytes: number; isDeleted: boolean; stamp: string } {
    const { size, nlink, ctimeNs } = fstatSync(this.#descriptor, { bigint: true });
    return { bytes: Number(size), isDeleted: nlink === 0n, stamp: `${size} ${ctimeNs}` };
  }

  /** Undefined if it is not there as it was written. */
  read({ hash, offset, length }: Extent): Buffer | undefined {
    const bytes = this.#bytesAt(offset, length);
    return bytes && digestOf(bytes) === hash ? bytes : undefined;
  }

  readRoot(): Buffer | undefined {
    const header = this.#bytesAt(0, HEADER_BYTES)?.toString("latin1");
    const [hash = "", offset, length] = header?.slice(this.#format.length + 1).split(" ") ?? [];
    const root = { hash, offset: Number(offset), length: Number(length) };
    return header === this.#headerFor(root) ? this.read(root) : undefined;
  }

  append(bytes: Buffer): Extent {
    const offset = Math.max(this.stat().bytes, HEADER_BYTES);
    this.#writeAt(offset, bytes);
    return { hash: digestOf(bytes), offset, length: bytes.length };
  }

  appendRoot(bytes: Buffer): void {
    this.#writeAt(0, Buffer.from(this.#headerFor(this.append(bytes))));
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  #headerFor({ hash, offset, length }: Extent): string {
    return `${`${this.#format} ${hash} ${offset} ${length}`.padEnd(HEADER_BYTES - 1)}\n`;
  }

  #bytesAt(offset: number, length: number): Buffer | undefined {
    try {
      if (offset + length > this.stat().bytes) return undefined;
      const bytes = Buffer.allocUnsafe(length);
      return readSync(this.#descriptor, bytes, 0, length, offset) === length ? bytes : undefined;
    } catch {
      // A bad sector is damage like any other.
      return undefined;
    }
  }

  #writeAt(offset: number, bytes: Buffer): void {
    for (let done = 0; done < bytes.length;) {
      done += writeSync(this.#descriptor, bytes, done, bytes.length - done, offset + done);
    }
  }
}
