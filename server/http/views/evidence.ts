import { evidenceName } from "../../client/records.ts";
import { parseDay } from "../../core/calendar.ts";
import { BadEvidence } from "../../core/errors.ts";
import { evidenceOf } from "../../state/evidence/lookup.ts";
import type { Context } from "../context.ts";

/**
 * The text that the chain names so, even if it was set aside. Failing that, whatever the file
 * holds, so that an audit can tell an altered file from a missing one.
 */
export async function evidenceCalled(
  { client, oracle }: Context,
  name: string,
): Promise<string | undefined> {
  const record = client.history.days.get(parseDay(name.split(".")[0]!) ?? NaN);
  const clearings = Object.values(record?.books ?? {}).flatMap(({ clearing }) => clearing ?? []);
  const results = [...clearings, ...(record?.settlements ?? [])];
  const result = results.find(({ header }) => evidenceName(header) === name);
  try {
    if (result) return await evidenceOf(result.header, oracle.evidence);
  } catch (error) {
    if (!(error instanceof BadEvidence)) throw error;
  }
  return oracle.evidence.read(name);
}
