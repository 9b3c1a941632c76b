// One-time links, and the sessions that they open. Each is a file named by the hash of its token, so
// the folder gives nobody a way in. Deleting a file succeeds only once, even across processes, and
// that is what uses a link up.
import { createHash, randomBytes } from "node:crypto";
import { existsSync, readdirSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { flushFolderOf, StorageError } from "../disk/durable.ts";
import { readStored, storedAs, writeStored } from "../disk/stored.ts";

const FORMAT = { format: "commonwatt-link", version: 1 } as const;

/** What a token gives. One that is shown for another role gives nothing, and is not used up. */
const grantSchema = z.discriminatedUnion("role", [
  z.object({ role: z.literal("operator") }),
  z.object({ role: z.literal("operator-session") }),
  z.object({
    role: z.literal("invitation"),
    name: z.string(),
    /** Whose account it hands over. If absent, it admits a newcomer with `creditLimit`. */
    member: z.int().optional(),
    creditLimit: z.string().optional(),
  }),
]);

const linkSchema = storedAs(FORMAT).extend({ grant: grantSchema, expiresAtMs: z.int() });

export type Grant = z.infer<typeof grantSchema>;
export type Role = Grant["role"];

export interface Link<R extends Role = Role> {
  /** The hash of its token, which is safe to show. */
  id: string;
  grant: Extract<Grant, { role: R }>;
  /** By the machine's clock, and not the chain's. */
  expiresAtMs: number;
}

const ID = /^[\da-f]{64}$/;

const idOf = (token: string): string => createHash("sha256").update(token).digest("hex");

/** A browser never sends what follows the `#`, so the token is in no proxy's log. */
export function linkTo(origin: string, view: string, token: string): string {
  return `${origin}/#/${view}/${token}`;
}

export class Links {
  readonly #folder: string;

  /** @param parent The state folder. It need not be locked. */
  constructor(parent: string) {
    this.#folder = join(parent, "links");
  }

  /** The token is given this once, and cannot be looked up again. */
  issue(grant: Grant, lifeMs: number): Link & { token: string } {
    for (const link of this.#all()) if (hasExpired(link)) this.revoke(link.id);
    const token = randomBytes(24).toString("base64url");
    const link = { id: idOf(token), grant, expiresAtMs: Date.now() + lifeMs };
    this.#write(link);
    return { ...link, token };
  }

  /** The link, if it is good for this role. It stays good. */
  peek<R extends Role>(token: string, role: R): Link<R> | undefined {
    const link = this.#read(idOf(token));
    return link && isGoodFor(link, role) ? link : undefined;
  }

  /** As `peek`, and uses the link up. */
  take<R extends Role>(token: string, role: R): Link<R> | undefined {
    const link = this.peek(token, role);
    return link && this.revoke(link.id) ? link : undefined;
  }

  /** Those that are still good. */
  list<R extends Role>(role: R): Link<R>[] {
    return this.#all().filter((link) => isGoodFor(link, role));
  }

  /** Says whether it was there. */
  revoke(id: string): boolean {
    if (!ID.test(id)) return false;
    const file = join(this.#folder, id);
    try {
      unlinkSync(file);
      flushFolderOf(file);
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENOENT") return false;
      throw new StorageError(file, error);
    }
  }

  moveTo(other: Links): void {
    for (const link of this.#all()) if (this.revoke(link.id)) other.#write(link);
  }

  #all(): Link[] {
    const names = existsSync(this.#folder) ? readdirSync(this.#folder) : [];
    return names.filter((name) => ID.test(name)).flatMap((id) => this.#read(id) ?? []);
  }

  /** A file that is missing or damaged lets nobody in. */
  #read(id: string): Link | undefined {
    try {
      const { grant, expiresAtMs } = readStored(join(this.#folder, id), linkSchema, {});
      return { id, grant, expiresAtMs };
    } catch {
      return undefined;
    }
  }

  #write({ id, grant, expiresAtMs }: Link): void {
    const content = { ...FORMAT, grant, expiresAtMs };
    writeStored(join(this.#folder, id), content);
  }
}

function hasExpired({ expiresAtMs }: Link): boolean {
  return Date.now() >= expiresAtMs;
}

function isGoodFor<R extends Role>(link: Link, role: R): link is Link & Link<R> {
  return link.grant.role === role && !hasExpired(link);
}
