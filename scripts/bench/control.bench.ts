// What coordinated control saves, how long a replay takes, and how long a live step takes.
import { loadCommunity } from "../../server/community/load-community.ts";
import { Calendar, daysBetween } from "../../server/core/calendar.ts";
import type { Community } from "../../server/core/community.ts";
import { sum } from "../../server/core/units.ts";
import { Controller } from "../../server/mechanisms/control/controller.ts";
import { Coordinator } from "../../server/mechanisms/control/coordinator.ts";
import type { Fleet } from "../../server/mechanisms/control/coordinator.ts";
import { HISTORY_DAYS } from "../../server/mechanisms/control/load-history.ts";
import { answerSchema, outlookSchema } from "../../server/mechanisms/control/messages.ts";
import { planSchema, questionSchema } from "../../server/mechanisms/control/messages.ts";
import { seededRandom } from "../../server/mechanisms/random.ts";
import type { BillsSummary } from "../../server/reports/bills/summary.ts";
import { sharedPath } from "./benchmark.ts";
import type { Benchmark, Figure } from "./benchmark.ts";
import { commonwatt } from "./command.ts";
import { outcomeOf, shareOfOptimum, varied } from "./control-cases.ts";

const DEVICES = 1000;
const SLOT_SECONDS = 300;

function replay(folder: string): Figure {
  const plain = commonwatt<BillsSummary>("bills", folder);
  const replayed = commonwatt<BillsSummary>("bills", folder, "--batteries", "coordinated");
  const ratio = replayed.cpuSeconds / plain.cpuSeconds;
  return {
    name: "A year of fontana, replayed and billed",
    measured: `${Number(replayed.result.total.bill).toFixed(0)} USD, in ${replayed.cpuSeconds.toFixed(1)} s of CPU: ${ratio.toFixed(1)} times the baseline's`,
    baseline: `plain bills: ${Number(plain.result.total.bill).toFixed(0)} USD, in ${plain.cpuSeconds.toFixed(1)} s`,
    target: { text: "at most 5 times", met: ratio <= 5 },
  };
}

async function limited(community: Community): Promise<Figure> {
  const days = daysBetween(community.period!.first, community.period!.last);
  const describe = async (strategy: string): Promise<{ text: string; kwh: number }> => {
    const outcome = await outcomeOf({ ...community, importLimitKw: 34 }, strategy, days);
    const { cost, peakKw, aboveLimitKwh: kwh } = outcome;
    return {
      text: `${cost.toFixed(0)} USD, peak ${peakKw.toFixed(0)} kW, ${kwh.toFixed(0)} kWh above it`,
      kwh,
    };
  };
  const [coordinated, own] = [await describe("coordinated"), await describe("self-consumption")];
  return {
    name: "The same with an import limit of 34 kW",
    measured: coordinated.text,
    baseline: `self-consumption: ${own.text}`,
    target: { text: "at most 100 kWh above", met: coordinated.kwh <= 100 },
  };
}

async function unequal(community: Community): Promise<Figure> {
  const shares: number[] = [];
  for (const quarter of [0, 1, 2, 3]) {
    const first = community.period!.first + 91 * quarter;
    shares.push(
      await shareOfOptimum(varied(community, 21 + quarter), daysBetween(first, first + 90)),
    );
  }
  return {
    name: "Unequal batteries and daily prices, drawn anew for each quarter of fontana",
    measured: `${shares.map((share) => `${(100 * share).toFixed(1)}%`).join(", ")} of the baseline's gain`,
    baseline: "the central optimum's gain over self-consumption",
    target: { text: "at least 85% in each", met: shares.every((share) => share >= 0.85) },
  };
}

/** The platform and every device share one thread. Each message goes through JSON and its schema. */
async function liveSteps(community: Community): Promise<Figure[]> {
  const random = seededRandom(1);
  const calendar = new Calendar(community.calendar.timezone, 5);
  const day = community.period!.first + HISTORY_DAYS;
  const inSlots = <T>(hourly: readonly T[]): T[] =>
    hourly.flatMap((each) => new Array<T>(12).fill(each));
  const readingsOn = (at: number, date: number): number[] => {
    const { netWh } = community.members[at % community.members.length]!.readingsOn(date);
    return inSlots(netWh.map((wh) => Math.round((wh ?? 0) / 12)));
  };
  const car = { energyKwh: 10, powerKw: 7, fromMinute: 18 * 60, toMinute: 7 * 60 };
  const devices = Array.from({ length: DEVICES }, (_, at) => {
    const capacityKwh = random.uniform(3, 15);
    const battery = {
      capacityKwh,
      powerKw: capacityKwh / 2,
      chargeEfficiency: 0.95,
      dischargeEfficiency: 0.95,
    };
    const controller = new Controller({ battery, deferrable: at % 5 ? [] : [car] }, calendar);
    const state = { ...controller.emptyState, levelWh: random.uniform(0, 1000 * capacityKwh) };
    return { controller, state, netWh: readingsOn(at, day) };
  });
  const coordinator = new Coordinator<number>({
    calendar,
    sharing: "shapley",
    importLimitKw: 2 * DEVICES,
    tariffOn(date) {
      const { importMicros, exportMicros, ...fees } = community.tariffOn(date);
      return {
        ...fees,
        ...calendar.span(date),
        importMicros: inSlots(importMicros),
        exportMicros: inSlots(exportMicros),
      };
    },
  });
  for (const past of daysBetween(day - HISTORY_DAYS, day - 1)) {
    coordinator.history.addDay(
      past,
      community.members.map((_, at) => readingsOn(at, past)),
    );
  }

  const sent = (message: unknown): unknown => JSON.parse(JSON.stringify(message));
  const fleet: Fleet<number> = {
    ids: [...devices.keys()],
    plan: (outlooks) =>
      Promise.resolve(
        new Map(
          [...outlooks].map(([at, outlook]) => {
            const { controller, state } = devices[at]!;
            return [
              at,
              planSchema.parse(sent(controller.plan(outlookSchema.parse(sent(outlook)), state))),
            ];
          }),
        ),
      ),
    answer: (question) =>
      Promise.resolve(
        new Map(
          devices.map(({ controller, state, netWh }, at) => {
            const measured = { ...state, homeWh: netWh[question.slot]! };
            return [
              at,
              answerSchema.parse(
                sent(controller.answer(questionSchema.parse(sent(question)), measured)),
              ),
            ];
          }),
        ),
      ),
  };
  const steps: { ms: number; rounds: number }[] = [];
  for (let slot = 0; slot < calendar.span(day).slots; slot += 12) {
    const start = process.cpuUsage();
    const { rounds } = await coordinator.step(fleet, { day, slot });
    const { user, system } = process.cpuUsage(start);
    steps.push({ ms: (user + system) / 1000, rounds });
  }
  const [first, ...later] = steps;
  const figure = (name: string, ms: number, remark: string): Figure => ({
    name,
    measured: `${(ms / 1000).toFixed(2)} s of CPU, ${remark}`,
    baseline: `a slot of ${SLOT_SECONDS} s`,
    target: { text: "under a tenth", met: ms / 1000 < SLOT_SECONDS / 10 },
  });
  const rounds = sum(later.map((step) => step.rounds)) / later.length;
  return [
    figure(
      "The slowest later step for 1,000 devices",
      Math.max(...later.map(({ ms }) => ms)),
      `with ${rounds.toFixed(1)} questions a step on average`,
    ),
    figure("Their very first step", first!.ms, "in which each plans two days twice"),
  ];
}

export const benchmark: Benchmark = async () => {
  const folder = sharedPath("communities", "fontana");
  const fontana = await loadCommunity(folder);
  return [
    replay(folder),
    await limited(fontana),
    await unequal(fontana),
    ...(await liveSteps(fontana)),
  ];
};
