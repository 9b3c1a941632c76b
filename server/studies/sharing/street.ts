import { Calendar, parseDay } from "../../core/calendar.ts";
import type { Battery } from "../../core/community.ts";
import type { DayTariff } from "../../core/tariff.ts";
import type { Wh } from "../../core/units.ts";
import {
  exampleHousehold,
  exampleReadings,
  exampleSlots,
} from "../../community/example-profiles.ts";
import type { Home, Schedule } from "../../mechanisms/batteries/battery.ts";
import type { Random } from "../../mechanisms/random.ts";
import { billDay } from "../../mechanisms/sharing/bill-day.ts";

const HOMES = 10;
const PROSUMERS = 5;
const PEAK_PV_KW = 4;
const BATTERY: Battery = {
  capacityKwh: 4,
  powerKw: 4,
  chargeEfficiency: 0.9,
  dischargeEfficiency: 0.9,
};

const CALENDAR = new Calendar("Europe/Berlin", 15);
const FIRST_DAY = parseDay("2025-04-01")!;
const LAST_DAY = parseDay("2025-09-30")!;

/** One day of the paper's case. */
export interface Street {
  tariff: DayTariff;
  homes: Home[];
}

export function drawStreet(random: Random): Street {
  const day = random.int(FIRST_DAY, LAST_DAY);
  const slots = exampleSlots(CALENDAR, [day], random);
  const homes = Array.from({ length: HOMES }, (_, index): Home => {
    const hasPv = index < PROSUMERS;
    const household = { ...exampleHousehold(hasPv, random), peakPvKw: hasPv ? PEAK_PV_KW : 0 };
    const readings = exampleReadings(household, slots, CALENDAR.slotMinutes, random);
    const netWh = readings.map(({ loadWh, generationWh }) => loadWh - generationWh);
    return { netWh, battery: hasPv ? BATTERY : undefined };
  });
  const tariff = {
    ...CALENDAR.span(day),
    importMicros: slots.map(() => 150_000),
    exportMicros: slots.map(() => 50_000),
    slopeMicros: 0,
    sharingFeeMicros: 0,
    tradeFeeMicros: 0,
  };
  return { tariff, homes };
}

export function readingsWith({ homes }: Street, schedules: readonly Schedule[]): Wh[][] {
  return homes.map(({ netWh }, home) => netWh.map((net, slot) => net + schedules[home]![slot]!));
}

/** The community's cost in pounds. Every rule that shares gives the same. */
export function costOf({ tariff }: Street, readings: readonly Wh[][]): number {
  return Number(billDay("mid-market", tariff, readings).supplierMicros) / 1e6;
}
