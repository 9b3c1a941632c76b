// An append-only file of JSON records, one to a line, each behind a checksum that also covers all
// the lines before it. The first record names the format and its version.
import { createHash } from "node:crypto";
import {
  appendFileSync,
  closeSync,
  createReadStream,
  existsSync,
  fdatasyncSync,
  openSync,
  truncateSync,
} from "node:fs";
import { crc32 } from "node:zlib";
import { InputError } from "../core/errors.ts";
import { StorageError, writeDurably } from "./durable.ts";
import type { Prefix } from "./prefix.ts";

export interface JournalFormat {
  format: string;
  version: number;
}

/** The end of a whole record. Its CRC lets `startsWith` tell that no byte before it has changed. */
export interface JournalPosition extends Prefix {
  line: number;
  checksum: string;
}

type Take<T> = (record: T, position: JournalPosition) => void | Promise<void>;

const START: JournalPosition = { line: 0, checksum: "", bytes: 0, crc: 0 };
const CHECKSUM_LENGTH = 16;
const NEWLINE = 0x0a;

function lineAfter(checksum: string, json: string): string {
  const hash = createHash("sha256").update(checksum).update(json).digest("hex");
  return `${hash.slice(0, CHECKSUM_LENGTH)} ${json}\n`;
}

function positionAfter({ line, bytes, crc }: JournalPosition, text: string): JournalPosition {
  return {
    line: line + 1,
    checksum: text.slice(0, CHECKSUM_LENGTH),
    bytes: bytes + Buffer.byteLength(text),
    crc: crc32(text, crc),
  };
}

/** Yields each line with its newline, and last whatever follows the final newline. */
async function* linesOf(file: string, from: number): AsyncGenerator<string> {
  let pieces: Buffer[] = [];
  for await (const chunk of createReadStream(file, { start: from }) as AsyncIterable<Buffer>) {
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
 * A caller that starts `from` a later position has checked what lies before it.
 */
export async function readJournal<T>(
  file: string,
  expected: JournalFormat,
  take: Take<T>,
  from = START,
): Promise<JournalPosition> {
  let tail = from;
  let { line } = from;
  const damaged = (): InputError =>
    new InputError("the journal is damaged here. Nothing was changed: restore it from a backup", {
      file,
      line,
    });
  for await (const text of linesOf(file, from.bytes)) {
    line += 1;
    const json = text.slice(CHECKSUM_LENGTH + 1, -1);
    const intact = lineAfter(tail.checksum, json);
    if (!text.endsWith("\n")) {
      // A whole record whose newline has turned into something else was acknowledged.
      if (line === 1 || intact.slice(0, -1) === text.slice(0, -1)) throw damaged();
      break;
    }
    if (intact !== text) throw damaged();
    tail = positionAfter(tail, text);
    if (line === 1) checkFormat(file, JSON.parse(json) as JournalFormat, expected);
    else await take(JSON.parse(json) as T, tail);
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
  #tail: JournalPosition;

  private constructor(file: string, tail: JournalPosition) {
    this.#file = file;
    this.#tail = tail;
    this.#cutAtTail();
    this.#descriptor = openSync(file, "a");
  }

  get position(): JournalPosition {
    return this.#tail;
  }

  /** Reads the journal as `readJournal` does, or starts one, and cuts off a torn last line. */
  static async open<T>(
    file: string,
    format: JournalFormat,
    take: Take<T>,
    from?: JournalPosition,
  ): Promise<Journal<T>> {
    if (!existsSync(file)) writeDurably(file, lineAfter("", JSON.stringify(format)));
    return new Journal(file, await readJournal(file, format, take, from));
  }

  /** Returns once the record is on the disk. If it throws, the journal is as it was. */
  append(record: T): void {
    const text = lineAfter(this.#tail.checksum, JSON.stringify(record));
    try {
      appendFileSync(this.#descriptor, text);
      fdatasyncSync(this.#descriptor);
    } catch (error) {
      this.#cutAtTail();
      throw new StorageError(this.#file, error);
    }
    this.#tail = positionAfter(this.#tail, text);
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  /** By name, because Windows refuses to truncate through a descriptor that appends. */
  #cutAtTail(): void {
    truncateSync(this.#file, this.#tail.bytes);
  }
}
