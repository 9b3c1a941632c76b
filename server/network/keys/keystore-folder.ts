// The operator's keys, all under one password:
//
//   operator.json  oracle.json  metering.json  wallets/ID.json  orchestrators/ID.json
import { createHash } from "node:crypto";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Member } from "../../core/community.ts";
import { InputError } from "../../core/errors.ts";
import { isDeviceName } from "../../core/file-names.ts";
import type { Network } from "../network.ts";
import type { Key } from "./key.ts";
import { refusePublicKeys } from "./keyring.ts";
import type { Keyring } from "./keyring.ts";
import { addressIn, createKeystore, newSalt, openKeystore, saltIn } from "./keystore.ts";
import { readPassword } from "./password.ts";

const ROLES = ["operator", "oracle", "metering"] as const;
const MEMBER_ROLES = ["wallet", "orchestrator"] as const;

type MemberRole = (typeof MEMBER_ROLES)[number];

export interface StoredKey {
  role: (typeof ROLES)[number] | MemberRole;
  /** The member's id, for a wallet or an orchestrator. */
  member: string | null;
  file: string;
  address: string;
  created: boolean;
}

/** Opens every key in a folder. */
export async function openKeystores(
  folder: string,
  network: Network,
  passwordFile?: string,
): Promise<Keyring> {
  for (const role of ["operator", "oracle"] as const) {
    if (existsSync(fileOf(folder, role))) continue;
    throw new InputError(`there is no ${role}.json here. \`commonwatt keys\` makes one`, {
      file: folder,
    });
  }
  const password = await readPassword({ of: folder, file: passwordFile });
  const keys = new Map<string, Key>();
  for (const file of keystoresIn(folder)) keys.set(file, await openKeystore(file, password));
  refusePublicKeys([...keys.values()], network);
  return {
    operator: keys.get(fileOf(folder, "operator"))!,
    oracle: keys.get(fileOf(folder, "oracle"))!,
    metering: keys.get(fileOf(folder, "metering")),
    wallet: (id) => keys.get(memberFileOf(folder, "wallet", id)),
    orchestrator: (id) => keys.get(memberFileOf(folder, "orchestrator", id)),
  };
}

/**
 * Makes the keys that a folder lacks: the operator's three, and those that these members do not hold
 * themselves. It asks for the password only if there is one to make.
 */
export async function completeKeystores(
  folder: string,
  members: readonly Pick<Member, "id" | "address" | "orchestrator">[],
  passwordFile?: string,
): Promise<StoredKey[]> {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw new InputError("keys go in a folder, and this is a file", { file: folder });
  }
  const wanted = [
    ...ROLES.map((role) => ({ role, member: null, file: fileOf(folder, role) })),
    ...members
      .filter(({ address }) => address === undefined)
      .flatMap(({ id, orchestrator }) =>
        MEMBER_ROLES.filter((role) => role === "wallet" || orchestrator === undefined).map(
          (role) => ({ role, member: id, file: memberFileOf(folder, role, id) }),
        ),
      ),
  ];
  const missing = new Set(wanted.map(({ file }) => file).filter((file) => !existsSync(file)));
  if (missing.size > 0) await createAll(folder, missing, passwordFile);
  return wanted.map((key) => ({
    ...key,
    address: addressIn(key.file),
    created: missing.has(key.file),
  }));
}

/**
 * A folder's keys share their salt, and each has its own IV. Whoever guesses their one
 * password gets them all anyway, and so the folder opens in about the time that one key takes.
 */
async function createAll(
  folder: string,
  files: Iterable<string>,
  passwordFile: string | undefined,
): Promise<void> {
  const [earlier] = keystoresIn(folder);
  const password = await readPassword({ of: folder, file: passwordFile, isNew: !earlier });
  if (earlier) await openKeystore(earlier, password);
  const salt = earlier ? saltIn(earlier) : newSalt();
  for (const file of files) await createKeystore(file, password, salt);
}

function keystoresIn(folder: string): string[] {
  const members = MEMBER_ROLES.map((role) => join(folder, `${role}s`))
    .filter(existsSync)
    .flatMap((inner) =>
      readdirSync(inner)
        .filter((name) => /^[^.].*\.json$/.test(name))
        .map((name) => join(inner, name)),
    );
  return [...ROLES.map((role) => fileOf(folder, role)).filter(existsSync), ...members];
}

function fileOf(folder: string, role: (typeof ROLES)[number]): string {
  return join(folder, `${role}.json`);
}

/** An id can be any text. One that some file system would refuse or confuse gets a hash added. */
function memberFileOf(folder: string, role: MemberRole, id: string): string {
  const plain = id
    .toLowerCase()
    .replace(/[^a-z0-9_-]/g, "_")
    .slice(0, 64);
  const isSafe = plain === id && !isDeviceName(id);
  const name = isSafe
    ? id
    : `${plain}+${createHash("sha256").update(id).digest("hex").slice(0, 16)}`;
  return join(folder, `${role}s`, `${name}.json`);
}
