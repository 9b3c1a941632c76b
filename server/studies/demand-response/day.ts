import { Calendar, parseDay } from "../../core/calendar.ts";
import type { DayTariff } from "../../core/tariff.ts";
import { MAX_PRICE_MICROS, MAX_SLOT_WH } from "../../core/units.ts";
import {
  exampleHousehold,
  exampleReadings,
  exampleSlots,
} from "../../community/example-profiles.ts";
import { clear } from "../../mechanisms/markets/demand-response/clear.ts";
import { isWithin } from "../../mechanisms/markets/clock.ts";
import { orderLegs } from "../../mechanisms/markets/demand-response/orders.ts";
import { slotOutcomes } from "../../mechanisms/markets/demand-response/outcome.ts";
import type { SlotOutcome } from "../../mechanisms/markets/demand-response/outcome.ts";
import { settings } from "../../mechanisms/markets/demand-response/settings.ts";
import type { Settings } from "../../mechanisms/markets/demand-response/settings.ts";
import type { Order } from "../../mechanisms/markets/market.ts";
import type { Random } from "../../mechanisms/random.ts";

export const HOMES = 30;
export const CUT_KW = 0.5;
export const BUY_MICROS = 246_000;
export const SELL_MICROS = 100_000;

const CALENDAR = new Calendar("Europe/Berlin", 15);
const DAY = parseDay("2025-06-18")!;
const MODEL = { willingnessValue: 0.01, generationCost: SELL_MICROS / 1e6 };
const NO_LIMITS = {
  maxSlotWh: MAX_SLOT_WH,
  maxBidMicros: MAX_PRICE_MICROS,
  minOfferMicros: -MAX_PRICE_MICROS,
};

export const CLOCK_MINUTES = CALENDAR.clockMinutes(DAY);

export const TARIFF: DayTariff = {
  ...CALENDAR.span(DAY),
  importMicros: CLOCK_MINUTES.map(() => BUY_MICROS),
  exportMicros: CLOCK_MINUTES.map(() => SELL_MICROS),
  slopeMicros: 0,
  sharingFeeMicros: 0,
  tradeFeeMicros: 0,
};

/** Trading at any time, without a cap. */
export const OPEN = settings.parse({ maxCutKw: CUT_KW });
export const NO_TRADING = settings.parse({ tradedCapKwh: 0 });
export const GRID_TERMS = settings.parse({
  maxCutKw: CUT_KW,
  gridCapacityKw: 6,
  tradedCapKwh: 20,
  peak: { from: "16:00", to: "21:00" },
});

/** The grid takes over after the peak at 20 cents, below the neutral members' 20.95. */
export const UNDERCUT_TARIFF: DayTariff = {
  ...TARIFF,
  importMicros: CLOCK_MINUTES.map((minutes) =>
    isWithin({ from: "21:00", to: "22:00" }, minutes) ? 200_000 : BUY_MICROS,
  ),
};

/** A summer day's orders. Every second home has PV, and every second of those will cut its use. */
export function drawOrders(random: Random): Order[] {
  const slots = exampleSlots(CALENDAR, [DAY], random);
  return Array.from({ length: HOMES }, (_, id) => {
    const home = { ...exampleHousehold(false, random), peakPvKw: id % 2 === 0 ? 3 : 0 };
    const readings = exampleReadings(home, slots, CALENDAR.slotMinutes, random);
    const outlook = {
      tariff: TARIFF,
      clockMinutes: CLOCK_MINUTES,
      netWh: readings.map(({ loadWh, generationWh }) => loadWh - generationWh),
      generationWh: readings.map(({ generationWh }) => generationWh),
      limits: NO_LIMITS,
      preferences: { cutKw: id % 4 === 0 ? CUT_KW : 0 },
    };
    return { id, member: id + 1, legs: orderLegs(outlook, OPEN) };
  });
}

export function trade(orders: readonly Order[], terms: Settings, tariff = TARIFF): SlotOutcome[] {
  const book = { tariff, orders };
  return slotOutcomes(book, clear(book, terms).trades, MODEL);
}
