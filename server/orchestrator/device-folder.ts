import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { Journal } from "../disk/journal.ts";
import { readStored, storedAs, writeStored } from "../disk/stored.ts";
import type { Key } from "../network/keys/key.ts";
import { addressIn, createKeystore, openKeystore } from "../network/keys/keystore.ts";
import { readPassword } from "../network/keys/password.ts";
import { lockFolder } from "../state/lock.ts";
import { InputError } from "../core/errors.ts";
import type { SigningLog } from "./orchestrator.ts";

const LOG_FORMAT = { format: "commonwatt-signed", version: 1 };
const PIN_FORMAT = { format: "commonwatt-pin", version: 1 } as const;

const pinSchema = storedAs(PIN_FORMAT).extend({
  chainId: z.int().positive(),
  address: z.string().regex(/^0x[0-9a-fA-F]{40}$/),
  member: z.int().positive(),
});

/** The community and member that a device first worked for. It works for no other. */
type Pin = Omit<z.infer<typeof pinSchema>, keyof typeof PIN_FORMAT>;

/** What a device keeps between starts, locked for this process. */
export interface DeviceFolder {
  path: string;
  key: Key;
  log: SigningLog;
  readonly pin: Pin | undefined;
  keepPin(pin: Pin): void;
  close(): void;
}

function pathsIn(folder: string): Record<"key" | "log" | "pin", string> {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw new InputError("the state must be a folder, and this is a file", { file: folder });
  }
  return {
    key: join(folder, "key.json"),
    log: join(folder, "signed.journal"),
    pin: join(folder, "pin.json"),
  };
}

/** The address of a folder's key, which is made if there is none. Only making it takes a password. */
export async function deviceAddress(folder: string, passwordFile?: string): Promise<string> {
  const { key } = pathsIn(folder);
  return existsSync(key) ? addressIn(key) : (await keyIn(folder, passwordFile)).address;
}

export async function openDeviceFolder(
  folder: string,
  passwordFile?: string,
): Promise<DeviceFolder> {
  const paths = pathsIn(folder);
  const unlock = lockFolder(folder);
  try {
    let pin = readPin(paths.pin);
    if (pin && !existsSync(paths.log)) {
      throw new InputError(
        "this file is missing, so the device cannot know what it has signed. Restore it, or start with a new folder and key",
        { file: paths.log },
      );
    }
    const key = await keyIn(folder, passwordFile);
    const log = await openSigningLog(paths.log);
    return {
      path: folder,
      key,
      log,
      get pin() {
        return pin;
      },
      keepPin(next) {
        writeStored(paths.pin, { ...PIN_FORMAT, ...next });
        pin = next;
      },
      close() {
        log.close();
        unlock();
      },
    };
  } catch (error) {
    unlock();
    throw error;
  }
}

async function keyIn(folder: string, passwordFile: string | undefined): Promise<Key> {
  const { key: file, pin } = pathsIn(folder);
  const isNew = !existsSync(file);
  if (isNew && existsSync(pin)) {
    throw new InputError("this file is missing. Restore it, or start with a new folder and key", {
      file,
    });
  }
  const password = await readPassword({ of: "this device's key", file: passwordFile, isNew });
  return isNew ? createKeystore(file, password) : openKeystore(file, password);
}

async function openSigningLog(file: string): Promise<SigningLog & { close(): void }> {
  const digests = new Map<string, string>();
  const journal = await Journal.open<{ subject: string; digest: string }>(
    file,
    LOG_FORMAT,
    ({ subject, digest }) => void digests.set(subject, digest),
  );
  return {
    isComplete: true,
    get: (subject) => digests.get(subject),
    set(subject, digest) {
      journal.append({ subject, digest });
      digests.set(subject, digest);
    },
    close: () => journal.close(),
  };
}

function readPin(file: string): Pin | undefined {
  if (!existsSync(file)) return undefined;
  const damaged = "this file is damaged, or a later release wrote it";
  const { chainId, address, member } = readStored(file, pinSchema, { damaged });
  return { chainId, address, member };
}
