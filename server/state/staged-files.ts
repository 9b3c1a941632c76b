// Files that the operator has dropped into the app, while they decide what to do with them.
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../core/errors.ts";
import { digestOf } from "../disk/cache.ts";
import { writeDurably } from "../disk/durable.ts";

const MAX_BYTES = 2 * 2 ** 30;

export class StagedFiles {
  readonly #folder: string;

  constructor(parent: string) {
    this.#folder = join(parent, "staged");
  }

  /** Gives its id, which is the hash of its content. */
  add(bytes: Uint8Array): string {
    const held = this.#paths().reduce((total, path) => total + statSync(path).size, 0);
    if (held + bytes.length > MAX_BYTES) {
      throw new InputError(
        `the waiting files hold more than the limit of ${MAX_BYTES / 2 ** 30} GiB`,
      );
    }
    const id = digestOf(bytes);
    writeDurably(join(this.#folder, id), Buffer.from(bytes));
    return id;
  }

  read({ file, name }: { file: string; name: string }): Uint8Array {
    const path = join(this.#folder, file);
    if (/^[\da-f]{64}$/.test(file) && existsSync(path)) return readFileSync(path);
    throw new InputError("this file is no longer waiting. Choose it again", { file: name });
  }

  discardOlderThan(ageMs: number): void {
    for (const path of this.#paths()) {
      if (Date.now() - statSync(path).mtimeMs > ageMs) rmSync(path, { force: true });
    }
  }

  #paths(): string[] {
    const names = existsSync(this.#folder) ? readdirSync(this.#folder) : [];
    return names.map((name) => join(this.#folder, name));
  }
}
