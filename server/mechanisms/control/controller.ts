import type { Calendar } from "../../core/calendar.ts";
import type { Equipment } from "../../core/community.ts";
import { sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import { limitsOf, storedBy, withinReach } from "../batteries/battery.ts";
import type { Limits } from "../batteries/battery.ts";
import { clamp } from "../clamp.ts";
import { Deferrable } from "./deferrable.ts";
import type { Progress } from "./deferrable.ts";
import type { Answer, Instruction, Moment, Outlook, Plan, Question } from "./messages.ts";
import { storedValues, wishAt } from "./stored-value.ts";

/** How a home's battery and loads stand as a slot begins. It is plain JSON, and stays private. */
export interface State {
  /** The energy in the battery's cells, the reserve included. */
  levelWh: number;
  /** For each deferrable load. Null before its first window. */
  loads: readonly (Progress | null)[];
}

export interface Measurement extends State {
  /** The home's net energy over the slot, without battery and loads. Null if it is not known. */
  homeWh: Wh | null;
}

/** Energy at the meter over one slot, positive when drawn. */
export interface Action {
  batteryWh: Wh;
  loadsWh: Wh[];
}

export const drawOf = ({ batteryWh, loadsWh }: Action): Wh => batteryWh + sum(loadsWh);

/**
 * One member's controller, live and in a replay. It keeps only what it made of the last outlook, and
 * is handed the home's state each time, so it can start at any moment.
 */
export class Controller {
  readonly #calendar: Calendar;
  readonly #limits: Limits | undefined;
  readonly #reserveWh: number;
  readonly #loads: Deferrable[];
  #outlook: Outlook | undefined;
  #slotsOfFirstDay = 0;
  #values: Float64Array[] = [];

  constructor({ battery, deferrable = [] }: Equipment, calendar: Calendar) {
    const limits = battery && limitsOf(battery, calendar);
    this.#calendar = calendar;
    this.#limits = limits && limits.capacityWh > 0 && limits.slotWh > 0 ? limits : undefined;
    this.#reserveWh = (battery?.reserveKwh ?? 0) * 1000;
    this.#loads = deferrable.map((load) => new Deferrable(load, calendar));
  }

  /** A battery at its reserve, and loads that have taken nothing. */
  get emptyState(): State {
    return { levelWh: this.#reserveWh, loads: this.#loads.map(() => null) };
  }

  /** Takes in an outlook, and answers with what it would do if every slot's middle case came true. */
  plan(outlook: Outlook, state: State): Plan {
    this.#outlook = outlook;
    this.#slotsOfFirstDay = this.#calendar.span(outlook.day).slots;
    this.#values = this.#limits ? storedValues(this.#limits, outlook) : [];
    const energyWh = sum(this.#loads.map((load) => load.energyWh));
    for (const load of this.#loads) {
      load.expect(outlook, (outlook.shares.loads * load.energyWh) / energyWh);
    }

    const plan: Plan = { batteryWh: [], loadsWh: [] };
    let expected = state;
    for (const at of outlook.slots.keys()) {
      const slot = outlook.slot + at;
      const moment =
        slot < this.#slotsOfFirstDay
          ? { day: outlook.day, slot }
          : { day: outlook.day + 1, slot: slot - this.#slotsOfFirstDay };
      const action = this.#expectedAction(moment, at, expected);
      plan.batteryWh.push(action.batteryWh);
      plan.loadsWh.push(sum(action.loadsWh));
      expected = this.after(moment, expected, action);
    }
    return plan;
  }

  answer(question: Question, measured: Measurement): Answer {
    const actions = question.pricesMicros.map((price) => this.#best(question, measured, price));
    return {
      homeWh: measured.homeWh,
      drawsWh: actions.map(drawOf),
      loadsWh: actions.map((action) => sum(action.loadsWh)),
      hasOutlook: this.#placeOf(question) !== undefined,
    };
  }

  /** Whatever the instruction says, the action is one that this device would choose at its prices. */
  follow(instruction: Instruction, measured: Measurement): Action {
    const least = this.#best(instruction, measured, instruction.highMicros);
    const most = this.#best(instruction, measured, instruction.lowMicros);
    return between(least, most, instruction.drawWh);
  }

  /** Self-consumption, with every load running at once: the fallback, and the baseline of a bill. */
  withoutPrice(moment: Moment, { homeWh, levelWh, loads }: Measurement): Action {
    const loadsWh = this.#loads.map((load, at) => load.atOnce(moment, loads[at]));
    const wishWh = homeWh === null ? 0 : -homeWh - sum(loadsWh);
    return { batteryWh: this.#withinReach(levelWh, wishWh), loadsWh };
  }

  /** The state that an action leads to, for a home that is simulated and not measured. */
  after(moment: Moment, { levelWh, loads }: State, action: Action): State {
    return {
      levelWh: levelWh + (this.#limits ? storedBy(this.#limits, action.batteryWh) : 0),
      loads: this.#loads.map((load, at) => load.after(moment, loads[at], action.loadsWh[at]!)),
    };
  }

  #placeOf({ day, slot }: Moment): number | undefined {
    const outlook = this.#outlook;
    if (!outlook || (day !== outlook.day && day !== outlook.day + 1)) return undefined;
    const at = (day - outlook.day) * this.#slotsOfFirstDay + slot - outlook.slot;
    return at >= 0 && at < outlook.slots.length ? at : undefined;
  }

  #best(moment: Moment, measured: Measurement, priceMicros: number): Action {
    const at = this.#placeOf(moment);
    if (at === undefined) return this.withoutPrice(moment, measured);
    const { homeWh } = measured;
    const importing = this.#atPrice(moment, at, measured, priceMicros);
    if (homeWh === null) return { ...importing, batteryWh: 0 };
    const { isShared, importMicros, exportMicros, scarceMicros } = this.#outlook!.slots[at]!;
    if (isShared || priceMicros >= scarceMicros) return importing;

    // On its own, a home pays the price for what it imports, and gets the export price for the rest.
    const exporting = this.#atPrice(
      moment,
      at,
      measured,
      Math.min(priceMicros - importMicros + exportMicros, scarceMicros),
    );
    const imports = homeWh + drawOf(importing) >= 0;
    const exports = homeWh + drawOf(exporting) < 0;
    if (imports && exports) return homeWh >= 0 ? importing : exporting;
    if (imports || exports) return imports ? importing : exporting;
    return between(importing, exporting, -homeWh);
  }

  #atPrice(moment: Moment, at: number, { levelWh, loads }: State, priceMicros: number): Action {
    const isScarce = priceMicros >= this.#outlook!.slots[at]!.scarceMicros;
    const wishWh = this.#limits
      ? wishAt(this.#limits, this.#values[at]!, levelWh - this.#reserveWh, priceMicros)
      : 0;
    return {
      batteryWh: this.#withinReach(levelWh, isScarce ? Math.min(wishWh, 0) : wishWh),
      loadsWh: this.#loads.map((load, index) =>
        isScarce
          ? load.least(moment, loads[index])
          : load.drawAt(moment, loads[index], at, priceMicros),
      ),
    };
  }

  /** Loads and battery each take their share of balancing the middle case, as far as that pays. */
  #expectedAction(moment: Moment, at: number, state: State): Action {
    const { slots, limitWh, shares } = this.#outlook!;
    const { casesWh, loadsWh, exportMicros, importMicros, scarceMicros } = slots[at]!;
    const [scarce, dear, cheap] = [
      scarceMicros,
      importMicros,
      Math.min(exportMicros, importMicros),
    ].map((price) => this.#atPrice(moment, at, state, price)) as [Action, Action, Action];
    const balancing = (of: (action: Action) => Wh, share: number, netWh: Wh): Wh => {
      const allowedWh = limitWh === null ? Infinity : share * (limitWh - netWh);
      const wh = Math.min(clamp(-share * netWh, of(dear), of(cheap)), allowedWh);
      return Math.max(Math.round(wh) + 0, of(scarce));
    };
    const middleWh = casesWh[casesWh.length >> 1]!;
    const loadsShare = shares.loads / this.#loads.length;
    return {
      batteryWh: balancing((action) => action.batteryWh, shares.battery, middleWh + loadsWh),
      loadsWh: this.#loads.map((_, load) =>
        balancing((action) => action.loadsWh[load]!, loadsShare, middleWh),
      ),
    };
  }

  #withinReach(levelWh: number, wishWh: number): Wh {
    return this.#limits ? withinReach(this.#limits, levelWh - this.#reserveWh, wishWh) : 0;
  }
}

/** The action from `least` up to `most` whose draw is nearest to `drawWh`. Loads come first. */
function between(least: Action, most: Action, drawWh: Wh): Action {
  let spareWh = drawWh - drawOf(least);
  const raise = (fromWh: Wh, toWh: Wh): Wh => {
    const wh = Math.max(0, Math.min(spareWh, toWh - fromWh));
    spareWh -= wh;
    return fromWh + wh;
  };
  const loadsWh = least.loadsWh.map((wh, load) => raise(wh, most.loadsWh[load]!));
  return { batteryWh: raise(least.batteryWh, most.batteryWh), loadsWh };
}
