import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { writeStored } from "../disk/stored.ts";
import { lockFolder } from "./lock.ts";
import { Cache } from "../disk/cache.ts";
import { writeDurably } from "../disk/durable.ts";
import type { Community } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { manifestFor, readManifest, refuseAnother } from "./manifest.ts";
import type { Manifest, Setting } from "./manifest.ts";

export interface StatePaths {
  folder: string;
  manifest: string;
  journal: string;
  evidence: string;
  /** Orders and plans between their signing and their clearing. */
  pending: string;
  roster: string;
  secret: string;
  /** The grid operator's reports that were uploaded to the service. */
  reports: string;
  /** Only what can be worked out again. */
  cache: string;
}

export function statePaths(folder: string): StatePaths {
  return {
    folder,
    manifest: join(folder, "state.json"),
    journal: join(folder, "chain.journal"),
    evidence: join(folder, "evidence"),
    pending: join(folder, "pending"),
    roster: join(folder, "roster.json"),
    secret: join(folder, "development.key"),
    reports: join(folder, "uploads", "reports"),
    cache: join(folder, "cache"),
  };
}

/** A community's state folder, locked for this process. */
export class StateFolder {
  readonly paths: StatePaths;
  readonly cache: Cache;
  readonly close: () => void;
  #manifest: Manifest;

  /** Opens or starts the folder. Refuses one that belongs to another community or chain. */
  constructor(folder: string, community: Community, setting: Setting) {
    this.paths = statePaths(folder);
    this.cache = new Cache(this.paths.cache);
    if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) {
      throw new InputError("the state must be a folder, and this is a file", { file: folder });
    }
    this.close = lockFolder(folder);
    try {
      const { manifest, journal, evidence } = this.paths;
      const wanted = manifestFor(community, setting);
      const started = [manifest, journal, evidence].some((path) => existsSync(path));
      const stored = started ? readManifest(manifest) : undefined;
      if (stored) refuseAnother(manifest, stored, wanted);
      this.#manifest = stored ?? wanted;
      const members = [...new Set([...this.#manifest.members, ...wanted.members])];
      if (members.length !== stored?.members.length || wanted.rpc?.url !== stored.rpc?.url) {
        this.update({ members, rpc: wanted.rpc });
      }
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get manifest(): Manifest {
    return this.#manifest;
  }

  update(changes: Partial<Manifest>): void {
    const manifest = { ...this.#manifest, ...changes };
    writeStored(this.paths.manifest, manifest);
    this.#manifest = manifest;
  }

  /** What the development keys of this folder derive from. It is made at first use. */
  developmentSecret(): string {
    const { secret: file } = this.paths;
    if (!existsSync(file)) {
      if (this.#manifest.deployment) {
        throw new InputError(
          "this file is missing. If the community was deployed with keystores, pass --keys",
          { file },
        );
      }
      writeDurably(file, `0x${randomBytes(32).toString("hex")}\n`);
    }
    const secret = readFileSync(file, "utf8").trim();
    if (/^0x[0-9a-f]{64}$/.test(secret)) return secret;
    throw new InputError("this file is damaged: restore it from a backup", { file, line: 1 });
  }
}
