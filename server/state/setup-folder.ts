// A set-up in progress, in `.setup` inside the community's folder. The community file is written
// last, so the folder holds either a whole community or none.
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { z } from "zod";
import { COMMUNITY_FILE_NAMES } from "../community/load-community.ts";
import { InputError } from "../core/errors.ts";
import { writeDurably } from "../disk/durable.ts";
import { readStored, storedAs, writeStored } from "../disk/stored.ts";
import { meterSettings } from "../meters/settings.ts";
import { Links } from "./links.ts";
import { lockFolder } from "./lock.ts";
import { StagedFiles } from "./staged-files.ts";

const FORMAT = { format: "commonwatt-setup", version: 1 } as const;
const NAME = ".setup";
const DRAFT = "draft.json";

const draftSchema = storedAs(FORMAT).extend({
  files: z.array(
    z.object({
      file: z.string(),
      name: z.string(),
      settings: meterSettings,
      joins: z.string().optional(),
    }),
  ),
  options: z.object({
    timezone: z.string().optional(),
    localZone: z.string().optional(),
    supply: z.enum(["shared", "own"]).optional(),
  }),
  typed: z.record(z.string(), z.string()),
  /** What a confirmation is putting into the community's folder, for one that is cut short. */
  placing: z.array(z.string()),
});

export type Draft = z.infer<typeof draftSchema>;

/** Whether this is a folder with nothing in it, a name for one, or one whose set-up has begun. */
export function awaitsSetup(folder: string): boolean {
  if (!existsSync(folder)) return !/\.(ya?ml|json)$/i.test(folder);
  if (!statSync(folder).isDirectory()) return false;
  const names = readdirSync(folder);
  if (COMMUNITY_FILE_NAMES.some((name) => names.includes(name))) return false;
  return names.includes(NAME) || names.every((name) => name.startsWith("."));
}

/** Deletes what is left of a set-up whose community is written. */
export function clearSetup(folder: string): void {
  if (existsSync(join(folder, NAME, DRAFT))) rmSync(join(folder, NAME), { recursive: true });
}

export class SetupFolder {
  /** The community's. */
  readonly folder: string;
  /** Where the community is written on trial. */
  readonly trial: string;
  readonly links: Links;
  readonly staged: StagedFiles;
  readonly close: () => void;
  readonly #file: string;
  #draft: Draft;

  constructor(folder: string) {
    const own = join(folder, NAME);
    this.folder = folder;
    this.trial = join(own, "trial");
    this.links = new Links(own);
    this.staged = new StagedFiles(own);
    this.close = lockFolder(own);
    this.#file = join(own, DRAFT);
    this.#draft = existsSync(this.#file)
      ? readStored(this.#file, draftSchema, { damaged: `this file is damaged: delete ${own}` })
      : { ...FORMAT, files: [], options: {}, typed: {}, placing: [] };
    this.#takeBack();
  }

  get draft(): Readonly<Draft> {
    return this.#draft;
  }

  update(changes: Partial<Draft>): void {
    const draft = { ...this.#draft, ...changes };
    writeStored(this.#file, draft);
    this.#draft = draft;
  }

  /** Makes the trial the community. Nothing that is in the folder already is overwritten. */
  placeTrial(): void {
    const isLast = (path: string): number => Number(COMMUNITY_FILE_NAMES.includes(path));
    const paths = readdirSync(this.trial, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => relative(this.trial, join(entry.parentPath, entry.name)))
      .sort((a, b) => isLast(a) - isLast(b));
    const taken = paths.map((path) => join(this.folder, path)).find(existsSync);
    if (taken) throw new InputError("this file is in the way. Move it", { file: taken });
    this.update({ placing: paths.filter((path) => !isLast(path)) });
    try {
      for (const path of paths) {
        writeDurably(join(this.folder, path), readFileSync(join(this.trial, path)));
      }
    } catch (error) {
      this.#takeBack();
      throw error;
    }
  }

  #takeBack(): void {
    for (const path of this.#draft.placing) rmSync(join(this.folder, path), { force: true });
    this.update({ placing: [] });
  }
}
