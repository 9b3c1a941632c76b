// Writes that survive a crash: each is on the disk before it returns.
import { closeSync, fsyncSync, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { CommonwattError, messageOf } from "../core/errors.ts";
import { onceFree } from "./in-use.ts";

/** A write failed, and what was stored before it is intact. */
export class StorageError extends CommonwattError {
  override name = "StorageError";

  constructor(file: string, cause: unknown) {
    const full = ["ENOSPC", "EDQUOT", "EFBIG"].includes(
      (cause as NodeJS.ErrnoException).code ?? "",
    );
    const reason = full ? "the disk is full. Free some space and run again" : messageOf(cause);
    super(`${file}: could not write, and nothing stored was lost: ${reason}`, { cause });
  }
}

/** Makes a new file's name as durable as its content. Windows cannot, and does not need to. */
export function flushFolderOf(file: string): void {
  if (process.platform === "win32") return;
  const folder = openSync(dirname(file), "r");
  try {
    fsyncSync(folder);
  } finally {
    closeSync(folder);
  }
}

/** Replaces a file whole or not at all. Only its owner can read it. */
export function writeDurably(file: string, content: string | Buffer): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    onceFree(() => writeFileAtomic.sync(file, content, { mode: 0o600 }));
    flushFolderOf(file);
  } catch (error) {
    throw new StorageError(file, error);
  }
}
