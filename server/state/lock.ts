import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { CommonwattError } from "../core/errors.ts";
import { StorageError } from "../disk/durable.ts";

/** Long enough for a process that was just killed to be gone. */
const WAIT_MS = 2000;
const SQLITE_BUSY = 5;

/** Node 22 warns on standard error that the module is experimental. */
function loadSqliteQuietly(): typeof import("node:sqlite") {
  const { emitWarning } = process;
  process.emitWarning = () => undefined;
  try {
    return process.getBuiltinModule("node:sqlite");
  } finally {
    process.emitWarning = emitWarning;
  }
}

/**
 * Makes this process the only writer of a folder, until it calls the result or ends.
 *
 * SQLite is Node's only way to an operating-system lock. Unlike a lock file, that cannot outlive a
 * killed process, or be taken for stale while a busy one still writes.
 */
export function lockFolder(folder: string): () => void {
  const file = join(folder, "lock");
  let database: import("node:sqlite").DatabaseSync | undefined;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    database = new (loadSqliteQuietly().DatabaseSync)(file);
    database.exec(
      `PRAGMA busy_timeout = ${WAIT_MS}; PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE`,
    );
  } catch (error) {
    database?.close();
    if ((error as { errcode?: number }).errcode !== SQLITE_BUSY) {
      throw new StorageError(file, error);
    }
    throw new CommonwattError(`${folder}: another Commonwatt process is using this folder`);
  }
  // The garbage collector must not close it.
  const release = (): void => {
    process.off("exit", release);
    if (database.isOpen) database.close();
  };
  process.on("exit", release);
  return release;
}
