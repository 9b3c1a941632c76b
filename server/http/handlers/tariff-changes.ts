import type { FlatChange } from "../../community/load-tariff.ts";
import { formatDay, parseDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { highestPriceOf, showPrice } from "../../core/highest-price.ts";
import { looksLikeCents } from "../../core/price-changes.ts";
import type { FlatPrices } from "../../core/price-changes.ts";
import { Queue } from "../../core/queue.ts";
import { hasOtherTariff, writtenOn } from "../../oracle/differences.ts";
import { rulesOf } from "../../oracle/publish-tariff.ts";
import { hasPrices } from "../../service/plan.ts";
import { readTariffChanges, writeTariffChanges } from "../../state/tariff-changes.ts";
import type { Repricing } from "../api/upload-routes.ts";
import type { Context, Handlers } from "../context.ts";
import { Refused } from "../failures.ts";
import { requireOperatorKey, requirePresent } from "../preconditions.ts";
import { publishAsWritten } from "./tariffs.ts";

export function tariffChangeHandlers(
  context: Context,
): Handlers<"tariffChanges" | "changeTariff" | "undoTariffChange"> {
  const { oracle, liveCommunity } = context;
  const { folder } = oracle.state.paths;
  const queue = new Queue();

  /** Replaces the change that starts on this day, or with no prices, removes it. */
  const setChange = (from: Day, micros?: FlatChange["micros"]): Promise<Repricing> =>
    queue.add(async () => {
      requirePresent(context);
      requireOperatorKey(context);
      const before = readTariffChanges(folder);
      const others = before.filter((change) => change.from !== from);
      writeTariffChanges(folder, micros ? [...others, { from, micros }] : others);
      try {
        await liveCommunity.reload(true);
      } catch (error) {
        writeTariffChanges(folder, before);
        throw error;
      }
      return republish(context, from);
    });

  return {
    tariffChanges: () => ({
      today: pricesToday(context),
      changes: readTariffChanges(folder).map(({ from, micros }) => ({
        from: formatDay(from),
        micros,
      })),
    }),

    changeTariff({ body }) {
      requireSound(context, body.micros, body.sure);
      const from = parseDay(body.from)!;
      const earlier = readTariffChanges(folder).find((change) => change.from === from);
      return setChange(from, { ...earlier?.micros, ...body.micros });
    },

    undoTariffChange({ params }) {
      const day = parseDay(params.day)!;
      if (readTariffChanges(folder).some(({ from }) => from === day)) return setChange(day);
      throw new Refused("not-found", "no change starts on this day");
    },
  };
}

/** Zero where a price series has run out. */
function pricesToday(context: Context): FlatPrices {
  const { community } = context.oracle;
  const day = context.today();
  const isFixed = community.ownSupply?.pricesOn !== undefined;
  if (!hasPrices(community, day)) return isFixed ? { buy: 0, sell: 0 } : { import: 0, export: 0 };
  const top = (prices: number | readonly number[]): number => Math.max(...[prices].flat());
  const fixed = rulesOf(community, day).own?.prices;
  if (fixed) return { buy: top(fixed.buyMicros), sell: top(fixed.sellMicros) };
  const { importMicros, exportMicros } = community.tariffOn(day);
  return { import: top(importMicros), export: top(exportMicros) };
}

function requireSound(context: Context, micros: FlatPrices, isSure: boolean): void {
  const { community } = context.oracle;
  const today = pricesToday(context);
  const names = Object.keys(micros);
  if (names.length === 0 || names.some((name) => !(name in today))) {
    throw new Refused("bad-request", `give a price for ${Object.keys(today).join(" or ")}`);
  }
  const top = Math.max(...Object.values(micros).map(Math.abs));
  const shown = `${showPrice(top)} ${community.currency} per kWh`;
  if (!isSure && looksLikeCents(top, community.currency, Math.max(...Object.values(today)))) {
    const cause = `${shown} looks like cents. If it is right, send it again with "sure"`;
    throw new Refused("conflict", cause);
  }
  const fixed = context.client.deployment.safeguards?.highestPriceMicros;
  const highest = Math.min(
    fixed ?? highestPriceOf(community, context.today()),
    community.highestPriceMicros ?? Infinity,
  );
  if (top <= highest) return;
  const cause = `${shown} is above the community's highest price of ${showPrice(highest)}`;
  throw new Refused("conflict", cause, "AboveHighestPrice");
}

/** Days still to be published need nothing: the schedule gives them the new prices. */
async function republish(context: Context, from: Day): Promise<Repricing> {
  const { oracle, client } = context;
  const { community } = oracle;
  const differing = (await client.refresh()).days
    .summaries()
    .filter(({ day }) => day >= from && hasPrices(community, day))
    .filter((summary) => hasOtherTariff(summary, writtenOn(community, summary.day)));
  const repricing: Repricing = { published: [], kept: [] };
  for (const { day, settled } of differing.toSorted((a, b) => a.day - b.day)) {
    const isKept = settled || (await publishAsWritten(context, day)) !== undefined;
    repricing[isKept ? "kept" : "published"].push(formatDay(day));
  }
  await client.refresh();
  return repricing;
}
