import type { DayTariff } from "../../server/core/tariff.ts";
import { softwareEngine } from "../../server/mechanisms/markets/auction/engine.ts";
import { auction } from "../../server/mechanisms/markets/auction/market.ts";
import type { Book, Leg } from "../../server/mechanisms/markets/market.ts";
import { timed } from "./benchmark.ts";
import type { Benchmark, Figure } from "./benchmark.ts";
import { longestAuction } from "./hardware-cases.ts";

const SELLERS = 8;
const BUYERS_PER_SELLER = 99;
const LOTS_PER_SELLER = 50;
const SAMPLES = 41;

const TARIFF: DayTariff = {
  day: 0,
  start: 0,
  slotMinutes: 60,
  slots: 1,
  importMicros: [300_000],
  exportMicros: [80_000],
  slopeMicros: 0,
  sharingFeeMicros: 0,
  tradeFeeMicros: 0,
};

/** Prepares a case for a number of sellers. Running it gives the number of lots sold. */
type Case = (sellers: number) => () => number | Promise<number>;

const throughMarket: Case = (sellers) => {
  const offer: Leg = { slot: 0, side: "offer", wh: LOTS_PER_SELLER * 1000, limitMicros: 80_000 };
  const orders = Array.from({ length: sellers * (1 + BUYERS_PER_SELLER) }, (_, id) => {
    const bid: Leg = { slot: 0, side: "bid", wh: 1000, limitMicros: 300_000 - 1000 * (id % 50) };
    return { id, member: id + 1, legs: [id < sellers ? offer : bid] };
  });
  const book: Book = { tariff: TARIFF, orders, seed: `0x${"5a".repeat(32)}` };
  const settings = auction.settings.parse({ rounds: 90 });
  return () => auction.clear(book, settings, { participants: [], absent: [] }).trades.length;
};

const allRounds: Case = (sellers) => {
  const inputs = Array.from({ length: sellers }, (_, seed) => {
    return longestAuction(BUYERS_PER_SELLER, seed);
  });
  return async () => {
    let sold = 0;
    for (const input of inputs) sold += (await softwareEngine.run(input)).sales.length;
    return sold;
  };
};

export const benchmark: Benchmark = async () => [
  ...(await figuresOf("Market, from book to trades", throughMarket)),
  ...(await figuresOf("Engine, with all 90 rounds played", allRounds)),
];

async function figuresOf(name: string, prepare: Case): Promise<Figure[]> {
  const paper = timer(prepare, SELLERS);
  const tenfold = timer(prepare, 10 * SELLERS);
  const firstMs = await paper(1);
  // Samples of equal work alternate, so that warm-up and other load weigh alike on both sizes.
  const paperSamples: number[] = [];
  const tenfoldSamples: number[] = [];
  for (let sample = 0; sample < SAMPLES; sample++) {
    paperSamples.push(await paper(10));
    tenfoldSamples.push(await tenfold(1));
  }
  const paperMs = median(paperSamples);
  const tenfoldMs = median(tenfoldSamples);
  const growth = tenfoldMs / paperMs;
  return [
    {
      name: `${name}: 8 sellers × 50 lots, 792 buyers`,
      measured: `${paperMs.toFixed(2)} ms (first run ${firstMs.toFixed(1)} ms)`,
      baseline: "the paper's 1,000 ms",
      target: { text: "at most 100 ms", met: Math.max(firstMs, paperMs) <= 100 },
    },
    {
      name: `${name}: 80 sellers × 50 lots, 7,920 buyers`,
      measured: `${tenfoldMs.toFixed(2)} ms, ${growth.toFixed(1)} times as long`,
      baseline: `${paperMs.toFixed(2)} ms at a tenth of the size`,
      target: { text: "about linear (at most 15 times)", met: growth <= 15 },
    },
  ];
}

/** Gives a function that runs the case several times, and returns the milliseconds per run. */
function timer(prepare: Case, sellers: number): (runs: number) => Promise<number> {
  const run = prepare(sellers);
  return async (runs) => {
    const { ms } = await timed(async () => {
      for (let done = 0; done < runs; done++) {
        const sold = await run();
        if (sold !== sellers * LOTS_PER_SELLER) throw new Error(`Only ${sold} lots were sold.`);
      }
    });
    return ms / runs;
  };
}

function median(samples: readonly number[]): number {
  return samples.toSorted((a, b) => a - b)[samples.length >> 1]!;
}
