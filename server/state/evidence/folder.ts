import { existsSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { writeDurably } from "../../disk/durable.ts";
import { BadEvidence } from "../../core/errors.ts";
import { evidenceHash, setAsideName } from "./formats.ts";
import type { EvidenceSource } from "./formats.ts";

export interface EvidenceStore extends EvidenceSource {
  /**
   * On the disk before it returns, so the chain never names evidence that a crash can lose. Another
   * text of that name is set aside, since a transaction that names it may yet be mined.
   */
  write(name: string, text: string): void;
}

export function evidenceFolder(folder: string): EvidenceStore {
  return {
    read: (name) =>
      readFile(join(folder, name), "utf8").catch(({ code }: NodeJS.ErrnoException) => {
        if (code === "ENOENT") return undefined;
        throw new BadEvidence(`the evidence file ${name} cannot be read (${code})`);
      }),
    write(name, text) {
      const file = join(folder, name);
      const earlier = existsSync(file) ? readFileSync(file, "utf8") : text;
      if (earlier !== text) {
        writeDurably(join(folder, setAsideName(name, evidenceHash(earlier))), earlier);
      }
      writeDurably(file, text);
    },
  };
}
