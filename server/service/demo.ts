// The demo: a community whose days go on past its files, on a clock that its visitors move.
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { SECONDS_PER_HOUR } from "../core/calendar.ts";
import type { Calendar, Instant } from "../core/calendar.ts";
import { InputError } from "../core/errors.ts";
import { writeExample } from "../community/example.ts";
import { readServiceRecords, writeServiceRecords } from "../state/service-records.ts";
import { statePaths } from "../state/state-folder.ts";

const DEMO_MARKET = "equilibrium";

/** Before the gate at noon, so that tomorrow's book is open. */
const MORNING_HOURS = 8;

/** Marks a new state folder as a demo's. A demo and a real community never share one. */
export function claimFolder(folder: string, demo: boolean): void {
  const records = readServiceRecords(folder);
  if (records.demo === demo) return;
  if (!demo) {
    const cause = "this state folder is a demo's. Add --demo, or choose another with --state";
    throw new InputError(cause, { file: folder });
  }
  if (existsSync(statePaths(folder).manifest)) {
    const cause =
      "this state folder is not a demo's, and a demo would fill it with made-up readings. Name its community without --demo, or choose another folder with --state";
    throw new InputError(cause, { file: folder });
  }
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeServiceRecords(folder, { ...records, demo });
}

/** Gives the folder of the example within a demo's state folder, and writes it the first time. */
export async function demoExample(state: string): Promise<string> {
  claimFolder(state, true);
  const folder = join(state, "example");
  // The community file is written last. Without it, the folder is left from an interrupted start.
  if (!existsSync(join(folder, "community.yaml"))) {
    rmSync(folder, { recursive: true, force: true });
    await writeExample(folder, { market: DEMO_MARKET, control: "coordinated" });
  }
  return folder;
}

/** The first of the demo's mornings at or after a time. */
export function morningFrom(calendar: Calendar, time: Instant): Instant {
  const day = calendar.dayOf(time);
  return [day, day + 1]
    .map((each) => calendar.span(each).start + MORNING_HOURS * SECONDS_PER_HOUR)
    .find((morning) => morning >= time)!;
}
