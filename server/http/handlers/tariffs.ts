import { describeTariff } from "../../client/day-info.ts";
import { daysBetween, formatDay, parseDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import { Reverted } from "../../network/call.ts";
import { hasOtherTariff, writtenOn } from "../../oracle/differences.ts";
import { requirePublishable, rulesOf } from "../../oracle/publish-tariff.ts";
import type { Publication } from "../api/operator.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { requireOperatorKey, requirePresent } from "../preconditions.ts";
import { periodOf } from "../views/lookup.ts";

const MAX_DAYS = 62;

export function tariffHandlers(
  context: Context,
): Handlers<"tariffDraft" | "publishTariffs" | "publishPrices"> {
  const { oracle, client, liveCommunity } = context;

  return {
    async tariffDraft({ params }) {
      const { community } = oracle;
      const day = parseDay(params.day)!;
      const record = (await client.refresh()).days.get(day);
      return {
        day: params.day,
        tariff: describeTariff(community.tariffOn(day)),
        rules: rulesOf(community, day),
        published: record !== undefined,
        frozen: record !== undefined && context.now() >= (await client.read.tariffFrozenAt(day)),
        differs: record !== undefined && hasOtherTariff(record, writtenOn(community, day)),
      };
    },

    async publishPrices({ params, body }) {
      const day = parseDay(params.day)!;
      const { community } = oracle;
      const tariff = { ...community.tariffOn(day), ...body };
      if ([body.importMicros, body.exportMicros].some(({ length }) => length !== tariff.slots)) {
        throw new Refused("bad-request", `this day takes ${tariff.slots} prices of each kind`);
      }
      requirePresent(context);
      requireOperatorKey(context);
      requirePublishable(oracle, day, tariff);
      await oracle.operator.send(client.calls.publishTariff(tariff, rulesOf(community, day)));
      await client.refresh();
      return { published: [params.day], skipped: [] };
    },

    async publishTariffs({ body }) {
      const { from, to } = periodOf(body);
      if (to - from >= MAX_DAYS) {
        throw new Refused("bad-request", `publish at most ${MAX_DAYS} days at a time`);
      }
      requirePresent(context);
      requireOperatorKey(context);
      await liveCommunity.reload(true);
      const publication: Publication = { published: [], skipped: [] };
      for (const day of daysBetween(from, to)) {
        const reason = await publishAsWritten(context, day);
        if (reason) publication.skipped.push({ day: formatDay(day), reason });
        else publication.published.push(formatDay(day));
      }
      await client.refresh();
      return publication;
    },
  };
}

/** Publishes or replaces a day's tariff. Gives the reason if it sends nothing. */
export async function publishAsWritten(
  { oracle, client }: Context,
  day: Day,
): Promise<string | undefined> {
  const { community } = oracle;
  const record = (await client.refresh()).days.get(day);
  try {
    if (record && !hasOtherTariff(record, writtenOn(community, day))) {
      return "it is published already";
    }
    requirePublishable(oracle, day);
    await oracle.operator.send(
      client.calls.publishTariff(community.tariffOn(day), rulesOf(community, day)),
    );
    return undefined;
  } catch (error) {
    if (error instanceof Reverted || error instanceof InputError) return error.message;
    throw error;
  }
}
