// Shapley bills for a generated summer day in 15-minute slots, with PV on every second home.
import { Calendar, parseDay } from "../../server/core/calendar.ts";
import type { DayTariff } from "../../server/core/tariff.ts";
import { sum } from "../../server/core/units.ts";
import {
  exampleHousehold,
  exampleReadings,
  exampleSlots,
} from "../../server/community/example-profiles.ts";
import { seededRandom } from "../../server/mechanisms/random.ts";
import { billDay } from "../../server/mechanisms/sharing/bill-day.ts";
import {
  shapleyAccuracyWh,
  shapleyShares,
} from "../../server/mechanisms/sharing/shapley/shares.ts";
import { slotsOf } from "../../server/mechanisms/sharing/slots.ts";
import { billDayInParallel } from "../../server/workers/billing.ts";
import { timed } from "./benchmark.ts";
import type { Benchmark, Figure } from "./benchmark.ts";
import { sharesByConvolution, sharesBySampling } from "./shapley-references.ts";

const REPEATS = 3;

/** A megawatt for a quarter of an hour, at 1,000 W/m². */
const PLANT_WH_PER_WM2 = -250;

const calendar = new Calendar("Europe/Berlin", 15);
const day = parseDay("2025-06-02")!;
const random = seededRandom(1);
const weather = exampleSlots(calendar, [day], random);
const thousand = Array.from({ length: 1000 }, (_, index) => {
  const readings = exampleReadings(exampleHousehold(index % 2 === 0, random), weather, 15, random);
  return readings.map(({ loadWh, generationWh }) => loadWh - generationWh);
});
const hundred = thousand.slice(0, 100);
const tariff: DayTariff = {
  ...calendar.span(day),
  importMicros: weather.map(() => 300_000),
  exportMicros: weather.map(() => 80_000),
  slopeMicros: 0,
  sharingFeeMicros: 0,
  tradeFeeMicros: 0,
};

const showMs = (ms: number): string => `${ms.toFixed(0)} ms`;
const showWh = (wh: number): string => `${wh.toPrecision(2)} Wh`;

async function fastestMs(work: () => unknown): Promise<number> {
  const times: number[] = [];
  while (times.length < REPEATS) times.push((await timed(work)).ms);
  return Math.min(...times);
}

async function speeds(): Promise<Figure[]> {
  const withPlant = [
    ...thousand.slice(1),
    weather.map(({ irradianceWm2 }) => Math.round(PLANT_WH_PER_WM2 * irradianceWm2)),
  ];
  const small = await fastestMs(() => billDay("shapley", tariff, hundred));
  const large = await fastestMs(() => billDay("shapley", tariff, thousand));
  // The last result is remembered, so each repeat is given another date.
  let { day } = tariff;
  const parallel = await fastestMs(() =>
    billDayInParallel("shapley", { ...tariff, day: day++ }, thousand),
  );
  const plant = await fastestMs(() => billDay("shapley", tariff, withPlant));
  return [
    {
      name: "A day's bills for 1,000 members, one thread",
      measured: `${showMs(large)}, ${(large / small).toFixed(1)} times the baseline`,
      baseline: `${showMs(small)} for 100 members`,
      target: { text: "at most 25 times", met: large <= 25 * small },
    },
    {
      name: "The same on all cores",
      measured: `${showMs(parallel)}, ${(large / parallel).toFixed(2)} times as fast`,
      baseline: `${showMs(large)} on one thread`,
    },
    {
      name: "With a megawatt plant among them, one thread",
      measured: `${showMs(plant)}, ${(plant / large).toFixed(2)} times the baseline`,
      baseline: `${showMs(large)} with homes only`,
    },
  ];
}

/** The largest error of any member in one slot, against convolution. */
async function accuracy(name: string, nets: readonly number[]): Promise<Figure> {
  const exact = sharesByConvolution(nets);
  const errorOf = (shares: readonly number[]): number =>
    Math.max(...shares.map((share, member) => Math.abs(share - exact[member]!)));
  const sampleFor = (ms: number): number => {
    const end = performance.now() + ms;
    return errorOf(sharesBySampling(nets, random, () => performance.now() >= end));
  };
  const ms = await fastestMs(() => shapleyShares(nets));
  const error = errorOf(shapleyShares(nets));
  const sampled = Math.min(...Array.from({ length: REPEATS }, () => sampleFor(ms)));
  const allowed = shapleyAccuracyWh(nets);
  return {
    name: `Largest error, ${name}`,
    measured: `${showWh(error)} in ${ms.toFixed(1)} ms, ${(sampled / error).toFixed(0)} times less`,
    baseline: `${showWh(sampled)} by permutation sampling in that time`,
    target: {
      text: `within ${showWh(allowed)}, and 100 times less`,
      met: error <= allowed && sampled >= 100 * error,
    },
  };
}

export const benchmark: Benchmark = async () => {
  const figures = await speeds();
  for (const readings of [hundred, thousand]) {
    const shared = slotsOf(tariff, readings).filter(({ sharedWh }) => sharedWh > 0);
    const [balanced] = shared.toSorted((a, b) => Math.abs(sum(a.netWh)) - Math.abs(sum(b.netWh)));
    const [sunniest] = shared.toSorted((a, b) => b.surplusWh - a.surplusWh);
    const members = `${readings.length.toLocaleString("en")} members`;
    figures.push(await accuracy(`${members}, the most balanced slot`, balanced!.netWh));
    figures.push(await accuracy(`${members}, the sunniest slot`, sunniest!.netWh));
  }
  return figures;
};
