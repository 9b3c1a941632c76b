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

/** The files in an archive. Both the sizes it declares and the bytes it yields are limited. */
export function unzip(bytes: Uint8Array, report: Report): Map<string, Uint8Array> {
  try {
    const sizes = declaredSizes(bytes, report);
    const files = inflate(bytes, report);
    for (const [name, size] of sizes) {
      if (files.get(name)?.length !== size) throw new Error(`${name} is not of its stated size`);
    }
    return files;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw report.error(`the archive is damaged or locked: ${messageOf(error)}`);
  }
}

function declaredSizes(bytes: Uint8Array, report: Report): Map<string, number> {
  const sizes = new Map<string, number>();
  let [total, entries] = [0, 0];
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      checkSize(report.file, (total += originalSize), "unpacks to");
      if (++entries > MAX_ENTRIES) {
        throw report.error(`the archive holds more than the limit of ${MAX_ENTRIES} files`);
      }
      if (originalSize > 0) sizes.set(name, originalSize);
      return false;
    },
  });
  return sizes;
}

function inflate(bytes: Uint8Array, report: Report): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();
  let total = 0;
  const stream = new Unzip((entry) => {
    const chunks: Uint8Array[] = [];
    entry.ondata = (error, chunk, isLast) => {
      if (error) throw error;
      checkSize(report.file, (total += chunk.length), "unpacks to");
      chunks.push(chunk);
      if (isLast) files.set(entry.name, Buffer.concat(chunks));
    };
    entry.start();
  });
  stream.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += STEP_BYTES) {
    stream.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length);
  }
  return files;
}
