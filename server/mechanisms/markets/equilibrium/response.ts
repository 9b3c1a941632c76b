/**
 * A member's best answer to a quote: the schedule that maximises
 *
 *   Σ beta·load − zeta·load² − price·net − stiffness·(net − anchor)² / 2.
 *
 * At the optimum a kWh in the home is worth value = price + stiffness·(net − anchor). The load
 * meets beta − 2·zeta·load = value within its bounds, which is a closed form. The deferrable load
 * runs where the value is below a threshold, which is searched for. The battery is in storage.ts.
 */
import { sum } from "../../../core/units.ts";
import { findCrossing } from "./crossing.ts";
import { clamp } from "../../clamp.ts";
import type { Deferrable, Prosumer, Quote } from "./game.ts";
import { scheduleStorage } from "./storage.ts";
import type { Home } from "./storage.ts";

export interface Schedule {
  net: Float64Array;
  load: Float64Array;
  deferred: Float64Array;
  /** The battery's charge less its discharge. */
  draw: Float64Array;
}

const PARTS = ["net", "load", "deferred", "draw"] as const;

/** Answers quotes for one member. Each answer overwrites the last. */
export class Responder implements Home {
  readonly schedule: Schedule;
  readonly #member: Prosumer;
  readonly #beta: Float64Array;
  readonly #zeta: Float64Array;
  readonly #minLoad: Float64Array;
  readonly #maxLoad: Float64Array;
  readonly #generation: Float64Array;
  readonly #maxDeferred: Float64Array;
  readonly #deferrableRoom: number;
  readonly #stiffness: Float64Array;
  /** The value of a kWh if the member used nothing and the battery stood still. */
  readonly #idleValue: Float64Array;
  readonly #values: Float64Array;
  #threshold = 0;
  #thresholdStep = 0.01;

  constructor(member: Prosumer) {
    const series = (): Float64Array => new Float64Array(member.beta.length);
    this.schedule = { net: series(), load: series(), deferred: series(), draw: series() };
    this.#member = member;
    this.#beta = new Float64Array(member.beta);
    this.#zeta = new Float64Array(member.zeta);
    this.#minLoad = new Float64Array(member.minLoad);
    this.#maxLoad = new Float64Array(member.maxLoad);
    this.#generation = new Float64Array(member.generation);
    this.#maxDeferred = new Float64Array(member.deferrable?.maxPerSlot ?? series());
    this.#deferrableRoom = sum(this.#maxDeferred);
    this.#stiffness = series();
    this.#idleValue = series();
    this.#values = series();
  }

  respond({ price, anchor, stiffness }: Quote): Schedule {
    const { deferrable } = this.#member;
    const generation = this.#generation;
    for (let slot = 0; slot < generation.length; slot++) {
      this.#stiffness[slot] = stiffness[slot]!;
      this.#idleValue[slot] = price[slot]! - stiffness[slot]! * (generation[slot]! + anchor[slot]!);
    }
    if (deferrable) this.#planDeferrable(deferrable);
    else this.#plan(0);
    return this.schedule;
  }

  /** Also sets the slot's load and deferred energy to those that go with the draw. */
  writeValue(slot: number, draws: Float64Array, values: Float64Array, at: number): void {
    const stiffness = this.#stiffness[slot]!;
    let value = this.#idleValue[slot]! + stiffness * draws[at]!;
    let deferred = 0;
    if (this.#maxDeferred[slot]! > 0) {
      const room = (this.#threshold - value) / stiffness - this.#loadAt(slot, this.#threshold);
      deferred = clamp(room, 0, this.#maxDeferred[slot]!);
      value += stiffness * deferred;
    }
    const wanted = (this.#beta[slot]! - value) / (2 * this.#zeta[slot]! + stiffness);
    const load = clamp(wanted, this.#minLoad[slot]!, this.#maxLoad[slot]!);
    this.schedule.deferred[slot] = deferred;
    this.schedule.load[slot] = load;
    values[at] = value + stiffness * load;
  }

  corners(slot: number, draws: Float64Array): number {
    const minLoad = this.#minLoad[slot]!;
    const maxLoad = this.#maxLoad[slot]!;
    const maxDeferred = this.#maxDeferred[slot]!;
    const threshold = this.#threshold;
    let count = 0;
    draws[count++] = this.#drawAt(slot, 0, this.#loadAt(slot, 0), threshold > 0 ? maxDeferred : 0);
    if (minLoad < maxLoad) {
      const sated = this.#beta[slot]! - 2 * this.#zeta[slot]! * maxLoad;
      const starved = this.#beta[slot]! - 2 * this.#zeta[slot]! * minLoad;
      draws[count++] = this.#drawAt(slot, sated, maxLoad, sated <= threshold ? maxDeferred : 0);
      draws[count++] = this.#drawAt(slot, starved, minLoad, starved < threshold ? maxDeferred : 0);
    }
    if (maxDeferred > 0) {
      const load = this.#loadAt(slot, threshold);
      draws[count++] = this.#drawAt(slot, threshold, load, maxDeferred);
      draws[count++] = this.#drawAt(slot, threshold, load, 0);
    }
    return count;
  }

  #loadAt(slot: number, value: number): number {
    const margin = this.#beta[slot]! - value;
    const wanted = margin > 0 ? margin / (2 * this.#zeta[slot]!) : 0;
    return clamp(wanted, this.#minLoad[slot]!, this.#maxLoad[slot]!);
  }

  #drawAt(slot: number, value: number, load: number, deferred: number): number {
    return (value - this.#idleValue[slot]!) / this.#stiffness[slot]! - load - deferred;
  }

  /** Fills the schedule for a threshold, and gives the energy deferred. */
  #plan(threshold: number): number {
    const { battery } = this.#member;
    const { net, load, deferred, draw } = this.schedule;
    this.#threshold = threshold;
    if (battery && battery.capacity > 0 && battery.maxPerSlot > 0) {
      scheduleStorage(battery, this, draw);
    }
    let total = 0;
    for (let slot = 0; slot < net.length; slot++) {
      this.writeValue(slot, draw, this.#values, slot);
      net[slot] = load[slot]! + deferred[slot]! + draw[slot]! - this.#generation[slot]!;
      total += deferred[slot]!;
    }
    return total;
  }

  #planDeferrable(deferrable: Deferrable): void {
    const room = this.#deferrableRoom;
    const energy = Math.min(deferrable.energy, room);
    const guess = this.#threshold;
    const { at, across } = findCrossing((threshold) => this.#plan(threshold) - energy, {
      guess,
      step: this.#thresholdStep,
      tolerance: 1e-13 * room,
    });
    this.#thresholdStep = clamp(Math.abs(at - guess), 1e-7, 0.01);
    if (!across) return;

    // The schedules on both sides of a jump are optimal, so the mix that meets the need is too.
    const near = PARTS.map((part) => this.schedule[part].slice());
    this.#plan(across.at);
    for (const [index, part] of PARTS.entries()) {
      const far = this.schedule[part];
      far.set(near[index]!.map((kwh, slot) => kwh + across.weight * (far[slot]! - kwh)));
    }
  }
}
