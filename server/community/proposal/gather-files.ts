import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { InputError } from "../../core/errors.ts";
import { openFile } from "../../meters/source-file.ts";
import type { GivenFile } from "./proposal.ts";

/** So that a slip such as `--from ~` ends quickly. */
const MAX_ENTRIES = 20_000;
const MAX_BYTES = 2 * 2 ** 30;

/** What systems and spreadsheets leave beside people's files. */
const HIDDEN = /^(\.|~\$|__MACOSX$|thumbs\.db$|desktop\.ini$)/i;

/** Reads these files and all in these folders, each named from the folder that holds them all. */
export async function gatherFiles(paths: readonly string[]): Promise<GivenFile[]> {
  const found = [...new Set(paths.flatMap(filesAt))];
  if (found.length === 0) throw new InputError("this folder holds no files", { file: paths[0]! });
  if (found.reduce((bytes, path) => bytes + statSync(path).size, 0) > MAX_BYTES) {
    throw new InputError(`the files hold more than the limit of ${MAX_BYTES / 2 ** 30} GiB`);
  }
  let root = dirname(found[0]!);
  const isOutside = (path: string): boolean => relative(root, path).startsWith(`..${sep}`);
  while (found.some(isOutside)) root = dirname(root);
  const files: GivenFile[] = [];
  for (const path of found) {
    const { bytes } = await openFile(path);
    files.push({ name: relative(root, path).replaceAll(sep, "/"), bytes });
  }
  return files;
}

function filesAt(path: string): string[] {
  if (!existsSync(path)) {
    throw new InputError(`cannot read ${path}: there is no such file or folder`);
  }
  if (!statSync(path).isDirectory()) return [resolve(path)];
  const [folders, files]: [string[], string[]] = [[resolve(path)], []];
  for (const folder of folders) {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const inner = join(folder, entry.name);
      if (HIDDEN.test(entry.name)) continue;
      if (entry.isDirectory()) folders.push(inner);
      else if (existsSync(inner) && statSync(inner).isFile()) files.push(inner);
    }
    if (folders.length + files.length > MAX_ENTRIES) {
      const cause = `this folder holds more than the limit of ${MAX_ENTRIES.toLocaleString("en")} files`;
      throw new InputError(cause, { file: path });
    }
  }
  return files.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
}
