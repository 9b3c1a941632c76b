// Feeds the live controller past readings, slot by slot. Power counts as even within a slot.
import type { Day } from "../../core/calendar.ts";
import { isMemberOn } from "../../core/community.ts";
import type { Member } from "../../core/community.ts";
import type { ControlledDay } from "../../core/control.ts";
import type { NetReadings } from "../../core/tariff.ts";
import type { Wh } from "../../core/units.ts";
import { Controller } from "./controller.ts";
import type { Measurement, State } from "./controller.ts";
import { Coordinator } from "./coordinator.ts";
import type { Fleet, Grid } from "./coordinator.ts";
import { HISTORY_DAYS } from "./load-history.ts";
import { Recorder } from "./recorder.ts";

type Home = Pick<Member, "battery" | "deferrable" | "joined" | "left" | "readingsOn">;

interface SimulatedHome {
  home: Home;
  controller: Controller;
  recorder: Recorder;
  state: State;
  netWh: NetReadings;
}

/** Batteries start at their reserve on the first day that is played, and keep their charge after. */
export class Replay {
  readonly #grid: Grid;
  readonly #coordinator: Coordinator<SimulatedHome>;
  readonly #homes: SimulatedHome[];
  #hasBegun = false;

  constructor(grid: Grid, homes: readonly Home[]) {
    this.#grid = grid;
    this.#coordinator = new Coordinator(grid);
    this.#homes = homes.map((home) => {
      const controller = new Controller(home, grid.calendar);
      const state = controller.emptyState;
      return { home, controller, recorder: new Recorder(controller, state), state, netWh: [] };
    });
  }

  /** What each home did, in their order. Days are played in ascending order. */
  async play(day: Day): Promise<ControlledDay[]> {
    if (!this.#hasBegun) this.#recall(day);
    this.#hasBegun = true;
    const span = this.#grid.calendar.span(day);
    const present = this.#homes.filter(({ home }) => isMemberOn(home, day));
    for (const each of present) each.netWh = each.home.readingsOn(day).netWh;
    const measured = ({ state, netWh }: SimulatedHome, slot: number): Measurement => ({
      levelWh: state.levelWh,
      loads: state.loads,
      homeWh: netWh[slot]!,
    });
    const fleet: Fleet<SimulatedHome> = {
      ids: present,
      plan: (outlooks) =>
        Promise.resolve(
          new Map(
            [...outlooks].map(([each, outlook]) => [
              each,
              each.controller.plan(outlook, each.state),
            ]),
          ),
        ),
      answer: (question) =>
        Promise.resolve(
          new Map(
            present.map((each) => [
              each,
              each.controller.answer(question, measured(each, question.slot)),
            ]),
          ),
        ),
    };

    for (let slot = 0; slot < span.slots; slot++) {
      const { instructions, priceMicros } = await this.#coordinator.step(fleet, { day, slot });
      for (const each of present) {
        const { controller, recorder, state } = each;
        const now = measured(each, slot);
        const instruction = instructions.get(each);
        const action = instruction
          ? controller.follow(instruction, now)
          : controller.withoutPrice({ day, slot }, now);
        recorder.add(span, slot, { homeWh: now.homeWh, action, priceMicros });
        each.state = controller.after({ day, slot }, state, action);
      }
    }
    return this.#homes.map((each) => {
      const plan = this.#coordinator.plans.get(each);
      const drawsWh = plan?.batteryWh.map((wh, at): Wh => wh + plan.loadsWh[at]!);
      const record = each.recorder.dayOf(span);
      return plan?.day === day ? { ...record, nextPlanWh: drawsWh!.slice(span.slots) } : record;
    });
  }

  #recall(first: Day): void {
    for (let day = first - HISTORY_DAYS; day < first; day++) {
      if (!Number.isInteger(this.#grid.calendar.span(day).slots)) continue;
      const readings = this.#homes.map(({ home }) => home.readingsOn(day).netWh);
      this.#coordinator.history.addDay(day, readings);
    }
  }
}
