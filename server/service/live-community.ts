import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { Queue } from "../core/queue.ts";
import { writeDurably } from "../disk/durable.ts";
import type { Day } from "../core/calendar.ts";
import type { Community } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { communityOf, openCommunityFile } from "../community/load-community.ts";
import { applyServiceRecords } from "../members/apply-service-records.ts";
import type { UploadCache } from "../members/apply-service-records.ts";
import { differencesFromFile } from "../oracle/differences.ts";
import { refuseDoubleBilling } from "../members/double-billing.ts";
import { admitHostedMembers } from "../members/admit.ts";
import type { Oracle } from "../oracle/oracle.ts";
import type { ReadingsCache } from "../state/readings-cache.ts";
import { readServiceRecords, uploadPath, writeServiceRecords } from "../state/service-records.ts";
import type { Applicant, Joiner, ServiceRecords, Upload } from "../state/service-records.ts";
import { readTariffChanges } from "../state/tariff-changes.ts";
import { requireSettling } from "../oracle/publish-tariff.ts";
import { keepRoster } from "../members/roster.ts";
import { fingerprintOf } from "./fingerprint.ts";
import { hasPrices } from "./plan.ts";

export interface LiveCommunityParts {
  oracle: Oracle;
  /** As its file has it. */
  written: Community;
  readings: ReadingsCache;
  cache: UploadCache;
  /** Has the last word on the community, as the demo does with its readings. */
  finish(merged: Community): Community;
  /** Told of the days whose readings may have changed. */
  onChange(days: Iterable<Day>): void;
}

export interface NewUpload {
  details: Omit<Upload, "upload" | "bytes">;
  bytes: Uint8Array;
}

/** Keeps the oracle's community up with its file, the service's records, and who has joined on the chain. */
export class LiveCommunity {
  readonly #parts: LiveCommunityParts;
  readonly #folder: string;
  #written: Community;
  #records: ServiceRecords;
  #fingerprint: string | undefined;
  /** The wallets that have an id, now or from an earlier community file. */
  #known = new Set<string>();
  readonly #changes = new Queue();

  private constructor(parts: LiveCommunityParts) {
    this.#parts = parts;
    this.#folder = parts.oracle.state.paths.folder;
    this.#written = parts.written;
    this.#records = readServiceRecords(this.#folder);
  }

  static async open(parts: LiveCommunityParts): Promise<LiveCommunity> {
    const liveCommunity = new LiveCommunity(parts);
    liveCommunity.#fingerprint = await fingerprintOf(parts.written);
    await liveCommunity.#adopt(liveCommunity.#records, []);
    parts.readings.prune();
    liveCommunity.#tellDifferences();
    return liveCommunity;
  }

  get records(): Readonly<ServiceRecords> {
    return this.#records;
  }

  /** Reads the community file again if it, or a file beside it or named in it, has changed. */
  reload(evenIfUnchanged = false): Promise<void> {
    return this.#changes.add(async () => {
      const { oracle, readings } = this.#parts;
      const fingerprint = await fingerprintOf(this.#written);
      if (fingerprint === this.#fingerprint && !evenIfUnchanged) return;
      const file = await openCommunityFile(this.#written.file);
      const written = await communityOf(file, readings, readTariffChanges(this.#folder));
      refuseAnother(this.#written, written);
      requireSettling(written);
      await this.#adopt(this.#records, oracle.client.history.days.keys(), written);
      readings.prune();
      for (const warning of written.warnings) oracle.warn(warning);
      await admitHostedMembers(oracle);
      this.#tellDifferences();
      this.#fingerprint = fingerprint;
    });
  }

  /** Gives an id to each wallet that was admitted on the chain, and has none. */
  noteAdmissions(today: Day): Promise<void> {
    return this.#changes.add(async () => {
      const { client, community } = this.#parts.oracle;
      const { applications, members } = this.#records;
      const ids = new Set(community.members.map(({ id }) => id));
      const known = new Set([...this.#known].map((wallet) => client.history.memberWith(wallet)));
      const joiners = [...client.history.members.values()]
        .filter((record) => !known.has(record))
        .map(({ number, wallet }): Joiner => {
          const { name, location } = applications.find((each) => each.wallet === wallet) ?? {};
          const id = ids.has(`member-${number}`) ? wallet : `member-${number}`;
          return { id, name, address: wallet, location, joined: today };
        });
      const waiting = applications.filter(
        ({ wallet }) => !client.history.memberByWallet.has(wallet),
      );
      if (joiners.length === 0 && waiting.length === applications.length) return;
      const records = {
        ...this.#records,
        applications: waiting,
        members: [...members, ...joiners],
      };
      await this.#adopt(records, []);
    });
  }

  /** Replaces a wallet's application, or with none, removes it. */
  setApplication(wallet: string, application?: Applicant): Promise<void> {
    return this.#changes.add(() => {
      const others = this.#records.applications.filter((each) => each.wallet !== wallet);
      this.#store({ ...this.#records, applications: others.concat(application ?? []) });
    });
  }

  /** Keeps all of these meter files, or none. `days` are those that they have readings for. */
  addUploads(files: readonly NewUpload[], days: readonly Day[]): Promise<Upload[]> {
    const added = files.map(({ details, bytes }): Upload => {
      const about = JSON.stringify([details.memberId, details.name, details.settings]);
      const id = createHash("sha256").update(about).update(bytes).digest("hex").slice(0, 32);
      return { ...details, upload: id, bytes: bytes.length };
    });
    return this.#changes.add(async () => {
      // A file that comes again moves to the end.
      const uploads = [...this.#records.uploads, ...added].filter(
        ({ upload }, at, all) => all.findLastIndex((each) => each.upload === upload) === at,
      );
      try {
        for (const [index, upload] of added.entries()) {
          writeDurably(uploadPath(this.#folder, upload), Buffer.from(files[index]!.bytes));
        }
        await this.#adopt({ ...this.#records, uploads }, days);
      } finally {
        for (const upload of added) this.#deleteIfUnused(upload);
      }
      return added;
    });
  }

  removeUpload(upload: Upload): Promise<void> {
    return this.#changes.add(async () => {
      const uploads = this.#records.uploads.filter((each) => each.upload !== upload.upload);
      await this.#adopt(
        { ...this.#records, uploads },
        this.#parts.oracle.client.history.days.keys(),
      );
      this.#deleteIfUnused(upload);
    });
  }

  /** Changes nothing unless the result is a sound community, and is on the disk. */
  async #adopt(
    records: ServiceRecords,
    changed: Iterable<Day>,
    written = this.#written,
  ): Promise<void> {
    const { oracle, readings, cache, finish, onChange } = this.#parts;
    const community = finish(
      await applyServiceRecords(written, this.#folder, readings, records, cache),
    );
    if (written !== this.#written) await refuseDoubleBilling({ ...oracle, community });
    if (records !== this.#records) this.#store(records);
    readings.save();
    this.#written = written;
    oracle.community = community;
    onChange(changed);
    for (const { address } of records.members) this.#known.add(address);
    for (const { wallet } of keepRoster(oracle).members) this.#known.add(wallet);
  }

  #tellDifferences(): void {
    const { oracle } = this.#parts;
    const { history } = oracle.client;
    const days = [...history.days.keys()].sort((a, b) => a - b);
    // Prices change over the years, so a settled day's tariff need not be the file's.
    const open = days.filter(
      (day) => !history.days.summary(day)!.settled && hasPrices(oracle.community, day),
    );
    for (const message of differencesFromFile(oracle, days, open)) oracle.warn(message);
  }

  #store(records: ServiceRecords): void {
    writeServiceRecords(this.#folder, records);
    this.#records = records;
  }

  #deleteIfUnused(upload: Upload): void {
    if (this.#records.uploads.some((each) => each.upload === upload.upload)) return;
    rmSync(uploadPath(this.#folder, upload), { force: true });
  }
}

function refuseAnother(before: Community, after: Community): void {
  const identityOf = ({ name, currency, calendar }: Community): string =>
    JSON.stringify([name, currency, calendar.timezone, calendar.slotMinutes]);
  if (identityOf(before) === identityOf(after)) return;
  throw new InputError(
    "the name, time zone, currency and slots of a community cannot change. The service goes on with the file as it was",
    { file: after.file },
  );
}
