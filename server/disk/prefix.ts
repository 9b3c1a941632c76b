import { closeSync, openSync, readSync } from "node:fs";
import { crc32 } from "node:zlib";

/** The first bytes of a file that only grows, and their CRC-32, which can be extended as it does. */
export interface Prefix {
  bytes: number;
  crc: number;
}

const CHUNK_BYTES = 1 << 20;

/** Finds damage about as fast as the file can be read. Like any unkeyed checksum, not forgery. */
export function startsWith(file: string, prefix: Prefix): boolean {
  const descriptor = openSync(file, "r");
  try {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    let crc = 0;
    for (let left = prefix.bytes; left > 0;) {
      const read = readSync(descriptor, chunk, 0, Math.min(left, CHUNK_BYTES), null);
      if (read === 0) return false;
      crc = crc32(chunk.subarray(0, read), crc);
      left -= read;
    }
    return crc === prefix.crc;
  } finally {
    closeSync(descriptor);
  }
}
