// An append-only file of JSON records, one to a line, each behind a checksum that also covers all
// the lines before it. The first record names the format and its version.
import { createHash } from "node:crypto";
import {
  appendFileSync,
  closeSync,
  createReadStream,
  existsSync,
  fdatasyncSync,
  ftruncateSync,
  openSync,
} from "node:fs";
import { InputError } from "../core/errors.ts";
import { StorageError, writeDurably } from "./durable.ts";

export interface JournalFormat {
  format: string;
  version: number;
}

/** Where the last whole record ends. */
interface Tail {
  checksum: string;
  bytes: number;
}

const CHECKSUM_LENGTH = 16;
const NEWLINE = 0x0a;

function lineAfter(checksum: string, json: string): string {
  const hash = createHash("sha256").update(checksum).update(json).digest("hex");
  return `${hash.slice(0, CHECKSUM_LENGTH)} ${json}\n`;
}

/** Yields each line with its newline, and last whatever follows the final newline. */
async function* linesOf(file: string): AsyncGenerator<string> {
  let pieces: Buffer[] = [];
  for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>) {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      yield Buffer.concat([...pieces, chunk.subarray(start, end + 1)]).toString();
      [pieces, start] = [[], end + 1];
    }
    pieces.push(chunk.subarray(start));
  }
  yield Buffer.concat(pieces).toString();
}

/**
 * Hands each record to `take`, and changes nothing. A last line that was cut short is a write that
 * never finished, and so was never acknowledged: it is passed over. Any other flaw is an error.
 */
export async function readJournal<T>(
  file: string,
  expected: JournalFormat,
  take: (record: T, line: number) => void | Promise<void>,
): Promise<Tail> {
  const tail: Tail = { checksum: "", bytes: 0 };
  let line = 0;
  const damaged = (): InputError =>
    new InputError("the journal is damaged here. Nothing was changed: restore it from a backup", {
      file,
      line,
    });
  for await (const text of linesOf(file)) {
    line += 1;
    const json = text.slice(CHECKSUM_LENGTH + 1, -1);
    const intact = lineAfter(tail.checksum, json);
    if (!text.endsWith("\n")) {
      // A whole record whose newline has turned into something else was acknowledged.
      if (line === 1 || intact.slice(0, -1) === text.slice(0, -1)) throw damaged();
      break;
    }
    if (intact !== text) throw damaged();
    if (line === 1) checkFormat(file, JSON.parse(json) as JournalFormat, expected);
    else await take(JSON.parse(json) as T, line);
    tail.checksum = text.slice(0, CHECKSUM_LENGTH);
    tail.bytes += Buffer.byteLength(text);
  }
  return tail;
}

function checkFormat(file: string, found: JournalFormat, expected: JournalFormat): void {
  if (found.format === expected.format && found.version === expected.version) return;
  throw new InputError(
    `this is ${found.format} version ${found.version}, and this release reads ${expected.format} version ${expected.version}`,
    { file, line: 1 },
  );
}

/** A journal that is open for writing. The caller makes sure that it is the only writer. */
export class Journal<T> {
  readonly #file: string;
  readonly #descriptor: number;
  #tail: Tail;

  private constructor(file: string, tail: Tail) {
    this.#file = file;
    this.#tail = tail;
    this.#descriptor = openSync(file, "a");
    ftruncateSync(this.#descriptor, tail.bytes);
  }

  /** Reads the journal as `readJournal` does, or starts one, and cuts off a torn last line. */
  static async open<T>(
    file: string,
    format: JournalFormat,
    take: (record: T, line: number) => void | Promise<void>,
  ): Promise<Journal<T>> {
    if (!existsSync(file)) writeDurably(file, lineAfter("", JSON.stringify(format)));
    return new Journal(file, await readJournal(file, format, take));
  }

  /** Returns once the record is on the disk. If it throws, the journal is as it was. */
  append(record: T): void {
    const text = lineAfter(this.#tail.checksum, JSON.stringify(record));
    try {
      appendFileSync(this.#descriptor, text);
      fdatasyncSync(this.#descriptor);
    } catch (error) {
      ftruncateSync(this.#descriptor, this.#tail.bytes);
      throw new StorageError(this.#file, error);
    }
    this.#tail = {
      checksum: text.slice(0, CHECKSUM_LENGTH),
      bytes: this.#tail.bytes + Buffer.byteLength(text),
    };
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}
