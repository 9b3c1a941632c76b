// Shapley bills under `supply: own`, for a generated summer day in 15-minute slots, with PV on every
// second home.
import {
  exampleHousehold,
  exampleReadings,
  exampleSlots,
} from "../../server/community/example-profiles.ts";
import { Calendar, parseDay } from "../../server/core/calendar.ts";
import { flowsOf } from "../../server/core/own-supply.ts";
import type { Flows, SupplierPrices } from "../../server/core/own-supply.ts";
import { billOwnDay } from "../../server/mechanisms/own-supply/bill-own-day.ts";
import type { OwnTerms } from "../../server/mechanisms/own-supply/terms.ts";
import { seededRandom } from "../../server/mechanisms/random.ts";
import { cpuTimed } from "./benchmark.ts";
import type { Benchmark, Figure } from "./benchmark.ts";

const REPEATS = 3;
const MOST_TIMES = 10;

/** No two share a price, so a slot has all the nine layers that five tariffs can make. */
const TARIFFS: SupplierPrices[] = [
  { importMicros: 310_000, exportMicros: 80_000, networkMicros: 40_000 },
  { importMicros: 240_000, exportMicros: 120_000, networkMicros: 40_000 },
  { importMicros: 280_000, exportMicros: 50_000, networkMicros: 70_000 },
  { importMicros: 360_000, exportMicros: 100_000, networkMicros: 40_000 },
  { importMicros: 190_000, exportMicros: -10_000, networkMicros: 50_000 },
];

const random = seededRandom(1);
const weather = exampleSlots(new Calendar("Europe/Berlin", 15), [parseDay("2025-06-02")!], random);
const TERMS: OwnTerms = {
  allocation: "merit-order",
  sharing: "shapley",
  slots: weather.length,
  feeMicros: 0,
  referenceMicros: 310_000,
};

function homes(count: number): Flows[] {
  return Array.from({ length: count }, (_, index) => {
    const readings = exampleReadings(
      exampleHousehold(index % 2 === 0, random),
      weather,
      15,
      random,
    );
    return flowsOf({ netWh: readings.map(({ loadWh, generationWh }) => loadWh - generationWh) });
  });
}

function fastestMs(members: readonly Flows[], tariffs: number): number {
  const days = members.map((flows, index) => ({ flows, prices: TARIFFS[index % tariffs]! }));
  return Math.min(
    ...Array.from({ length: REPEATS }, () => cpuTimed(() => billOwnDay(TERMS, days)).ms),
  );
}

export const benchmark: Benchmark = async () =>
  [20, 200].map((count): Figure => {
    const members = homes(count);
    const five = fastestMs(members, TARIFFS.length);
    const one = fastestMs(members, 1);
    return {
      name: `A day's Shapley bills for ${count} members on five tariffs, CPU time`,
      measured: `${five.toFixed(0)} ms, ${(five / one).toFixed(1)} times the baseline`,
      baseline: `${one.toFixed(0)} ms on one tariff`,
      target: { text: `at most ${MOST_TIMES} times`, met: five <= MOST_TIMES * one },
    };
  });
