// The battery strategies on ten-homes, whose tariff is flat, and on fontana, where all 15 play.
import { daysBetween, formatDay, parseDay } from "../../server/core/calendar.ts";
import type { Day } from "../../server/core/calendar.ts";
import type { Community } from "../../server/core/community.ts";
import { sum } from "../../server/core/units.ts";
import { loadCommunity } from "../../server/community/load-community.ts";
import { homeOn, withSchedule } from "../../server/community/simulate-batteries.ts";
import type { Schedule } from "../../server/mechanisms/batteries/battery.ts";
import { playBatteryGame } from "../../server/mechanisms/batteries/game.ts";
import { scheduleBatteries } from "../../server/mechanisms/batteries/strategies.ts";
import { billDay } from "../../server/mechanisms/sharing/bill-day.ts";
import { sharedPath, timed } from "./benchmark.ts";
import type { Benchmark, Figure } from "./benchmark.ts";

/** Reference costs in pounds, from averaging each schedule with its answer for 25 rounds. */
const AVERAGED = { "2021-03-08": 4.71, "2021-03-24": 2.8, "2021-03-30": 1.77 };

type Played = Record<"idle" | "game" | "optimum" | "rounds" | "gameMs" | "optimumMs", number> & {
  converged: boolean;
};

async function play(community: Community, day: Day): Promise<Played> {
  const tariff = community.tariffOn(day);
  const homes = community.members.map((member) => homeOn(member, day));
  const costOf = (schedules: readonly Schedule[]): number => {
    const readings = homes.map(({ netWh }, at) => withSchedule(netWh, schedules[at]!));
    return Number(billDay("mid-market", tariff, readings).supplierMicros) / 1e6;
  };
  const game = await timed(() => playBatteryGame(tariff, homes));
  const optimum = await timed(() => scheduleBatteries("central-optimum", tariff, homes));
  return {
    idle: costOf(await scheduleBatteries("idle", tariff, homes)),
    game: costOf(game.result.schedules),
    optimum: costOf(optimum.result),
    rounds: game.result.rounds,
    converged: game.result.converged,
    gameMs: game.ms,
    optimumMs: optimum.ms,
  };
}

async function overPeriod(community: Community, everyDays: number): Promise<Figure> {
  const { first, last } = community.period!;
  const played: Played[] = [];
  for (const day of daysBetween(first, last).filter((day) => (day - first) % everyDays === 0)) {
    played.push(await play(community, day));
  }
  const mean = (key: Exclude<keyof Played, "converged">): number =>
    sum(played.map((day) => day[key])) / played.length;
  const share = (mean("idle") - mean("game")) / (mean("idle") - mean("optimum"));
  const most = Math.max(...played.map(({ rounds }) => rounds));
  return {
    name: `The game on ${played.length} days of ${community.name}`,
    measured: `${(100 * share).toFixed(1)}% of the baseline's gain, in ${mean("rounds").toFixed(1)} rounds (at most ${most}) and ${mean("gameMs").toFixed(0)} ms a day`,
    baseline: `the central optimum's gain over idle batteries, in ${mean("optimumMs").toFixed(0)} ms a day`,
    target: { text: "converges on every day", met: played.every(({ converged }) => converged) },
  };
}

export const benchmark: Benchmark = async () => {
  const tenHomes = await loadCommunity(sharedPath("communities", "ten-homes"));
  const figures: Figure[] = [];
  for (const [date, averaged] of Object.entries(AVERAGED)) {
    const day = parseDay(date)!;
    const { idle, game, optimum, rounds, converged } = await play(tenHomes, day);
    figures.push({
      name: `The game's cost on ${formatDay(day)}, ${tenHomes.name}`,
      measured: `£${game.toFixed(4)} in ${rounds} rounds`,
      baseline: `£${idle.toFixed(4)} idle, £${optimum.toFixed(4)} at the central optimum`,
      target: { text: `at most £${averaged.toFixed(2)}`, met: converged && game <= averaged },
    });
  }
  const fontana = await loadCommunity(sharedPath("communities", "fontana"));
  return [...figures, await overPeriod(tenHomes, 1), await overPeriod(fontana, 5)];
};
