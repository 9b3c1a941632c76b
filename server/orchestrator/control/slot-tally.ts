import { SECONDS_PER_HOUR, slotStart } from "../../core/calendar.ts";
import type { Calendar, DaySpan, Instant } from "../../core/calendar.ts";
import { sum } from "../../core/units.ts";
import type { PriceMicros } from "../../core/units.ts";
import type { Moment } from "../../mechanisms/control/messages.ts";
import type { Outcome } from "../../mechanisms/control/recorder.ts";

/** A slot counts as measured if at least this much of it was. */
const LEAST_MEASURED = 0.9;

/** What a home's sensors show, in watts drawn. Null is stale or absurd. */
export interface Sample {
  gridW: number | null;
  /** Zero without a battery, as is the level. */
  batteryW: number | null;
  levelWh: number | null;
  loadsW: (number | null)[];
  /** When the first of these goes stale. */
  until: Instant;
}

/** The home without battery and loads. Null unless every sensor is sound. */
export function homeWattsOf({ gridW, batteryW, levelWh, loadsW }: Sample): number | null {
  if (gridW === null || batteryW === null || levelWh === null || loadsW.includes(null)) return null;
  return gridW - batteryW - sum(loadsW as number[]);
}

export function momentOf(calendar: Calendar, time: Instant): Moment {
  const { day, start, slotMinutes } = calendar.span(calendar.dayOf(time));
  return { day, slot: Math.floor((time - start) / (slotMinutes * 60)) };
}

/** Adds up what really happens in one slot. Each sample holds until the next, or until it is stale. */
export class SlotTally {
  readonly moment: Moment;
  readonly span: DaySpan;
  readonly start: Instant;
  readonly end: Instant;
  batteryWh = 0;
  readonly loadsWh: number[];
  /** Whether control was on for any of it. */
  wasOn = false;
  #homeWh = 0;
  #measuredSeconds = 0;
  #priceSeconds = 0;
  #pricedSeconds = 0;

  constructor(calendar: Calendar, time: Instant, loads: number) {
    this.moment = momentOf(calendar, time);
    this.span = calendar.span(this.moment.day);
    this.start = slotStart(this.span, this.moment.slot);
    this.end = slotStart(this.span, this.moment.slot + 1);
    this.loadsWh = new Array<number>(loads).fill(0);
  }

  add(
    sample: Sample,
    priceMicros: PriceMicros | null,
    isOn: boolean,
    from: Instant,
    to: Instant,
  ): void {
    const seconds = Math.min(to, this.end, sample.until) - Math.max(from, this.start);
    if (seconds <= 0) return;
    const hours = seconds / SECONDS_PER_HOUR;
    this.wasOn ||= isOn;
    this.batteryWh += (sample.batteryW ?? 0) * hours;
    sample.loadsW.forEach((watts, load) => (this.loadsWh[load]! += (watts ?? 0) * hours));
    const homeW = homeWattsOf(sample);
    if (homeW !== null) {
      this.#homeWh += homeW * hours;
      this.#measuredSeconds += seconds;
    }
    if (priceMicros !== null) {
      this.#priceSeconds += priceMicros * seconds;
      this.#pricedSeconds += seconds;
    }
  }

  /** The price is the mean over the time for which one was known. */
  get outcome(): Outcome {
    const whole = (wh: number): number => Math.round(wh) + 0;
    const isMeasured = this.#measuredSeconds >= LEAST_MEASURED * (this.end - this.start);
    return {
      homeWh: isMeasured ? whole(this.#homeWh) : null,
      action: { batteryWh: whole(this.batteryWh), loadsWh: this.loadsWh.map(whole) },
      priceMicros: this.#pricedSeconds > 0 ? whole(this.#priceSeconds / this.#pricedSeconds) : null,
    };
  }
}
