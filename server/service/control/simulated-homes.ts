// The demo's homes: each member's readings, with a battery and loads that do just as they are told.
import { join } from "node:path";
import { z } from "zod";
import type { Calendar, Day } from "../../core/calendar.ts";
import type { Community, Member } from "../../core/community.ts";
import type { NetReadings } from "../../core/tariff.ts";
import { sum } from "../../core/units.ts";
import { withDraws } from "../../community/simulate-batteries.ts";
import { DayFiles } from "../../disk/day-files.ts";
import { Controller } from "../../mechanisms/control/controller.ts";
import type { Measurement } from "../../mechanisms/control/controller.ts";
import type { Moment } from "../../mechanisms/control/messages.ts";
import { Recorder } from "../../mechanisms/control/recorder.ts";
import type { LiveHome } from "../../orchestrator/control/live-home.ts";
import {
  controlledDaySchema,
  copySlot,
  emptyRecord,
  nextDayOf,
  stateSchema,
} from "../../orchestrator/control/records.ts";
import { percentOf } from "../../orchestrator/control/steering.ts";

const FORMAT = { format: "commonwatt-simulated-homes", version: 1 };

const homeSchema = z.object({
  id: z.string(),
  record: controlledDaySchema,
  state: stateSchema,
  twin: stateSchema,
});
const daySchema = z.object({ slotsPlayed: z.int(), homes: z.array(homeSchema) });
type Played = z.infer<typeof homeSchema>;

export class SimulatedHomes {
  readonly #files: DayFiles<z.infer<typeof daySchema>>;
  readonly #controllers = new Map<string, Controller>();
  #metered: Community | undefined;

  constructor(state: string) {
    this.#files = new DayFiles(join(state, "control", "simulated"), FORMAT, daySchema);
  }

  /** The community without what its batteries and loads do. */
  get metered(): Community {
    return this.#metered!;
  }

  /** Undefined before the first slot. The slot may be the one after the day's last. */
  get next(): Moment | undefined {
    const day = this.#files.lastDay;
    return day === undefined ? undefined : { day, slot: this.#files.read(day)!.slotsPlayed };
  }

  /** Takes in the community, and gives it as its meters would read. */
  adopt(metered: Community): Community {
    this.#metered = metered;
    const members = metered.members.map((member) =>
      withDraws(member, (day) => this.#playedOn(day, member.id)?.record),
    );
    return { ...metered, members };
  }

  /** Lends `play` these members' homes for a day's slots up to `slotsPlayed`, and stores what they did. */
  async play(
    members: readonly Member[],
    day: Day,
    slotsPlayed: number,
    play: (homes: LiveHome[]) => Promise<void>,
  ): Promise<void> {
    const { calendar } = this.metered;
    const played = members.map((member) => this.#resume(member, day));
    await play(
      members.map((member, at) =>
        homeOf(member, day, calendar, this.#controllerOf(member), played[at]!),
      ),
    );
    const hasEquipment = (_: Played, at: number): boolean =>
      Boolean(members[at]!.battery ?? members[at]!.deferrable?.length);
    const gone = this.#files
      .read(day)
      ?.homes.filter(({ id }) => !members.some((each) => each.id === id));
    this.#files.write(day, {
      slotsPlayed,
      homes: [...played.filter(hasEquipment), ...(gone ?? [])],
    });
  }

  #playedOn(day: Day | undefined, id: string): Played | undefined {
    return day === undefined
      ? undefined
      : this.#files.read(day)?.homes.find((each) => each.id === id);
  }

  #resume(member: Member, day: Day): Played {
    const { id } = member;
    const { emptyState } = this.#controllerOf(member);
    const { state = emptyState, twin = emptyState } = this.#playedOn(this.#files.lastDay, id) ?? {};
    const record = this.#playedOn(day, id)?.record ?? emptyRecord(this.metered.calendar.span(day));
    return { id, record: structuredClone(record), state, twin };
  }

  #controllerOf(member: Member): Controller {
    const key = JSON.stringify([member.id, member.battery, member.deferrable]);
    if (!this.#controllers.has(key)) {
      this.#controllers.set(key, new Controller(member, this.metered.calendar));
    }
    return this.#controllers.get(key)!;
  }
}

function homeOf(
  { battery, deferrable, readingsOn }: Member,
  day: Day,
  calendar: Calendar,
  controller: Controller,
  played: Played,
): LiveHome {
  const span = calendar.span(day);
  const netWh: NetReadings = readingsOn(day).netWh;
  const recorder = new Recorder(controller, played.twin);
  const measured = (slot: number): Measurement => ({ ...played.state, homeWh: netWh[slot]! });
  return {
    plan(outlook) {
      const plan = controller.plan(outlook, played.state);
      played.record.nextPlanWh ??= nextDayOf(plan, span, outlook.slot);
      return plan;
    },
    answer: (question) => controller.answer(question, measured(question.slot)),
    follow(result) {
      const { slot, priceMicros } = result;
      const before = measured(slot);
      const action = controller.follow(result, before);
      recorder.add(span, slot, { homeWh: before.homeWh, action, priceMicros });
      copySlot(recorder.dayOf(span), played.record, slot);
      played.twin = recorder.twin;
      played.state = controller.after(result, before, action);
      return {
        mode: battery || deferrable?.length ? "steering" : "measuring",
        batteryWh: battery ? action.batteryWh : null,
        loadsWh: sum(action.loadsWh),
        chargePercent: battery ? percentOf(before.levelWh, battery.capacityKwh) : null,
      };
    },
  };
}
