import { setImmediate as nextTurn } from "node:timers/promises";
import { totalsOf } from "../../client/readings.ts";
import { formatDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { isMemberOn } from "../../core/community.ts";
import type { Community, DayReadings } from "../../core/community.ts";
import { sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import { simulateDays, SIMULATIONS } from "../../community/simulate-batteries.ts";
import { MARKETS } from "../../mechanisms/markets/markets.ts";
import { SHARING_RULES } from "../../mechanisms/sharing/rules.ts";
import { householdOf } from "../../orchestrator/household.ts";
import { inThread } from "../../workers/pool.ts";
import { figuresOf } from "./comparison.ts";
import type { Comparison, Row } from "./comparison.ts";
import { recommend } from "./recommend.ts";
import { forecastsFor } from "./trade-day.ts";
import { batteryTrial, marketTrial, sharingTrial } from "./trials.ts";
import type { DayInputs } from "./trials.ts";

/** Other threads schedule the batteries this many days ahead, while this one trades. */
const DAYS_AHEAD = 4;

/** Gives what starts the next of these days, under every strategy. */
function batterySimulations(
  community: Community,
  days: readonly Day[],
): () => DayInputs["batteries"] {
  const isEquipped = community.members.some(({ battery, deferrable }) => battery ?? deferrable);
  const simulations = [...(isEquipped ? SIMULATIONS.keys() : [])].map((strategy) => ({
    strategy,
    simulated: simulateDays(community, strategy, days, (...day) => inThread("runDay", ...day)),
  }));
  return () =>
    new Map(
      simulations.map(({ strategy, simulated }) => {
        const planned = simulated.next().then(({ value }) => value ?? undefined);
        // A failure is reported when its day comes, and is not an unhandled one until then.
        planned.catch(() => undefined);
        return [strategy, planned];
      }),
    );
}

/** The load where the meter gives generation apart from it, and otherwise the import. */
function usedWhOf({ netWh, generationWh }: DayReadings): Wh {
  return sum(
    netWh.map((net, slot) => (net === null ? 0 : Math.max(0, net + (generationWh?.[slot] ?? 0)))),
  );
}

/**
 * What every sharing rule, market and battery strategy would have meant on these days.
 *
 * @param judged The battery strategy that the recommendation is to judge.
 */
export async function compareMechanisms(
  community: Community,
  days: readonly Day[],
  onProgress?: (daysDone: number, days: number) => void,
  judged?: string,
): Promise<Comparison> {
  const { members, calendar, weatherOn, name, currency, sharing } = community;
  const households = members.map((member) =>
    householdOf({ calendar, member, weatherOn, isFinal: true }),
  );
  const trials = [
    ...[...SHARING_RULES.keys()].map((rule) => sharingTrial(community, rule)),
    ...[...MARKETS.keys()].map((market) => marketTrial(community, market)),
    ...[...SIMULATIONS.keys()].map((strategy) => batteryTrial(community, strategy)),
  ];

  let usedWh = 0;
  let missing = 0;
  const startBatteries = batterySimulations(community, days);
  const started = days.slice(0, DAYS_AHEAD).map(startBatteries);
  for (const [index, day] of days.entries()) {
    if (index + DAYS_AHEAD < days.length) started.push(startBatteries());
    const readings = members.map((member) => member.readingsOn(day));
    const inputs: DayInputs = {
      day,
      tariff: community.tariffOn(day),
      metered: readings.map(({ netWh }) => netWh),
      forecasts: forecastsFor(community, households, day),
      batteries: started.shift()!,
    };
    for (const trial of trials) {
      // Lets the pool hand its threads their next tasks.
      await nextTurn();
      await trial.add(inputs);
    }
    usedWh += sum(readings.map(usedWhOf));
    const due = inputs.metered.filter((_, at) => isMemberOn(members[at]!, day));
    missing += sum(due.map((netWh) => totalsOf(netWh).missingSlots));
    onProgress?.(index + 1, days.length);
  }

  const ids = members.map(({ id }) => id);
  const meteredShapley = trials.find(({ heading }) => heading.name === "shapley")!.tally;
  const rows = trials.map(({ heading, tally, shapley = meteredShapley, verdict }): Row => {
    const found = verdict();
    if ("reason" in found) return { ...heading, applies: false, ...found };
    return { ...heading, applies: true, ...found, ...figuresOf(tally, shapley, ids, usedWh) };
  });
  const period = { days: days.length, from: formatDay(days[0]!), to: formatDay(days.at(-1)!) };
  const recommendation = recommend({ rows, sharing, currency }, judged);
  return { version: 1, recommendation, name, currency, ...period, sharing, missing, rows };
}
