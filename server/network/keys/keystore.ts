// One key in one file, in the Web3 Secret Storage format (version 3) that wallets import.
import { decryptKeystoreJson, encryptKeystoreJson, getAddress, isError, scrypt } from "ethers";
import { createHash, randomBytes, scrypt as nativeScrypt } from "node:crypto";
import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { z } from "zod";
import { InputError, messageOf } from "../../core/errors.ts";
import { flushFolderOf, StorageError } from "../../disk/durable.ts";
import { keyFrom } from "./key.ts";
import type { Key } from "./key.ts";

/** Takes 128 MiB, which a small board has. */
const COST = { N: 2 ** 17, r: 8, p: 1 };
const MAX_SCRYPT_BYTES = 2 ** 30;
const MAX_FILE_BYTES = 2 ** 16;

const keystoreSchema = z.looseObject({
  version: z.literal(3),
  address: z
    .string()
    .regex(/^(0x)?[0-9a-f]{40}$/i)
    .optional(),
});

let latest: { inputs: string; derived: Promise<Uint8Array> } | undefined;

// Node's own scrypt is several times faster than ethers'. The last result is kept, so that keys with
// one password and salt cost one derivation between them.
scrypt.register((password, salt, N, r, p, length) => {
  const inputs = createHash("sha256")
    .update(JSON.stringify([[...password], [...salt], N, r, p, length]))
    .digest("hex");
  if (latest?.inputs === inputs) return latest.derived;
  const derived = new Promise<Uint8Array>((resolve, reject) => {
    nativeScrypt(password, salt, length, { N, r, p, maxmem: MAX_SCRYPT_BYTES }, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
  latest = { inputs, derived };
  return derived;
});

export function newSalt(): Uint8Array {
  return randomBytes(32);
}

/** Makes a key and stores it, readable by its owner alone. Fails rather than replace a file. */
export async function createKeystore(
  file: string,
  password: string,
  salt = newSalt(),
): Promise<Key> {
  const privateKey = `0x${randomBytes(32).toString("hex")}`;
  const key = keyFrom(privateKey);
  const options = { salt, scrypt: COST };
  const json = await encryptKeystoreJson({ address: key.address, privateKey }, password, options);
  // The format spells this member in lower case, and not every reader accepts ethers' capital.
  const { Crypto: crypto, ...rest } = JSON.parse(json) as Record<string, unknown>;
  writeOnce(file, `${JSON.stringify({ ...rest, crypto })}\n`);
  return key;
}

export async function openKeystore(file: string, password: string): Promise<Key> {
  const { text } = readKeystore(file);
  for (const spelling of spellingsOf(password)) {
    try {
      return keyFrom((await decryptKeystoreJson(text, Buffer.from(spelling))).privateKey);
    } catch (error) {
      const isWrong = isError(error, "INVALID_ARGUMENT") && error.argument === "password";
      if (!isWrong) throw notAKeystore(file);
    }
  }
  throw new InputError("the password is wrong, or the file is damaged", { file });
}

/** ethers normalises a password. geth takes its bytes, with accents as that keyboard composed them. */
function spellingsOf(password: string): Set<string> {
  const [nfkc, nfc, nfd] = ["NFKC", "NFC", "NFD"].map((form) => password.normalize(form));
  return new Set([nfkc!, password, nfc!, nfd!]);
}

/** The address that a keystore states. Only opening it proves that. */
export function addressIn(file: string): string {
  const { address } = readKeystore(file);
  if (address === undefined) throw new InputError("this keystore states no address", { file });
  return getAddress(address.toLowerCase());
}

/** The salt of a keystore that has been opened, for further keys under the same password. */
export function saltIn(file: string): Uint8Array {
  const salt = /"salt"\s*:\s*"([0-9a-f]{64})"/i.exec(readKeystore(file).text)?.[1];
  return salt === undefined ? newSalt() : Buffer.from(salt, "hex");
}

function readKeystore(file: string): { text: string; address: string | undefined } {
  if (!existsSync(file)) throw new InputError("there is no such keystore", { file });
  let text: string;
  try {
    text = statSync(file).size > MAX_FILE_BYTES ? "" : readFileSync(file, "utf8").trim();
  } catch (error) {
    throw new InputError(`cannot read this keystore: ${messageOf(error)}`, { file });
  }
  try {
    return { text, address: keystoreSchema.parse(JSON.parse(text)).address };
  } catch {
    throw notAKeystore(file);
  }
}

/** It gives no detail, since a parser's message could quote a key that was saved unencrypted. */
function notAKeystore(file: string): InputError {
  return new InputError("this is not a version 3 keystore, or it is damaged", { file });
}

function writeOnce(file: string, text: string): void {
  let descriptor: number | undefined;
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    descriptor = openSync(file, "wx", 0o600);
    writeFileSync(descriptor, text);
    fsyncSync(descriptor);
    flushFolderOf(file);
  } catch (error) {
    if (descriptor !== undefined) rmSync(file);
    throw new StorageError(file, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
