// Communities on which to judge control, and what a strategy costs them.
import { simulateBatteries } from "../../server/community/simulate-batteries.ts";
import type { Day } from "../../server/core/calendar.ts";
import type { Community } from "../../server/core/community.ts";
import { supplierNanos } from "../../server/core/tariff.ts";
import { sum } from "../../server/core/units.ts";
import { seededRandom } from "../../server/mechanisms/random.ts";

export interface Outcome {
  /** What the community pays its supplier, in its currency. */
  cost: number;
  peakKw: number;
  aboveLimitKwh: number;
  /** Slots above the limit in which a battery charged. */
  chargingAboveLimit: number;
}

export async function outcomeOf(
  metered: Community,
  strategy: string,
  days: readonly Day[],
): Promise<Outcome> {
  const { community, draws } = await simulateBatteries(metered, strategy, days);
  const hours = community.calendar.slotMinutes / 60;
  const limitWh = (community.importLimitKw ?? Infinity) * 1000 * hours;
  const outcome = { cost: 0, peakKw: 0, aboveLimitKwh: 0, chargingAboveLimit: 0 };
  for (const day of days) {
    const tariff = community.tariffOn(day);
    const readings = community.members.map((member) => member.readingsOn(day).netWh);
    for (let slot = 0; slot < tariff.slots; slot++) {
      const netWh = sum(readings.map((own) => own[slot] ?? 0));
      outcome.cost += Number(supplierNanos(tariff, slot, netWh)) / 1e9;
      outcome.peakKw = Math.max(outcome.peakKw, netWh / 1000 / hours);
      if (netWh <= limitWh) continue;
      outcome.aboveLimitKwh += (netWh - limitWh) / 1000;
      if (draws.get(day)!.some(({ batteryWh }) => batteryWh[slot]! > 0)) {
        outcome.chargingAboveLimit++;
      }
    }
  }
  return outcome;
}

/** The share of the hindsight optimum's gain over self-consumption that control wins. */
export async function shareOfOptimum(community: Community, days: readonly Day[]): Promise<number> {
  const costOf = async (strategy: string): Promise<number> =>
    (await outcomeOf(community, strategy, days)).cost;
  const own = await costOf("self-consumption");
  return (own - (await costOf("coordinated"))) / (own - (await costOf("central-optimum")));
}

/**
 * The same homes, with unequal batteries in about half of them. Each day's import price has its own
 * level, its own two peaks and noise, as on a day-ahead exchange.
 */
export function varied(community: Community, seed: number): Community {
  const random = seededRandom(seed);
  const members = community.members.map((member, at) => {
    const capacityKwh = random.uniform(2, 20);
    const battery = {
      capacityKwh,
      powerKw: capacityKwh * random.uniform(0.2, 1),
      chargeEfficiency: random.uniform(0.85, 0.98),
      dischargeEfficiency: random.uniform(0.85, 0.98),
    };
    return { ...member, battery: at === 0 || random.uniform() < 0.45 ? battery : undefined };
  });
  const tariffOn: Community["tariffOn"] = (day) => {
    const daily = seededRandom(seed * 100_000 + day);
    const level = daily.uniform(0.1, 0.3);
    const peaks = [daily.uniform(6, 10), daily.uniform(16, 22)].map((hour) => {
      return { hour, height: daily.uniform(0, 0.3) };
    });
    const importMicros = community.calendar.clockMinutes(day).map((minute) => {
      const raised = peaks.map(
        ({ hour, height }) => height * Math.exp(-((minute / 60 - hour) ** 2) / 6),
      );
      return Math.round(1e6 * (level + sum(raised) + daily.uniform(-0.02, 0.02)));
    });
    return { ...community.tariffOn(day), importMicros };
  };
  return { ...community, members, tariffOn };
}
