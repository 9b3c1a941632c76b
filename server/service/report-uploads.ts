// Reports that the operator uploads. They lie in a folder of the state, which is read after the
// community file's own reports, and each file's name starts with its number in the order of arrival.
import { existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join, parse } from "node:path";
import { reportsIn } from "../community/load-reports.ts";
import { writeDurably } from "../disk/durable.ts";
import { readEda } from "../meters/eda/read-eda.ts";
import { isZip } from "../meters/files/zip.ts";
import type { SourceFile } from "../meters/series.ts";
import type { LiveCommunity } from "./live-community.ts";

export class ReportUploads {
  readonly #folder: string;
  readonly #community: Pick<LiveCommunity, "reload">;

  constructor(folder: string, community: Pick<LiveCommunity, "reload">) {
    this.#folder = folder;
    this.#community = community;
  }

  /** The id of the upload at this path, if it is one. */
  idOf(path: string): string | undefined {
    return dirname(path) === this.#folder ? basename(path) : undefined;
  }

  /** Keeps a report if the community is sound with it, and gives its path. A repeat changes nothing. */
  async add(file: SourceFile, timezone: string): Promise<string> {
    const ids = this.#ids();
    const same = ids.find((id) => readFileSync(join(this.#folder, id)).equals(file.bytes));
    if (same) return join(this.#folder, same);
    // What cannot be read must never reach the folder, where it would stop the next start.
    readEda(file, timezone);
    const number = Math.max(0, ...ids.map((id) => parseInt(id) || 0)) + 1;
    const stem = parse(file.name)
      .name.replace(/[^\w.-]+/g, "-")
      .slice(0, 100);
    const path = join(this.#folder, `${number}-${stem}.${isZip(file.bytes) ? "xlsx" : "csv"}`);
    writeDurably(path, Buffer.from(file.bytes));
    await this.#reloadOrUndo(() => rmSync(path));
    return path;
  }

  /** Refused where the community needs it, as for a point that no other report has. */
  async remove(path: string): Promise<void> {
    const hidden = join(this.#folder, `.${basename(path)}`);
    renameSync(path, hidden);
    await this.#reloadOrUndo(() => renameSync(hidden, path));
    rmSync(hidden);
  }

  #ids(): string[] {
    return existsSync(this.#folder) ? reportsIn(this.#folder) : [];
  }

  async #reloadOrUndo(undo: () => void): Promise<void> {
    try {
      await this.#community.reload(true);
    } catch (error) {
      undo();
      throw error;
    }
  }
}
