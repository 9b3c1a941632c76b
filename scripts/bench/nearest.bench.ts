import { sum } from "../../server/core/units.ts";
import type { Leg } from "../../server/mechanisms/markets/market.ts";
import { nearest } from "../../server/mechanisms/markets/nearest/market.ts";
import { seededRandom } from "../../server/mechanisms/random.ts";
import { runTrial } from "../../server/studies/nearest/exact.ts";
import { timed } from "./benchmark.ts";
import type { Benchmark, Figure } from "./benchmark.ts";

const CASES = 200;

export const benchmark: Benchmark = async () => {
  await clearDay(100, 24, 1000); // Warms the compiler.
  const hundred = await clearDay(100, 24, 1000);
  const thousand = await clearDay(1000, 96, 1000);
  const town = await clearDay(1000, 24, 10_000);
  const region = await clearDay(10_000, 24, 10_000 * Math.sqrt(10));
  const growth = region.ms / town.ms;
  return [
    ...againstExact(),
    {
      name: "A day of 100 members and 24 slots, on a square kilometre",
      measured: `${hundred.ms.toFixed(0)} ms`,
      baseline: `${hundred.trades} trades from ${hundred.legs} legs`,
    },
    {
      name: "A day of 1,000 members and 96 slots, on a square kilometre",
      measured: `${(thousand.ms / 1000).toFixed(1)} s, ${(thousand.ms / hundred.ms).toFixed(0)} times as long`,
      baseline: `${thousand.trades} trades from ${thousand.legs} legs`,
    },
    {
      name: "10,000 members against 1,000, with as many sellers in range",
      measured: `${growth.toFixed(1)} times as long`,
      baseline: `${town.ms.toFixed(0)} ms for 1,000`,
      target: { text: "about linear, at most 15", met: growth <= 15 },
    },
  ];
};

function againstExact(): Figure[] {
  const trials = Array.from({ length: CASES }, (_, seed) => runTrial(seededRandom(seed)));
  const close = trials.filter(({ gap }) => gap <= 0.01).length;
  const broken = trials.filter(({ keepsConstraints }) => !keepsConstraints).length;
  const worstPercent = 100 * Math.max(...trials.map(({ gap }) => gap));
  const generations = trials.map((trial) => trial.generations);
  return [
    {
      name: `Genetic algorithm within 1% of the optimum, in ${CASES} cases`,
      measured: `${close}, the worst ${worstPercent.toFixed(2)}% above; ${broken} break a constraint`,
      baseline: "every set of k sellers, tried in turn",
      target: { text: "95%, and none broken", met: close >= 0.95 * CASES && broken === 0 },
    },
    {
      name: "Generations to converge",
      measured: `${(sum(generations) / CASES).toFixed(1)} on average, ${Math.max(...generations)} at most`,
      baseline: "20 in the paper",
    },
  ];
}

/** Half of the members offer in every slot and half bid, which is more work than any real day. */
async function clearDay(
  members: number,
  slots: 24 | 96,
  sideMetres: number,
): Promise<{ ms: number; trades: number; legs: number }> {
  const random = seededRandom(1);
  const flat = (price: number): number[] => new Array<number>(slots).fill(price);
  const tariff = {
    day: 0,
    start: 0,
    slots,
    slotMinutes: slots === 24 ? (60 as const) : (15 as const),
    importMicros: flat(246_000),
    exportMicros: flat(100_000),
    slopeMicros: 0,
    sharingFeeMicros: 0,
    tradeFeeMicros: 0,
  };
  const orders = Array.from({ length: members }, (_, id) => {
    const side = id % 2 === 0 ? "offer" : "bid";
    const limitMicros = side === "bid" ? 246_000 : random.int(120_000, 220_000);
    const legs = flat(0).map((_, slot): Leg => ({
      slot,
      side,
      limitMicros,
      wh: random.int(50, 3000),
    }));
    return { id, member: id + 1, legs };
  });
  const participants = orders.map(({ member }) => {
    return {
      member,
      location: { x: random.uniform(0, sideMetres), y: random.uniform(0, sideMetres) },
    };
  });
  const book = { tariff, orders, seed: `0x${"5e".repeat(32)}` };
  const { result, ms } = await timed(() =>
    nearest.clear(book, nearest.settings.parse({}), { participants, absent: [] }),
  );
  return { ms, trades: result.trades.length, legs: members * slots };
}
