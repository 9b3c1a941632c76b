import { Inflate, unzipSync } from "fflate";
import type { UnzipFileInfo } from "fflate";
import { InputError, messageOf } from "../../core/errors.ts";
import { sum } from "../../core/units.ts";
import type { Report } from "../report.ts";
import { checkSize } from "../source-file.ts";

const MAX_ENTRIES = 1000;

// From PKWARE's APPNOTE, sections 4.3.7 and 4.4.
const LOCAL_HEADER = "PK\x03\x04";
const UTF8_FLAG = 2048;
const [STORED, DEFLATED] = [0, 8];

/** Deflate gains at most about 1,000 to 1, so one step cannot run far past the limit. */
const STEP_BYTES = 8192;

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2]! < 9;
}

type Filter = (name: string) => boolean;

/** The files in an archive. Both the sizes it declares and the bytes it yields are limited. */
export function unzip(
  bytes: Uint8Array,
  report: Report,
  isWanted: Filter = () => true,
): Map<string, Uint8Array> {
  const limit = (size: number): void => checkSize(report.file, size, "unpacks to");
  const files = Map.groupBy(unpack(bytes, report, isWanted, limit), ({ name }) => name);
  return new Map(
    [...files].map(([name, pieces]) => [name, Buffer.concat(pieces.map(({ chunk }) => chunk))]),
  );
}

/**
 * The wanted files, a piece at a time.
 *
 * @param limit Throws if that many bytes are too many.
 */
export function* unpack(
  bytes: Uint8Array,
  report: Report,
  isWanted: Filter,
  limit: (size: number) => void,
): Generator<Piece> {
  try {
    const entries = entriesOf(bytes, report).filter(({ name }) => isWanted(name));
    limit(sum(entries.map(({ originalSize }) => originalSize)));
    let total = 0;
    for (const { name, originalSize, compression, packed } of entries) {
      const end = total + originalSize;
      if (compression !== STORED && compression !== DEFLATED) {
        throw new Error(`${name} is packed in a way that is not known`);
      }
      for (const chunk of compression === STORED ? [packed] : inflate(packed)) {
        limit((total += chunk.length));
        yield { name, chunk };
      }
      if (total !== end) throw new Error(`${name} is not of its stated size`);
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw report.error(`the archive is damaged or locked: ${messageOf(error)}`);
  }
}

interface Piece {
  name: string;
  chunk: Uint8Array;
}

/**
 * Sizes come from the archive's directory. A streaming writer gives none before the data, and
 * fflate's `Unzip` then ends a file at any four bytes that happen to look like a header.
 */
function entriesOf(bytes: Uint8Array, report: Report): (UnzipFileInfo & { packed: Uint8Array })[] {
  const listed = new Map<string, UnzipFileInfo>();
  let count = 0;
  unzipSync(bytes, {
    filter(entry) {
      if (++count > MAX_ENTRIES) {
        throw report.error(`the archive holds more than the limit of ${MAX_ENTRIES} files`);
      }
      listed.set(entry.name, entry);
      return false;
    },
  });
  const archive = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  let end = 0;
  return Array.from({ length: count }, () => {
    const header = archive.indexOf(LOCAL_HEADER, end, "latin1");
    if (header < 0) throw new Error("a file that it lists is not in it");
    const nameEnd = header + 30 + archive.readUInt16LE(header + 26);
    const isUtf8 = archive.readUInt16LE(header + 6) & UTF8_FLAG;
    const entry = listed.get(archive.toString(isUtf8 ? "utf8" : "latin1", header + 30, nameEnd));
    if (!entry) throw new Error("it holds a file that it does not list");
    const start = nameEnd + archive.readUInt16LE(header + 28);
    end = start + entry.size;
    return { ...entry, packed: archive.subarray(start, end) };
  });
}

function* inflate(packed: Uint8Array): Generator<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const stream = new Inflate((chunk) => void chunks.push(chunk));
  for (let at = 0; at < packed.length; at += STEP_BYTES) {
    stream.push(packed.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= packed.length);
    yield* chunks.splice(0);
  }
}
