import type { Day } from "../core/calendar.ts";
import type { Community, DayReadings, Member } from "../core/community.ts";
import type { NetReadings } from "../core/tariff.ts";
import type { Home, Schedule } from "../mechanisms/batteries/battery.ts";
import { scheduleBatteries } from "../mechanisms/batteries/strategies.ts";

/** A battery rests on a day for which any of its owner's readings is missing. */
export function homeOn(member: Member, day: Day): Home {
  const { netWh } = member.readingsOn(day);
  return {
    netWh: netWh.map((net) => net ?? 0),
    battery: netWh.includes(null) ? undefined : member.battery,
  };
}

export function withSchedule(netWh: NetReadings, schedule: Schedule): NetReadings {
  return netWh.map((net, slot) => (net === null ? null : net + schedule[slot]!));
}

/** The community as its meters would have read on `days`, had the batteries followed a strategy. */
export async function simulateBatteries(
  community: Community,
  strategy: string,
  days: readonly Day[],
  onProgress?: (daysDone: number, days: number) => void,
): Promise<Community> {
  const schedules = new Map<Day, Schedule[]>();
  for (const day of days) {
    const homes = community.members.map((member) => homeOn(member, day));
    schedules.set(day, await scheduleBatteries(strategy, community.tariffOn(day), homes));
    onProgress?.(schedules.size, days.length);
  }
  const members = community.members.map((member, at) => ({
    ...member,
    readingsOn(day: Day): DayReadings {
      const metered = member.readingsOn(day);
      const schedule = schedules.get(day)?.[at];
      return schedule ? { ...metered, netWh: withSchedule(metered.netWh, schedule) } : metered;
    },
  }));
  return { ...community, members };
}
