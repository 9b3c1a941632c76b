import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { parseDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";

/** The first day that a state folder has evidence of, without opening its chain. */
export function firstEvidenceDay(state: string): Day | undefined {
  const folder = join(state, "evidence");
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  return names.map((name) => parseDay(name.slice(0, 10))).find((day) => day !== undefined);
}
