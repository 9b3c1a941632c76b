import { Calendar, parseDay } from "../../server/core/calendar.ts";
import type { DayTariff } from "../../server/core/tariff.ts";
import { gameOf, readEquilibriumCase } from "../../server/community/equilibrium-case.ts";
import {
  exampleHousehold,
  exampleReadings,
  exampleSlots,
} from "../../server/community/example-profiles.ts";
import { runPriceRounds } from "../../server/mechanisms/markets/equilibrium/price-rounds.ts";
import type { Household } from "../../server/mechanisms/markets/equilibrium/model.ts";
import { join } from "../../server/mechanisms/markets/equilibrium/negotiator.ts";
import {
  preferencesSchema,
  settingsSchema,
} from "../../server/mechanisms/markets/equilibrium/settings.ts";
import {
  exchangePrice,
  partsIn,
  solveGame,
} from "../../server/mechanisms/markets/equilibrium/solve.ts";
import { seededRandom } from "../../server/mechanisms/random.ts";
import { openFile } from "../../server/meters/source-file.ts";
import { cpuTimed, sharedPath, timed } from "./benchmark.ts";
import type { Benchmark, Figure } from "./benchmark.ts";
import { solveCentrally } from "./central-problem.ts";

/** SCS is timed at the first of these that gives the accuracy asked of us. */
const SCS_TOLERANCES = [1e-3, 1e-4, 1e-5];
const ACCURACY = { potential: 1e-5, price: 0.001, loadKwh: 0.005 };
const SPEED_UP = 6;
const MOST_ROUNDS = 35;
/** Solves that follow the first, until the engine has compiled the code. The last is timed. */
const WARM_SOLVES = 3;

const seconds = (ms: number): string => `${(ms / 1000).toFixed(2)} s`;

function furthest(a: readonly number[], b: readonly number[]): number {
  return a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at]!)), 0);
}

async function againstScs(): Promise<Figure[]> {
  const path = sharedPath("reference", "equilibrium-large-300.json");
  const content = readEquilibriumCase(await openFile(path));
  const solve = (): ReturnType<typeof solveGame> => solveGame(gameOf(content), 1000);
  const { result: ours, ms } = cpuTimed(solve);
  const warmMs = Array.from({ length: WARM_SOLVES }, () => cpuTimed(solve).ms).at(-1)!;
  const bySlot = content.gridBase.map((_, slot) => partsIn(ours.parts, slot));
  const traded = [...bySlot.keys()].filter((slot) => bySlot[slot]!.some(({ sold }) => sold > 1e-3));

  for (const tolerance of SCS_TOLERANCES) {
    const scs = solveCentrally(content, tolerance);
    const potential = Math.abs(scs.potential / ours.potential - 1);
    const price = furthest(
      traded.map((slot) => exchangePrice(bySlot[slot]!)),
      traded.map((slot) => scs.price[slot]!),
    );
    const loadKwh = furthest(
      ours.schedules.flatMap(({ load }) => [...load]),
      scs.load.flat(),
    );
    if (potential > ACCURACY.potential || price > ACCURACY.price || loadKwh > ACCURACY.loadKwh) {
      continue;
    }
    const { maxGain, maxImbalance } = ours.certificate;
    const speed = (name: string, ownMs: number): Figure => ({
      name,
      measured: `${seconds(ownMs)}, ${(scs.solveMs / ownMs).toFixed(1)} times the speed`,
      baseline: `${seconds(scs.solveMs)} for SCS's WebAssembly build at tolerance ${tolerance.toExponential()}`,
      target: { text: `${SPEED_UP} times`, met: scs.solveMs >= SPEED_UP * ownMs },
    });
    return [
      {
        name: `${content.members.length} members and ${bySlot.length} slots`,
        measured: `${ours.rounds} rounds`,
        baseline: "",
        target: {
          text: `${MOST_ROUNDS} rounds`,
          met: ours.converged && ours.rounds <= MOST_ROUNDS,
        },
      },
      speed("Processor time from a cold start", ms),
      speed("Processor time in a process that has solved it before", warmMs),
      {
        name: "Accuracy of that run",
        measured: `largest gain ${maxGain.toExponential(0)}, largest imbalance ${maxImbalance.toExponential(0)} kWh`,
        baseline: `SCS differs by ${potential.toExponential(0)} of the potential, ${price.toExponential(0)} in a price and ${loadKwh.toExponential(0)} kWh in a load`,
      },
    ];
  }
  throw new Error("SCS and the price iteration disagree");
}

/** Homes like those of `commonwatt init`. If flexible, some have batteries or loads that can move. */
function generateHomes(count: number, flexible: boolean): Household[] {
  const random = seededRandom(1);
  const calendar = new Calendar("Europe/Berlin", 15);
  const day = parseDay("2025-06-04")!;
  const clockMinutes = calendar.clockMinutes(day);
  const tariff: DayTariff = {
    ...calendar.span(day),
    importMicros: clockMinutes.map((minute) =>
      minute >= 360 && minute < 1320 ? 320_000 : 240_000,
    ),
    exportMicros: clockMinutes.map(() => 80_000),
    slopeMicros: 0,
    sharingFeeMicros: 0,
    tradeFeeMicros: 0,
  };
  const weather = exampleSlots(calendar, [day], random);
  return Array.from({ length: count }, (_, index) => {
    const readings = exampleReadings(
      exampleHousehold(index % 2 === 0, random),
      weather,
      15,
      random,
    );
    const size = { capacityKwh: random.int(4, 10), powerKw: 3 };
    const battery = { ...size, chargeEfficiency: 0.95, dischargeEfficiency: 0.95 };
    const car = { energyKwh: random.int(4, 12), powerKw: 3.7, from: "08:00", to: "20:00" };
    const preferences = {
      elasticity: index % 3 ? 0.3 : 0,
      deferrable: index % 5 ? undefined : car,
    };
    return {
      tariff,
      clockMinutes,
      netWh: readings.map(({ loadWh, generationWh }) => loadWh - generationWh),
      generationWh: readings.map(({ generationWh }) => generationWh),
      battery: flexible && index % 4 === 0 ? battery : undefined,
      preferences: preferencesSchema.parse(flexible ? preferences : {}),
    };
  });
}

/** The whole negotiation in one process: messages checked, and each part accepted by its member. */
async function negotiation(name: string, homes: Household[], lossPerKm = 0): Promise<Figure> {
  const settings = settingsSchema.parse({ lossPerKm });
  const random = seededRandom(2);
  const participants = homes.map((_, index) => {
    return { member: index + 1, location: { x: random.int(0, 1000), y: random.int(0, 1000) } };
  });
  const { result, ms } = await timed(async () => {
    const members = homes.map((home) => join(home, settings));
    const outcome = await runPriceRounds({
      tariff: homes[0]!.tariff,
      settings,
      participants,
      negotiators: participants.map(({ member }) => member),
      standing: [],
      ask: (member, question) => Promise.resolve(members[member - 1]!.answer(question)),
    });
    if (outcome.agreed) outcome.parts.forEach((part, member) => members[member - 1]!.accept(part));
    return outcome;
  });
  return {
    name: `${homes.length.toLocaleString("en")} members and 96 slots, ${name}`,
    measured: `${seconds(ms)} in ${result.rounds} rounds`,
    baseline: "",
    target: { text: "everyone agrees", met: result.agreed && result.leftOut.length === 0 },
  };
}

export const benchmark: Benchmark = async () => [
  ...(await againstScs()),
  await negotiation("fixed loads", generateHomes(1000, false)),
  await negotiation(
    "250 batteries, 200 deferrable and 666 elastic loads",
    generateHomes(1000, true),
  ),
  await negotiation("as flexible, with losses by distance", generateHomes(100, true), 0.05),
];
