// What was found out about a day on the chain, kept in the cache so that it is found out once. A note
// holds for one state of the day, and for one list of members with their readings of that day.
import { formatDay } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { inputsOn } from "../core/community.ts";
import type { Community } from "../core/community.ts";
import { digestOf } from "../disk/cache.ts";
import { recordOf } from "./host.ts";
import type { Host } from "./host.ts";

export interface Note<T> {
  read(): T | undefined;
  /** Gives the value back. */
  write(value: T): T;
}

/**
 * The note for the inputs as they are at this call. Take it before the work whose result it will hold.
 * Only a settled day has notes.
 *
 * @param inputs Whatever else that result depends on.
 */
export function noteOn<T>(host: Host, day: Day, subject: string, inputs?: unknown): Note<T> {
  const { community, client, state } = host;
  const summary = client.history.days.summary(day);
  if (!summary?.settled) return { read: () => undefined, write: (value) => value };
  const name = `days/${formatDay(day)}.${subject}`;
  const key = [
    client.deployment.address,
    summary.latest,
    community.members.map((member) => recordOf(host, client.history, member)?.number).join(),
    digestOfMembers(community, day),
    inputs,
  ];
  return {
    read: () => state.cache.read<T>(name, key),
    write(value) {
      state.cache.write(name, key, value);
      return value;
    },
  };
}

/** A community is replaced and never changed, so its digests last as long as it does. */
const digests = new WeakMap<Community, { entries: string; days: Map<Day, string> }>();

function digestOfMembers(community: Community, day: Day): string {
  const { members } = community;
  if (!digests.has(community)) {
    // Which files the readings come from is no matter, and changes with every new file.
    const entries = digestOf(members.map(({ meterFiles, meterSettings, ...entry }) => entry));
    digests.set(community, { entries, days: new Map() });
  }
  const { entries, days } = digests.get(community)!;
  if (!days.has(day)) {
    days.set(day, digestOf(entries + JSON.stringify(members.map((each) => inputsOn(each, day)))));
  }
  return days.get(day)!;
}
