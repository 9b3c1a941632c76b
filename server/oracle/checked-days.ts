// Looking for a correction means asking every meter key about the day again. Keys that this process
// holds answer from the community's readings alone, so the same inputs need not be checked twice.
import { isDeepStrictEqual } from "node:util";
import { keyOf } from "../client/keys.ts";
import { attestsAs } from "../client/lines.ts";
import type { Day } from "../core/calendar.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { noteOn } from "../members/day-notes.ts";
import type { Note } from "../members/day-notes.ts";
import type { Attempt } from "./attempts.ts";
import type { SignedReadings } from "./gather-attestations.ts";
import type { Oracle } from "./oracle.ts";

/** Whether the day is settled, and is known to need no correction. */
export function isChecked(oracle: Oracle, day: Day): boolean {
  return checkNote(oracle, day)?.read() ?? false;
}

/** What the meter keys answered in one attempt, and the revision that says the same. */
interface Outcome {
  attempt: Attempt;
  answers: ReadonlyMap<MemberNumber, SignedReadings>;
  revision: number;
}

/**
 * Call it before the meter keys are asked, and what it gives once their answers are on the chain. That
 * notes the day as checked, unless a key has failed or something has changed in between.
 */
export function beginCheck(oracle: Oracle): (outcome: Outcome) => Promise<void> {
  const { community } = oracle;
  const meters = metersOf(oracle);
  return async ({ attempt: { day, failures }, answers, revision }) => {
    const record = (await oracle.client.sync()).day(day);
    const stands =
      record.settlements.at(-1)?.header.revision === revision &&
      [...answers].every(([member, { attested }]) =>
        attestsAs(attested, record.posted.get(member)),
      );
    const hasFailed = meters.some(({ number, asks }) => asks !== "nobody" && failures.has(number));
    const hasChanged =
      oracle.community !== community || !isDeepStrictEqual(metersOf(oracle), meters);
    if (stands && !hasFailed && !hasChanged) checkNote(oracle, day)?.write(true);
  };
}

interface Meter {
  number: MemberNumber;
  status: string;
  key: string;
  capacityWatts: number | undefined;
  asks: "host" | "device" | "nobody";
}

function metersOf({ client, orchestrators }: Oracle): Meter[] {
  return [...client.history.members.values()].map((record) => {
    const { number, status, capacityWatts } = record;
    const key = keyOf(record, "meterKey");
    const orchestrator = orchestrators(number, key);
    const asks = orchestrator?.isHosted ? "host" : orchestrator ? "device" : "nobody";
    return { number, status, key, capacityWatts, asks };
  });
}

/** Undefined while a member's own device is connected, since its readings may have changed. */
function checkNote(oracle: Oracle, day: Day): Note<true> | undefined {
  const meters = metersOf(oracle);
  if (meters.some(({ asks }) => asks === "device")) return undefined;
  return noteOn(oracle, day, "checked", JSON.stringify(meters));
}
