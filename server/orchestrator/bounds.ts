// What a device will not sign, whatever the operator has published or the oracle proposes.
import type { CommunityClient } from "../client/client.ts";
import type { BookId } from "../client/gates.ts";
import type { ClearingHeader } from "../client/orders.ts";
import type { DayRecord } from "../client/records.ts";
import { parseRules } from "../client/rules.ts";
import { formatDay } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { slotWhAt } from "../core/capacity.ts";
import { highestPriceFor, showPrice, topPriceOf } from "../core/highest-price.ts";
import { withGridLoad } from "../core/tariff.ts";
import type { DayTariff } from "../core/tariff.ts";
import { showKwh, sum } from "../core/units.ts";
import type { PriceMicros, Wh } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { Household } from "./household.ts";
import { Refusal } from "./orchestrator.ts";

/** The community file's bounds, for a device on the operator's machine. The contracts' come first. */
export interface FileBounds {
  highestPriceMicros(day: Day): PriceMicros;
  /** For readings that reach this much in a slot. */
  capacityWh(peakWh: Wh): Wh;
}

interface Bounded {
  member: MemberNumber;
  household: Household;
  client: CommunityClient;
  fileBounds?: FileBounds | undefined;
}

/**
 * A plan's load may be at most `times` the most that the community drew in the last `days` days.
 */
const PLAUSIBLE_LOAD = { times: 5, days: 60 };

/** The most that its member is billed or credited for in a slot. */
export function capacityWhOf(device: Bounded, peakWh: Wh): Wh {
  const { member, household, client, fileBounds } = device;
  const { capacityWatts } = client.history.member(member);
  if (capacityWatts === undefined && fileBounds) return fileBounds.capacityWh(peakWh);
  const kw = Math.min((capacityWatts ?? Infinity) / 1000, household.member.capacityKw ?? Infinity);
  return slotWhAt(kw, client.deployment.profile.slotMinutes);
}

/** @param rules The day's, where they may hold prices too. The contracts do not bound those. */
export function refuseHighPrices(device: Bounded, tariff: DayTariff, rules?: string): void {
  const fixed = rules === undefined ? undefined : parseRules(rules).own?.prices;
  const [top, highest] = [topPriceOf(tariff, fixed), priceLimitOf(device, tariff.day)];
  if (top <= highest) return;
  throw new Refusal(
    `${formatDay(tariff.day)} has a price of ${showPrice(top)} per kWh, above its highestPrice of ${showPrice(highest)}`,
  );
}

function priceLimitOf({ household, client, fileBounds }: Bounded, day: Day): PriceMicros {
  const { safeguards, profile } = client.deployment;
  const set =
    household.member.highestPriceMicros ??
    safeguards?.highestPriceMicros ??
    fileBounds?.highestPriceMicros(day);
  if (set !== undefined) return set;
  const settled = client.history.days.summaries().filter((summary) => summary.settled);
  const tops = settled.map(({ tariff }) => topPriceOf(tariff));
  return highestPriceFor(tops, profile.currency);
}

/**
 * On a slope, the planned grid load sets the import price, and nothing in the book bears it out.
 *
 * @param agreedWh The load that the device was shown in the price rounds, if it took part.
 */
export function refuseInflatedLoad(
  device: Bounded,
  record: DayRecord,
  header: ClearingHeader,
  agreedWh: readonly Wh[] | undefined,
): void {
  const { gridLoadWh } = header;
  refuseHighPrices(device, withGridLoad(record.tariff, gridLoadWh));
  if (agreedWh && gridLoadWh.some((wh, slot) => wh > agreedWh[slot]! + 1)) {
    throw new Refusal("the planned grid load is above the one that it agreed to");
  }
  if (gridLoadWh.length > 0 && sum(gridLoadWh) > plausibleLoadWh(device.client, header)) {
    throw new Refusal(
      `a planned grid load of ${showKwh(sum(gridLoadWh))} kWh is far more than the community has drawn on any recent day`,
    );
  }
}

function plausibleLoadWh({ history }: CommunityClient, book: BookId): Wh {
  const recent = Array.from({ length: PLAUSIBLE_LOAD.days }, (_, back) =>
    history.days.summary(book.day - back - 1),
  );
  const metered = recent.filter(
    (summary) =>
      summary?.settled && [...summary.missingSlots.values()].every((count) => count === 0),
  );
  const drawnWh = Math.max(0, ...metered.map((summary) => summary!.importWh));
  const bids = history.book(book).orders.flatMap(({ legs, cancelled }) => (cancelled ? [] : legs));
  const bidWh = sum(bids.map(({ side, wh }) => (side === "bid" ? wh : 0)));
  return drawnWh === 0 ? Infinity : PLAUSIBLE_LOAD.times * drawnWh + bidWh;
}
