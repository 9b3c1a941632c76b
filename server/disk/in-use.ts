// Windows lets a file that is open be renamed, but not replaced. Its name may also stay taken after it
// is deleted, until the last reader has closed it.
import { randomBytes } from "node:crypto";
import { renameSync, rmSync } from "node:fs";

/** Long enough for a reader, a virus scanner or an indexer to have finished with a file. */
const PAUSES_MS = [10, 20, 50, 100, 200, 400, 800];

function isInUse(error: unknown): boolean {
  const { code = "", syscall } = error as NodeJS.ErrnoException;
  return syscall === "rename" && ["EPERM", "EACCES", "EBUSY"].includes(code);
}

/** Repeats a write that ends in a rename, while something else has the file open. */
export function onceFree(write: () => void): void {
  for (const pause of PAUSES_MS) {
    try {
      return write();
    } catch (error) {
      if (!isInUse(error)) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
  write();
}

/** Deletes a file so that its name is free at once. Whoever has it open goes on reading it. */
export function freeName(file: string): void {
  const aside = `${file}.${randomBytes(4).toString("hex")}.old`;
  try {
    renameSync(file, aside);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
  }
  rmSync(aside, { force: true });
}

/** Replaces a file that may be open for long. For caches only: a crash can leave neither file. */
export function replaceCache(draft: string, file: string): void {
  try {
    renameSync(draft, file);
  } catch (error) {
    if (!isInUse(error)) throw error;
    freeName(file);
    renameSync(draft, file);
  }
}
