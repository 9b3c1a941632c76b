// Finds a meter file's member by its meter number. Failing that, the file's name may suggest one.
import { basename } from "node:path";
import { stemOf } from "../community/proposal/join-meters.ts";
import type { Day } from "../core/calendar.ts";
import { isMemberOn } from "../core/community.ts";
import type { Member } from "../core/community.ts";

/** Portals group one number in different ways, and spreadsheets drop its leading zeros. */
function plain(meterId: string): string {
  return meterId
    .toUpperCase()
    .replace(/[^\p{L}\p{N}]/gu, "")
    .replace(/^0+(?=.)/, "");
}

export class MeterOwners {
  readonly #members: readonly Member[];
  readonly #numbers: Map<Member, Set<string>>;

  constructor(members: readonly Member[]) {
    this.#members = members;
    this.#numbers = new Map(
      members.map((member) => {
        const ids = [...(member.meterIds ?? []), ...(member.points ?? []).map(({ id }) => id)];
        return [member, new Set(ids.map(plain))];
      }),
    );
  }

  /** Those who have this meter on any of these days. A meter passes on when someone moves. */
  of(meterId: string | undefined, days: readonly Day[]): Member[] {
    if (meterId === undefined) return [];
    return this.#members.filter(
      (member) => this.has(member, meterId) && days.some((day) => isMemberOn(member, day)),
    );
  }

  has(member: Member, meterId: string): boolean {
    return this.#numbers.get(member)!.has(plain(meterId));
  }

  /** Another member, who would be billed for the same meter on the same day. */
  rivalOf(member: Member, meterId: string | undefined, days: readonly Day[]): Member | undefined {
    if (meterId === undefined || this.has(member, meterId)) return undefined;
    return this.of(
      meterId,
      days.filter((day) => isMemberOn(member, day)),
    )[0];
  }

  /** From now on, this number is the member's. */
  assign(member: Member, meterId: string | undefined): void {
    if (meterId !== undefined) this.#numbers.get(member)!.add(plain(meterId));
  }

  /** The one member after whom a file is named, or whose earlier files are named like it. */
  namedIn(fileName: string): Member | undefined {
    const stem = stemOf(fileName);
    const named = this.#members.filter(({ id, name = id, meterFiles }) =>
      [id, name, ...meterFiles.map((path) => basename(path))].map(stemOf).includes(stem),
    );
    return stem !== "" && named.length === 1 ? named[0] : undefined;
  }
}
