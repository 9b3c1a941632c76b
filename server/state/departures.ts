// The file departures.json: the last days that the operator has set through the service. A member's
// `left` in the community file stands above it.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import type { Day } from "../core/calendar.ts";
import { readStored, storedAs, writeStored } from "../disk/stored.ts";

const FORMAT = { format: "commonwatt-departures", version: 1 } as const;

const schema = storedAs(FORMAT).extend({
  members: z.array(z.object({ id: z.string(), left: z.int() })),
});

const pathIn = (folder: string): string => join(folder, "departures.json");

export function readDepartures(folder: string): z.infer<typeof schema>["members"] {
  const later = "a later release wrote this file: upgrade Commonwatt";
  return existsSync(pathIn(folder)) ? readStored(pathIn(folder), schema, { later }).members : [];
}

/** Without a day, the member stays. */
export function setDeparture(folder: string, id: string, left: Day | undefined): void {
  const others = readDepartures(folder).filter((member) => member.id !== id);
  const content = { ...FORMAT, members: others.concat(left === undefined ? [] : { id, left }) };
  writeStored(pathIn(folder), content);
}
