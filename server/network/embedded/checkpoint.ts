// A checkpoint's file: a line with the SHA-256 of the rest, and then JSON.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, parse } from "node:path";
import { replaceCache } from "../../disk/in-use.ts";
import type { JournalPosition } from "../../disk/journal.ts";
import type { Prefix } from "../../disk/prefix.ts";
import type { Accounts } from "./accounts.ts";
import { DamagedCache, digestOf } from "./archive.ts";
import type { Segment } from "./block-store.ts";
import type { Header } from "./blocks.ts";

/** The chain as it stood at one position of its journal. */
export interface Checkpoint {
  journal: JournalPosition;
  archive: Prefix;
  head: Header;
  accounts: Accounts;
  segments: Segment[];
}

export interface CacheFiles {
  checkpoint: string;
  archive: string;
}

/** It covers the archive too. A cache of another version is rebuilt, not migrated. */
const FORMAT = "commonwatt-checkpoint 1";

export function cacheFilesOf(journal: string): CacheFiles {
  const { dir, name } = parse(journal);
  return {
    checkpoint: join(dir, "cache", `${name}.checkpoint`),
    archive: join(dir, "cache", `${name}.blocks`),
  };
}

const firstLineFor = (json: Buffer): Buffer => Buffer.from(`${FORMAT} ${digestOf(json)}\n`);

export function readCheckpoint(file: string): Checkpoint {
  const bytes = readFileSync(file);
  const start = bytes.indexOf("\n") + 1;
  const json = bytes.subarray(start);
  if (!firstLineFor(json).equals(bytes.subarray(0, start))) {
    throw new DamagedCache(`${file} is damaged, or of another version`);
  }
  return JSON.parse(json.toString()) as Checkpoint;
}

/** Replaces the file whole. The draft has one name, so that kills leave no pile of them. */
export function writeCheckpoint(file: string, checkpoint: Checkpoint): void {
  const json = Buffer.from(JSON.stringify(checkpoint));
  const draft = `${file}.draft`;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(draft, Buffer.concat([firstLineFor(json), json]), { mode: 0o600, flush: true });
  replaceCache(draft, file);
}
