// Each of the grid operator's reports is parsed once, and then kept under a hash of its content.
import type { ReportSource } from "../community/meter-sources.ts";
import { digestOf } from "../disk/cache.ts";
import type { Cache } from "../disk/cache.ts";
import type { EdaReport } from "../meters/eda/eda-report.ts";
import { readEda } from "../meters/eda/read-eda.ts";
import { openFile } from "../meters/source-file.ts";

interface Entry {
  report: EdaReport;
  isSaved: boolean;
}

export class ReportsCache {
  readonly #cache: Cache;
  readonly #folder: string;
  /** The reports that were read last, by their keys. */
  #latest = new Map<string, Entry>();

  constructor(cache: Cache, folder: string) {
    this.#cache = cache;
    this.#folder = folder;
  }

  get keys(): string[] {
    return [...this.#latest.keys()];
  }

  async read(sources: readonly ReportSource[], timezone: string): Promise<EdaReport[]> {
    const entries = new Map<string, Entry>();
    for (const { path, namedAt } of sources) {
      const file = await openFile(path, namedAt);
      const key = digestOf([path, digestOf(file.bytes), timezone]);
      const known = this.#latest.get(key) ?? this.#find(key);
      entries.set(key, known ?? { report: readEda(file, timezone), isSaved: false });
    }
    this.#latest = entries;
    return [...entries.values()].map(({ report }) => report);
  }

  save(): void {
    for (const [key, entry] of this.#latest) {
      entry.isSaved ||= this.#cache.write(`${this.#folder}/${key}`, key, entry.report);
    }
  }

  #find(key: string): Entry | undefined {
    const report = this.#cache.read<EdaReport>(`${this.#folder}/${key}`, key);
    return report && { report, isSaved: true };
  }
}
