import { Unzip, UnzipInflate, unzipSync } from "fflate";
import { InputError, messageOf } from "../../core/errors.ts";
import type { Report } from "../report.ts";
import { checkSize } from "../source-file.ts";

const MAX_ENTRIES = 1000;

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
    const sizes = declaredSizes(bytes, report, isWanted, limit);
    const yielded = new Map<string, number>();
    for (const piece of inflate(bytes, isWanted, limit)) {
      yielded.set(piece.name, (yielded.get(piece.name) ?? 0) + piece.chunk.length);
      yield piece;
    }
    for (const [name, size] of sizes) {
      if (yielded.get(name) !== size) throw new Error(`${name} is not of its stated size`);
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

function declaredSizes(
  bytes: Uint8Array,
  report: Report,
  isWanted: Filter,
  limit: (size: number) => void,
): Map<string, number> {
  const sizes = new Map<string, number>();
  let [total, entries] = [0, 0];
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (++entries > MAX_ENTRIES) {
        throw report.error(`the archive holds more than the limit of ${MAX_ENTRIES} files`);
      }
      if (originalSize > 0 && isWanted(name)) {
        limit((total += originalSize));
        sizes.set(name, originalSize);
      }
      return false;
    },
  });
  return sizes;
}

function* inflate(
  bytes: Uint8Array,
  isWanted: Filter,
  limit: (size: number) => void,
): Generator<Piece> {
  const pieces: Piece[] = [];
  let total = 0;
  const stream = new Unzip((entry) => {
    if (!isWanted(entry.name)) return;
    entry.ondata = (error, chunk) => {
      if (error) throw error;
      limit((total += chunk.length));
      pieces.push({ name: entry.name, chunk });
    };
    entry.start();
  });
  stream.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += STEP_BYTES) {
    stream.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length);
    yield* pieces.splice(0);
  }
}
