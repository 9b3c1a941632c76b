// Runs the controller against a real home. The controller thinks in whole slots, so it is always given
// the state at the slot's start, and its energy is turned into power. A mix of actions that are each
// within the limits is within them too, so the price may change any number of times in a slot.
import { SECONDS_PER_HOUR, slotStart } from "../../core/calendar.ts";
import type { Calendar, Instant } from "../../core/calendar.ts";
import type { Equipment } from "../../core/community.ts";
import type { Mode } from "../../core/control.ts";
import { messageOf } from "../../core/errors.ts";
import { sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import { limitsOf, storedBy } from "../../mechanisms/batteries/battery.ts";
import { clamp } from "../../mechanisms/clamp.ts";
import { Controller } from "../../mechanisms/control/controller.ts";
import type { Action, Measurement, State } from "../../mechanisms/control/controller.ts";
import { Deferrable } from "../../mechanisms/control/deferrable.ts";
import type { Answer, Moment, Outlook, Plan, Question } from "../../mechanisms/control/messages.ts";
import { Recorder } from "../../mechanisms/control/recorder.ts";
import { Refusal } from "../orchestrator.ts";
import { fixedAnswer, NO_PLAN } from "./live-home.ts";
import type { LiveHome, Status, StepResult } from "./live-home.ts";
import { copySlot, emptyRecord, nextDayOf } from "./records.ts";
import type { ControlRecords, StoredDay } from "./records.ts";
import { homeWattsOf, SlotTally } from "./slot-tally.ts";
import type { Sample } from "./slot-tally.ts";

/** The service steps every minute. A price older than this means that the service is gone. */
const PRICE_SECONDS = 180;
/** How far the service's clock and the device's may differ. */
const SKEW_SECONDS = 120;
/** Sensors report at different moments. Without smoothing, the battery would chase its own echo. */
const SMOOTHING_SECONDS = 15;

/** Watts to draw. Null releases a battery or load to its own devices. */
export interface Setpoints {
  batteryW: number | null;
  loadsW: (number | null)[];
}

/** All that the device has decided and knows at one moment. */
export interface Situation {
  mode: Mode;
  isOn: boolean;
  /** While control is off, they are only advice. */
  setpoints: Setpoints;
  result: StepResult | undefined;
  sample: Sample;
  plan: (Plan & { start: Instant }) | undefined;
}

export interface Plant {
  /** Undefined while a simulation has not yet told the time. */
  now(): Instant | undefined;
  read(): Sample;
  act(situation: Situation): void;
}

export interface SteeringParts {
  calendar: Calendar;
  equipment: Equipment;
  /** For each load, whether it can only be on or off. */
  isSwitched: readonly boolean[];
  sharesCharge: boolean;
  plant: Plant;
  records: ControlRecords;
  report(line: string): void;
}

export class Steering implements LiveHome {
  readonly #parts: SteeringParts;
  readonly #controller: Controller;
  readonly #loads: Deferrable[];
  #carried: Omit<StoredDay, "record">;
  #tally: SlotTally | undefined;
  #last: (Situation & { at: Instant }) | undefined;
  #heard: { result: StepResult; at: Instant } | undefined;
  #plan: Situation["plan"];
  /** Whether the plan that the service has is the one that will be followed. */
  #isPlanTold = false;
  #startLevelWh: number;
  #homeW: number | null = null;
  /** The smoothed power as the clock last moved, and how much of it still counts. */
  #earlier: { homeW: number | null; weight: number } = { homeW: null, weight: 0 };

  constructor(parts: SteeringParts) {
    const { calendar, equipment, records } = parts;
    this.#parts = parts;
    this.#controller = new Controller(equipment, calendar);
    this.#loads = (equipment.deferrable ?? []).map((load) => new Deferrable(load, calendar));
    const { levelWh, loads } = this.#controller.emptyState;
    const { lastDay } = records.days;
    const stored = lastDay === undefined ? undefined : records.days.read(lastDay);
    this.#startLevelWh = levelWh;
    this.#carried =
      stored?.loads.length === loads.length ? stored : { until: 0, loads, twin: null };
  }

  turn(isOn: boolean): void {
    this.tick();
    this.#store(() => (this.#parts.records.isOn = isOn));
    this.#isPlanTold = false;
    this.tick();
  }

  /** Takes in what has happened, and sets the home's power anew. Call it every few seconds. */
  tick(): void {
    const { plant, records } = this.#parts;
    const now = plant.now();
    if (now === undefined) return;
    const tally = this.#tallyUntil(now);
    const sample = plant.read();
    this.#measure(sample, tally, now);
    const isFresh = this.#heard && Math.abs(now - this.#heard.at) <= PRICE_SECONDS;
    const result = isFresh ? this.#heard!.result : undefined;
    const action =
      result && this.#homeW !== null
        ? this.#controller.follow({ ...result, ...tally.moment }, this.#measurement)
        : this.#controller.withoutPrice(tally.moment, this.#measurement);
    const setpoints = {
      batteryW: this.#batteryWatts(action, sample),
      loadsW: sample.loadsW.map((watts, load) =>
        watts === null ? null : this.#loadWatts(load, action, tally, now),
      ),
    };
    const [mode, { isOn }] = [this.#modeWith(result), records];
    this.#last = { at: now, mode, isOn, setpoints, result, sample, plan: this.#plan };
    plant.act(this.#last);
  }

  /** Ticks only if a slot has ended since the last tick. */
  closeSlot(): void {
    if ((this.#parts.plant.now() ?? 0) >= (this.#tally?.end ?? 0)) this.tick();
  }

  plan(outlook: Outlook): Plan {
    const { calendar, records } = this.#parts;
    this.#catchUp(outlook);
    const span = calendar.span(outlook.day);
    const plan = this.#controller.plan(outlook, this.#measurement);
    this.#plan = { ...plan, start: slotStart(span, outlook.slot) };
    this.#isPlanTold = true;
    this.#amend(span.day, (record) => {
      record.nextPlanWh = records.isOn ? nextDayOf(plan, span, outlook.slot) : undefined;
    });
    return records.isOn ? plan : NO_PLAN;
  }

  answer(question: Question): Answer {
    const { mode, sample } = this.#catchUp(question);
    const measured = this.#measurement;
    const answer =
      mode === "steering" || mode === "fallback"
        ? this.#controller.answer(question, measured)
        : fixedAnswer(question, measured.homeWh, this.#drawsOf(sample));
    return { ...answer, hasOutlook: answer.hasOutlook && this.#isPlanTold };
  }

  follow(result: StepResult): Status {
    const { equipment, sharesCharge } = this.#parts;
    this.#heard = { result, at: this.#catchUp(result).at };
    this.tick();
    const { mode, setpoints, sample } = this.#last!;
    const { batteryWh, loadsWh } = this.#drawsOf(mode === "steering" ? setpoints : sample);
    const { battery } = equipment;
    const isShown = battery && sharesCharge && sample.levelWh !== null;
    return {
      mode,
      batteryWh: battery ? batteryWh : null,
      loadsWh,
      chargePercent: isShown ? percentOf(sample.levelWh!, battery.capacityKwh) : null,
    };
  }

  get #measurement(): Measurement {
    const homeWh = this.#homeW === null ? null : this.#overSlot(this.#homeW);
    return { homeWh, levelWh: this.#startLevelWh, loads: this.#carried.loads };
  }

  /** Brings the device up to date for a call. The questions of one step get the same measurements. */
  #catchUp({ day, slot }: Moment): Situation & { at: Instant } {
    const { calendar, plant } = this.#parts;
    const now = plant.now() ?? NaN;
    const span = calendar.span(day);
    const isNow =
      slot < span.slots &&
      now >= slotStart(span, slot) - SKEW_SECONDS &&
      now < slotStart(span, slot + 1) + SKEW_SECONDS;
    if (!isNow) throw new Refusal("by its own clock, that is not the present slot");
    this.closeSlot();
    return this.#last!;
  }

  #tallyUntil(now: Instant): SlotTally {
    const open = (time: Instant): SlotTally =>
      new SlotTally(this.#parts.calendar, time, this.#loads.length);
    if (!this.#last || !this.#tally || now < this.#tally.start) return (this.#tally = open(now));
    const { sample, result, isOn, at } = this.#last;
    for (;;) {
      const tally: SlotTally = this.#tally;
      tally.add(sample, result?.priceMicros ?? null, isOn, at, now);
      if (now < tally.end) return tally;
      this.#record(tally);
      this.#tally = open(Math.min(sample.until, now) > tally.end ? tally.end : now);
    }
  }

  /** A slot has a difference only if it was measured, with control on. After any other, the twin starts again. */
  #record({ moment, span, start, end, outcome, wasOn }: SlotTally): void {
    const { until, loads, twin } = this.#carried;
    // The clock was set back.
    if (start < until) return;
    const real: State = { levelWh: this.#startLevelWh, loads };
    const counts = wasOn && outcome.homeWh !== null;
    const recorder = new Recorder(this.#controller, (start === until && twin) || real);
    recorder.add(span, moment.slot, counts ? outcome : { ...outcome, homeWh: null });
    const after = this.#controller.after(moment, real, outcome.action);
    this.#startLevelWh = after.levelWh;
    this.#carried = { until: end, loads: after.loads, twin: counts ? recorder.twin : null };
    this.#amend(span.day, (record) => copySlot(recorder.dayOf(span), record, moment.slot));
  }

  #amend(day: number, change: (record: StoredDay["record"]) => void): void {
    const { calendar, records } = this.#parts;
    const span = calendar.span(day);
    this.#store(() => {
      const stored = records.days.read(day)?.record;
      const record = stored?.batteryWh.length === span.slots ? stored : emptyRecord(span);
      change(record);
      records.days.write(day, { ...this.#carried, record });
    });
  }

  /** A failing disk must not stop the steering. */
  #store(write: () => unknown): void {
    try {
      write();
    } catch (error) {
      this.#parts.report(`Control cannot keep its records: ${messageOf(error)}`);
    }
  }

  #measure(sample: Sample, tally: SlotTally, now: Instant): void {
    const { calendar, equipment } = this.#parts;
    if (this.#last && now > this.#last.at) {
      const weight = Math.exp((this.#last.at - now) / SMOOTHING_SECONDS);
      this.#earlier = { homeW: this.#homeW, weight };
    }
    const [watts, { homeW, weight }] = [homeWattsOf(sample), this.#earlier];
    this.#homeW = watts === null ? null : watts + weight * ((homeW ?? watts) - watts);
    if (equipment.battery && sample.levelWh !== null) {
      const limits = limitsOf(equipment.battery, calendar);
      this.#startLevelWh = sample.levelWh - storedBy(limits, tally.batteryWh);
    }
  }

  #modeWith(result: StepResult | undefined): Mode {
    const { equipment, records } = this.#parts;
    if (!equipment.battery && this.#loads.length === 0) return "measuring";
    if (!records.isOn) return "advising";
    if (this.#homeW === null) return "released";
    return result ? "steering" : "fallback";
  }

  #batteryWatts({ batteryWh }: Action, { levelWh }: Sample): number | null {
    const { battery } = this.#parts.equipment;
    if (!battery || this.#homeW === null || levelWh === null) return null;
    const isAtLimit =
      batteryWh > 0
        ? levelWh >= battery.capacityKwh * 1000
        : levelWh <= (battery.reserveKwh ?? 0) * 1000;
    return isAtLimit ? 0 : this.#wattsOf(batteryWh);
  }

  /** A load draws more if it is behind on the energy that its deadline requires in this slot. */
  #loadWatts(load: number, { loadsWh }: Action, tally: SlotTally, now: Instant): number {
    const fullW = this.#parts.equipment.deferrable![load]!.powerKw * 1000;
    const takenWh = tally.loadsWh[load]!;
    const leastWh = this.#loads[load]!.least(tally.moment, this.#carried.loads[load]);
    if (this.#parts.isSwitched[load]) return takenWh < loadsWh[load]! ? fullW : 0;
    const neededW = ((leastWh - takenWh) * SECONDS_PER_HOUR) / (tally.end - now);
    return clamp(neededW, this.#wattsOf(loadsWh[load]!), fullW);
  }

  #drawsOf({ batteryW, loadsW }: Setpoints): { batteryWh: Wh; loadsWh: Wh } {
    const loadsWh = this.#overSlot(sum(loadsW.map((watts) => watts ?? 0)));
    return { batteryWh: this.#overSlot(batteryW ?? 0), loadsWh };
  }

  #overSlot(watts: number): Wh {
    return Math.round((watts * this.#parts.calendar.slotMinutes) / 60) + 0;
  }

  #wattsOf(slotWh: Wh): number {
    return (slotWh * 60) / this.#parts.calendar.slotMinutes;
  }
}

export function percentOf(levelWh: number, capacityKwh: number): number {
  return capacityKwh > 0 ? clamp(Math.round(levelWh / (capacityKwh * 10)), 0, 100) : 0;
}
