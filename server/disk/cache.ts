// Results that can be worked out again, kept so that they need not be. An entry is a file: a SHA-256,
// and then the value. The hash covers the value, its name, the inputs that it came from and the code
// that made it, so an entry that is cut short, altered, foreign or out of date is simply not found.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { deserialize, serialize } from "node:v8";
import { PACKAGE_ROOT } from "../package-root.ts";

const SEAL_BYTES = 32;

/** A SHA-256 of bytes, text, or plain data, in which big integers, maps and sets may occur. */
export function digestOf(data: unknown): string {
  const isRaw = data instanceof Uint8Array || typeof data === "string";
  return createHash("sha256")
    .update(isRaw ? data : JSON.stringify([data], asJson))
    .digest("hex");
}

function asJson(_key: string, value: unknown): unknown {
  if (typeof value === "bigint") return `${value}n`;
  return value instanceof Map || value instanceof Set ? [...value] : value;
}

let codeVersion: string | undefined;

/** Covers the source itself, so nobody has to remember to raise a number, and Node's time zones. */
export function versionOfCode(): string {
  if (codeVersion) return codeVersion;
  const server = resolve(import.meta.dirname, "..");
  const sources = readdirSync(server, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.[jt]s$/.test(name))
    .sort()
    .map((name) => join(server, name));
  const hash = createHash("sha256").update(JSON.stringify(process.versions));
  for (const file of [join(PACKAGE_ROOT, "package.json"), ...sources]) {
    hash.update(readFileSync(file));
  }
  return (codeVersion = hash.digest("hex"));
}

/** A folder that may be deleted at any time. A disk that fails makes it slow, and nothing worse. */
export class Cache {
  readonly #folder: string;
  readonly #code = versionOfCode();

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** The value last written under this name, if that was from the same inputs. */
  read<T>(name: string, inputs: unknown): T | undefined {
    try {
      const bytes = readFileSync(join(this.#folder, name));
      const [seal, body] = [bytes.subarray(0, SEAL_BYTES), bytes.subarray(SEAL_BYTES)];
      return seal.equals(this.#seal(name, inputs, body)) ? (deserialize(body) as T) : undefined;
    } catch {
      return undefined;
    }
  }

  /**
   * False if it could not be written.
   *
   * @param name A relative path.
   * @param value Whatever `structuredClone` can copy.
   */
  write(name: string, inputs: unknown, value: unknown): boolean {
    const file = join(this.#folder, name);
    const body = serialize(value);
    const bytes = Buffer.concat([this.#seal(name, inputs, body), body]);
    try {
      mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
      writeFileSync(file, bytes, { mode: 0o600 });
      return true;
    } catch {
      return false;
    }
  }

  /** Deletes all that a subfolder holds, except for these names. */
  prune(subfolder: string, kept: ReadonlySet<string>): void {
    const folder = join(this.#folder, subfolder);
    try {
      for (const name of readdirSync(folder).filter((each) => !kept.has(each))) {
        rmSync(join(folder, name), { recursive: true, force: true });
      }
    } catch {
      // What is left only takes up space.
    }
  }

  #seal(name: string, inputs: unknown, body: Uint8Array): Buffer {
    return createHash("sha256")
      .update(digestOf([this.#code, name, inputs]))
      .update(body)
      .digest();
  }
}
