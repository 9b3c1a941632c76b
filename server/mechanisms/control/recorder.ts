import type { Day, DaySpan } from "../../core/calendar.ts";
import type { ControlledDay } from "../../core/control.ts";
import { sum } from "../../core/units.ts";
import type { PriceMicros, Wh } from "../../core/units.ts";
import { drawOf } from "./controller.ts";
import type { Action, Controller, State } from "./controller.ts";

/** A slot that is over. */
export interface Outcome {
  /** The home's net energy without battery and loads. Null if it was not measured. */
  homeWh: Wh | null;
  /** What battery and loads really drew. */
  action: Action;
  /** The real-time price that the device was told, if any. */
  priceMicros: PriceMicros | null;
}

/**
 * Keeps the day's account for a bill. Beside the real battery and loads it simulates their twins,
 * which never hear a price. The difference between the two is what control did.
 */
export class Recorder {
  readonly #controller: Controller;
  #twin: State;
  #today: { day: Day; record: ControlledDay } | undefined;

  /** @param twin As it was stored. The first time, the real state. */
  constructor(controller: Controller, twin: State) {
    this.#controller = controller;
    this.#twin = twin;
  }

  get twin(): State {
    return this.#twin;
  }

  /** Takes each slot once, in order. A slot that it is not given has no difference. */
  add(span: DaySpan, slot: number, { homeWh, action, priceMicros }: Outcome): void {
    const moment = { day: span.day, slot };
    const { levelWh, loads } = this.#twin;
    const unsteered = this.#controller.withoutPrice(moment, { levelWh, loads, homeWh });
    this.#twin = this.#controller.after(moment, this.#twin, unsteered);
    const record = this.dayOf(span);
    this.#today = { day: span.day, record };
    record.batteryWh[slot] = action.batteryWh;
    record.loadsWh[slot] = sum(action.loadsWh);
    record.differenceWh[slot] = homeWh === null ? 0 : drawOf(action) - drawOf(unsteered);
    record.priceMicros[slot] = priceMicros;
  }

  /** The day so far. Only the latest day is kept. */
  dayOf({ day, slots }: DaySpan): ControlledDay {
    if (this.#today?.day === day) return this.#today.record;
    const zeros = (): Wh[] => new Array<Wh>(slots).fill(0);
    const priceMicros = new Array<null>(slots).fill(null);
    return { batteryWh: zeros(), loadsWh: zeros(), differenceWh: zeros(), priceMicros };
  }
}
