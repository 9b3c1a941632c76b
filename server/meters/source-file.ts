import { readFile, stat } from "node:fs/promises";
import { InputError, messageOf } from "../core/errors.ts";
import type { Place } from "../core/errors.ts";
import type { SourceFile } from "./series.ts";

/** The most that a file may hold, and the most that a workbook may unpack to. */
export const MAX_FILE_BYTES = 64 * 2 ** 20;

export function checkSize(file: string, bytes: number, verb = "holds"): void {
  if (bytes <= MAX_FILE_BYTES) return;
  const limit = `${MAX_FILE_BYTES / 2 ** 20} MiB`;
  throw new InputError(`the file ${verb} more than the limit of ${limit}. Split it by year`, {
    file,
  });
}

/** @param namedAt Where the path was written, which is where a wrong one is reported. */
export async function openFile(path: string, namedAt?: Place): Promise<SourceFile> {
  try {
    const status = await stat(path);
    if (status.isDirectory()) throw new InputError(`${path} is a folder, not a file`, namedAt);
    checkSize(path, status.size);
    return { name: path, bytes: await readFile(path) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    const absent = (error as NodeJS.ErrnoException).code === "ENOENT";
    const cause = absent ? "there is no such file" : messageOf(error);
    throw new InputError(`cannot read ${path}: ${cause}`, namedAt);
  }
}

/** Bounds the memory that a file within the size limit can claim. */
const MAX_CELLS = 12_000_000;
const MAX_ROWS = 2_500_000;

export function checkCells(file: string, rows: number, cells: number): void {
  if (rows <= MAX_ROWS && cells <= MAX_CELLS) return;
  const limit = `${MAX_ROWS / 1e6} million rows or ${MAX_CELLS / 1e6} million cells`;
  throw new InputError(`the file holds more than the limit of ${limit}. Split it by year`, {
    file,
  });
}
