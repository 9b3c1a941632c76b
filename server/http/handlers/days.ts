import { describeBills, describeDay, outlineDay } from "../../client/day-info.ts";
import type { Outlook } from "../../client/day-info.ts";
import { evidenceName } from "../../client/records.ts";
import { parseDay } from "../../core/calendar.ts";
import { BadEvidence } from "../../core/errors.ts";
import { evidenceOf } from "../../state/evidence/lookup.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { communityFlows } from "../views/flows.ts";
import { daysIn, findDay, mapPage, pageFrom } from "../views/lookup.ts";
import { listedMembers } from "../views/members.ts";

export function dayHandlers(
  context: Context,
): Handlers<"days" | "day" | "dayBills" | "flows" | "evidence"> {
  const { evidence } = context.oracle;
  const outlook = (): Outlook => ({ now: context.now(), members: listedMembers(context) });
  return {
    days: ({ query }) =>
      mapPage(daysIn(context, query), query, (summary) => outlineDay(summary, outlook())),
    day: ({ params }) => describeDay(findDay(context, params.day), outlook()),

    dayBills: ({ params, query }) => pageFrom(describeBills(findDay(context, params.day)), query),

    async flows({ params }) {
      const record = findDay(context, params.day);
      if (record.posted.size === 0) {
        throw new Refused("not-found", `${params.day} is not settled yet`);
      }
      const { start, slotMinutes } = record.tariff;
      return { day: params.day, start, slotMinutes, ...(await communityFlows(record, evidence)) };
    },

    async evidence({ params, response }) {
      const text = await evidenceCalled(context, params.name);
      if (text === undefined) throw new Refused("not-found", "there is no such evidence file");
      response.type("json").send(text);
    },
  };
}

/**
 * The evidence whose hash the chain records for this name, even if its file was renamed. If no text
 * has that hash, gives the file as it is, so an audit can tell an altered file from a missing one.
 */
async function evidenceCalled(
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
