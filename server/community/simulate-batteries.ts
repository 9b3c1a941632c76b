import type { Day } from "../core/calendar.ts";
import { isMemberOn, withControl } from "../core/community.ts";
import type { Community, DayReadings, Member } from "../core/community.ts";
import type { ControlledDay, Draws } from "../core/control.ts";
import type { NetReadings } from "../core/tariff.ts";
import { sum } from "../core/units.ts";
import type { Wh } from "../core/units.ts";
import type { Home, Schedule } from "../mechanisms/batteries/battery.ts";
import { BATTERY_STRATEGIES, batteryStrategy, runDay } from "../mechanisms/batteries/strategies.ts";
import { Controller } from "../mechanisms/control/controller.ts";
import { Replay } from "../mechanisms/control/replay.ts";

export const COORDINATED = "coordinated";

/** All that `--batteries` takes: the strategies that plan a day at a time, and the live controller. */
export const SIMULATIONS: ReadonlyMap<string, { summary: string; hindsight: boolean }> = new Map([
  ...[...BATTERY_STRATEGIES].map(([name, { summary, hindsight }]) => {
    return [name, { summary, hindsight }] as const;
  }),
  [
    COORDINATED,
    {
      summary: "The live controller: batteries and loads answer the community's real-time price.",
      hindsight: false,
    },
  ],
]);

/** What each member's battery and loads did on a day, in the members' order. */
export type SimulatedDay = readonly (Draws | ControlledDay)[];

export interface Simulation {
  /** The community as its meters would have read. */
  community: Community;
  draws: ReadonlyMap<Day, SimulatedDay>;
}

/** A battery rests on a day for which any of its owner's readings is missing. */
export function homeOn(member: Member, day: Day): Home {
  const { netWh } = member.readingsOn(day);
  return {
    netWh: netWh.map((net) => net ?? 0),
    battery: netWh.includes(null) ? undefined : member.battery,
  };
}

export function withSchedule(netWh: NetReadings, schedule: Readonly<Schedule>): NetReadings {
  return netWh.map((net, slot) => (net === null ? null : net + schedule[slot]!));
}

/**
 * Gives each of these ascending days in turn. Batteries start at their reserve, and keep their charge
 * from one day to the next.
 *
 * @param run Stands in for `runDay`, for a caller that plans on another thread.
 */
export async function* simulateDays(
  community: Community,
  strategy: string,
  days: readonly Day[],
  run = runDay,
): AsyncGenerator<SimulatedDay, void> {
  if (strategy === COORDINATED) {
    const replay = new Replay(community, community.members);
    for (const day of days) yield await replay.play(day);
    return;
  }

  const { looksAhead } = batteryStrategy(strategy);
  const loadsOn = community.members.map((member) => loadsAtOnce(community, member, days));
  let storedWh = community.members.map(() => 0);
  const inputsOn = (day: Day): Parameters<typeof runDay>[1] => ({
    tariff: community.tariffOn(day),
    homes: community.members.map((member, at) => {
      const { netWh, battery } = homeOn(member, day);
      const loadsWh = loadsOn[at]!.get(day);
      const withLoads = netWh.map((net, slot) => net + (loadsWh?.[slot] ?? 0));
      return { netWh: withLoads, battery, storedWh: storedWh[at]! };
    }),
  });
  for (const [index, day] of days.entries()) {
    const next = looksAhead && days[index + 1] === day + 1 ? inputsOn(day + 1) : undefined;
    const result = await run(strategy, inputsOn(day), next);
    storedWh = result.storedWh;
    yield result.schedules.map((batteryWh, at) => ({
      batteryWh,
      loadsWh: loadsOn[at]!.get(day) ?? batteryWh.map(() => 0),
    }));
  }
}

/** What a member's deferrable loads draw on each day, if each runs as soon as its window opens. */
function loadsAtOnce(
  { calendar }: Community,
  member: Member,
  days: readonly Day[],
): Map<Day, Wh[]> {
  const draws = new Map<Day, Wh[]>();
  if (!member.deferrable) return draws;
  const controller = new Controller({ deferrable: member.deferrable }, calendar);
  let state = controller.emptyState;
  for (const day of days.filter((each) => isMemberOn(member, each))) {
    const loadsWh = Array.from({ length: calendar.span(day).slots }, (_, slot) => {
      const action = controller.withoutPrice({ day, slot }, { ...state, homeWh: null });
      state = controller.after({ day, slot }, state, action);
      return sum(action.loadsWh);
    });
    draws.set(day, loadsWh);
  }
  return draws;
}

/** A member whose meter shows these draws on top of what it really read. */
export function withDraws(
  member: Member,
  drawsOn: (day: Day) => Draws | ControlledDay | undefined,
): Member {
  const drawing: Member = {
    ...member,
    readingsOn(day): DayReadings {
      const [metered, draws] = [member.readingsOn(day), drawsOn(day)];
      if (!draws) return metered;
      const netWh = withSchedule(withSchedule(metered.netWh, draws.batteryWh), draws.loadsWh);
      const { flows, ...rest } = metered;
      return { ...rest, netWh };
    },
  };
  return withControl(drawing, (day) => {
    const draws = drawsOn(day);
    return draws && "differenceWh" in draws ? draws : undefined;
  });
}

export async function simulateBatteries(
  community: Community,
  strategy: string,
  days: readonly Day[],
  onProgress?: (daysDone: number, days: number) => void,
): Promise<Simulation> {
  const draws = new Map<Day, SimulatedDay>();
  for await (const simulated of simulateDays(community, strategy, days)) {
    draws.set(days[draws.size]!, simulated);
    onProgress?.(draws.size, days.length);
  }
  const members = community.members.map((member, at) =>
    withDraws(member, (day) => draws.get(day)?.[at]),
  );
  const control = strategy === COORDINATED ? COORDINATED : "none";
  return { community: { ...community, control, members }, draws };
}
