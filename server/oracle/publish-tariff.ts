import type { History } from "../client/history.ts";
import type { Rules } from "../client/rules.ts";
import type { Day } from "../core/calendar.ts";
import { formatDay } from "../core/calendar.ts";
import type { Community } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { highestPriceOf, showPrice, topPriceOf } from "../core/highest-price.ts";
import type { DayTariff } from "../core/tariff.ts";
import { formatMoney } from "../core/units.ts";
import { FIXED_PRICE } from "../mechanisms/own-supply/rules.ts";
import { SHARING_RULES } from "../mechanisms/sharing/rules.ts";
import type { Oracle } from "./oracle.ts";

export function rulesOf(community: Community, day: Day): Rules {
  const { sharing, market, marketSettings, ownSupply } = community;
  const own = ownSupply && {
    allocation: ownSupply.allocation,
    networkMicros: ownSupply.networkOn(day),
    ...(sharing === FIXED_PRICE && { prices: ownSupply.pricesOn!(day) }),
  };
  return {
    sharing,
    market,
    settings: marketSettings[market] ?? {},
    ...(own && { own }),
    ...(community.control === "coordinated" && { control: community.control }),
  };
}

/** Refuses a sharing rule that the contracts would not let settle. */
export function requireSettling(community: Community): void {
  if (SHARING_RULES.get(community.sharing)?.settles === false) {
    throw new InputError(
      `${community.sharing} can bill a member more than the plain tariff, so it is only for \`bills\` and \`compare\``,
    );
  }
}

/** While a community moves to new contracts, each day is billed by the old or the new, and never both. */
export function isOwnDay({ movesOn }: Community, history: History, day: Day): boolean {
  if (movesOn === undefined) return true;
  const isOld = !history.safeguards || [...history.days.keys()].some((each) => each < movesOn);
  return isOld === day < movesOn;
}

/** Throws unless a day's tariff, by default the community file's, keeps the community's bounds. */
export function requirePublishable(
  oracle: Oracle,
  day: Day,
  tariff = oracle.community.tariffOn(day),
): void {
  if (!isOwnDay(oracle.community, oracle.client.history, day)) {
    throw new InputError(`by \`movesOn\`, ${formatDay(day)} belongs to the other deployment`);
  }
  requireFeesWithinCap(oracle, day);
  requirePricesWithinCap(oracle, tariff);
}

function requirePricesWithinCap({ community, client }: Oracle, tariff: DayTariff): void {
  const { day } = tariff;
  const fixed = client.deployment.safeguards?.highestPriceMicros;
  const highest =
    fixed === undefined
      ? highestPriceOf(community, day)
      : Math.min(fixed, community.highestPriceMicros ?? fixed);
  const top = topPriceOf(tariff, rulesOf(community, day).own?.prices);
  if (top <= highest) return;
  const advice =
    fixed !== undefined && top > fixed
      ? "That was fixed at deployment. If the price is right, cap it for this day, or move to a new deployment with a greater `highestPrice`"
      : "If it is right, set a greater `highestPrice`";
  throw new InputError(
    `${formatDay(day)} has a price of ${showPrice(top)} ${community.currency} per kWh, above the community's highest price of ${showPrice(highest)}. Was it written in cents? ${advice}`,
    { file: community.file },
  );
}

function requireFeesWithinCap({ community, client }: Oracle, day: Day): void {
  const { sharingFeeMicros, tradeFeeMicros } = community.tariffOn(day);
  const { maxFeeMicros } = client.deployment;
  if (Math.max(sharingFeeMicros, tradeFeeMicros) <= maxFeeMicros) return;
  throw new InputError(
    `a fee may not exceed ${formatMoney(BigInt(maxFeeMicros))} per kWh, the cap fixed at deployment`,
    { file: community.file },
  );
}

/** Publishes a day's tariff from the community file, unless the day has one. */
export async function publishTariff(oracle: Oracle, day: Day): Promise<void> {
  const { client, community } = oracle;
  if ((await client.sync()).days.has(day)) return;
  requirePublishable(oracle, day);
  await oracle.operator.send(
    client.calls.publishTariff(community.tariffOn(day), rulesOf(community, day)),
  );
}
