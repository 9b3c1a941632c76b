// The highest price: the most that any kWh may cost or earn, with the slope's rise included.
import { daysBetween, formatDay } from "./calendar.ts";
import type { Day } from "./calendar.ts";
import type { Community } from "./community.ts";
import { InputError } from "./errors.ts";
import type { CommunityPrices } from "./own-supply.ts";
import type { DayTariff } from "./tariff.ts";
import { formatMoney, MAX_PRICE_MICROS, sum, toPriceMicros } from "./units.ts";
import type { PriceMicros } from "./units.ts";

/** Leaves room for a price crisis, and none for a price typed in cents, which is 100 times. */
const HEADROOM = 20;

/** The currencies in which a kWh costs well under one unit, with about their spot markets' caps. */
const SPOT_CAPS: Record<string, number> = {
  ...{ EUR: 5, "€": 5, GBP: 6, "£": 6, CHF: 5, USD: 5, CAD: 5, SGD: 5 },
  ...{ AUD: 22, NZD: 22 },
};

const SAMPLED_DAYS = 60;

export function hasLargeUnits(currency: string): boolean {
  return Object.hasOwn(SPOT_CAPS, currency);
}

/** The price that is furthest from zero, as a positive number. */
export function topPriceOf(
  { importMicros, exportMicros }: DayTariff,
  fixed?: CommunityPrices,
): PriceMicros {
  const prices = [importMicros, exportMicros, fixed?.buyMicros ?? [], fixed?.sellMicros ?? []];
  return Math.max(...prices.flat().map(Math.abs));
}

/** The default for a community whose days have these top prices. One wrong day cannot move it. */
export function highestPriceFor(tops: readonly PriceMicros[], currency: string): PriceMicros {
  const usual = tops.toSorted((a, b) => a - b)[Math.floor((tops.length - 1) / 2)] ?? 0;
  const least = hasLargeUnits(currency) ? toPriceMicros(SPOT_CAPS[currency]!) : 0;
  return Math.min(Math.max(HEADROOM * usual, least) || MAX_PRICE_MICROS, MAX_PRICE_MICROS);
}

const defaults = new WeakMap<Community, PriceMicros>();

/** As the community file sets it, or else from its tariff on the days with readings, or from `day` on. */
export function highestPriceOf(community: Community, day: Day): PriceMicros {
  if (community.highestPriceMicros !== undefined) return community.highestPriceMicros;
  if (!defaults.has(community)) {
    const { first, last } = community.period ?? { first: day, last: day + SAMPLED_DAYS };
    const days = daysBetween(first, last);
    const step = Math.ceil(days.length / SAMPLED_DAYS);
    const tops = days.flatMap((each, index) => (index % step === 0 ? topOn(community, each) : []));
    defaults.set(community, highestPriceFor(tops, community.currency));
  }
  return defaults.get(community)!;
}

/** The highest price is fixed for good, so a day that it would shut out has to be known before. */
export function refuseDaysAbove(community: Community, highestMicros: PriceMicros): void {
  const { period, currency, file } = community;
  for (const day of period ? daysBetween(period.first, period.last) : []) {
    const [top = 0] = topOn(community, day, false);
    if (top <= highestMicros) continue;
    throw new InputError(
      `${formatDay(day)} has a price of ${showPrice(top)} ${currency} per kWh, above the highest price of ${showPrice(highestMicros)}. Was it written in cents? If it is right, set a greater \`highestPrice\`, which cannot be raised after deployment`,
      { file },
    );
  }
}

/** Nothing for a day that the prices do not reach. */
function topOn(community: Community, day: Day, withRise = true): PriceMicros[] {
  try {
    const tariff = community.tariffOn(day);
    const shared = community.ownSupply?.pricesOn?.(day);
    const slope = withRise ? tariff.slopeMicros : 0;
    const rise = slope && Math.ceil(slope * peakKwh(community, tariff));
    return [topPriceOf(tariff, shared) + rise];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** The most that all members drew in one slot, and at least what 1 kW each comes to. */
function peakKwh({ members }: Community, { day, slots, slotMinutes }: DayTariff): number {
  const readings = members.map((member) => member.readingsOn(day).netWh);
  const loads = Array.from({ length: slots }, (_, slot) =>
    sum(readings.map((netWh) => Math.max(netWh[slot] ?? 0, 0))),
  );
  return Math.max(Math.max(...loads) / 1000, (members.length * slotMinutes) / 60);
}

/** Such as `0.31`. */
export function showPrice(micros: PriceMicros): string {
  return formatMoney(BigInt(micros)).replace(/0{1,4}$/, "");
}
