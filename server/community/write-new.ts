import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { InputError, messageOf } from "../core/errors.ts";

/** Makes the file's folder if need be, and refuses to overwrite. */
export async function writeNew(file: string, content: string | Uint8Array): Promise<void> {
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, content, { flag: "wx" });
  } catch (error) {
    throw new InputError(`cannot write this file: ${messageOf(error)}`, { file });
  }
}
