// A deferrable load needs some energy within a window that opens each day. At a price, it takes
//
//   what it is owed − what later slots of the window are expected to offer for less,
//
// and never less than what would no longer fit before its deadline.
import type { Calendar, Day } from "../../core/calendar.ts";
import type { DeferrableLoad } from "../../core/control.ts";
import { kwhToWh, sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import { clamp } from "../clamp.ts";
import type { Moment, Outlook, SlotOutlook } from "./messages.ts";

/** What a load has taken in the window that opened on a day. */
export interface Progress {
  opened: Day;
  takenWh: Wh;
}

type Taken = Progress | null | undefined;

/** Where a slot lies in a window. */
interface Place {
  opened: Day;
  /** How many slots ahead each later slot of that window is. */
  later: number[];
}

/** Energy that a later slot is expected to offer at a price. */
interface Offer {
  wh: number;
  priceMicros: number;
}

/** How many days before a slot its window opened. Only slots that lie wholly in a window count. */
function daysOpen(load: DeferrableLoad, minute: number, slotMinutes: number): number | undefined {
  const [hasOpened, isInTime] = [minute >= load.fromMinute, minute + slotMinutes <= load.toMinute];
  if (load.fromMinute < load.toMinute) return hasOpened && isInTime ? 0 : undefined;
  if (hasOpened) return 0;
  return isInTime ? 1 : undefined;
}

const slotWhOf = ({ powerKw }: DeferrableLoad, slotMinutes: number): Wh =>
  Math.floor((kwhToWh(powerKw) * slotMinutes) / 60);

/** The most that a load can take in its window, on a day without a clock change. */
export function windowWh(load: DeferrableLoad, slotMinutes: number): Wh {
  const starts = Array.from({ length: (24 * 60) / slotMinutes }, (_, slot) => slot * slotMinutes);
  const open = starts.filter((minute) => daysOpen(load, minute, slotMinutes) !== undefined);
  return open.length * slotWhOf(load, slotMinutes);
}

export class Deferrable {
  readonly energyWh: Wh;
  readonly #slotWh: Wh;
  readonly #load: DeferrableLoad;
  readonly #calendar: Calendar;
  readonly #places = new Map<Day, (Place | undefined)[]>();
  #offers: Offer[][] = [];

  constructor(load: DeferrableLoad, calendar: Calendar) {
    this.energyWh = kwhToWh(load.energyKwh);
    this.#slotWh = slotWhOf(load, calendar.slotMinutes);
    this.#load = load;
    this.#calendar = calendar;
  }

  /** @param share This load's part of the community's surplus, and of its room below the limit. */
  expect({ slots, limitWh }: Outlook, share: number): void {
    const below = ({ casesWh }: SlotOutlook, importWh: number): number =>
      sum(casesWh.map((wh) => clamp(share * (importWh - wh), 0, this.#slotWh))) / casesWh.length;
    this.#offers = slots.map((slot) => {
      const surplusWh = below(slot, 0);
      const allowedWh = limitWh === null ? this.#slotWh : below(slot, limitWh);
      return [
        { wh: surplusWh, priceMicros: slot.exportMicros },
        { wh: allowedWh - surplusWh, priceMicros: slot.importMicros },
      ];
    });
  }

  /** The load's draw without control: full power from the start of its window until it is done. */
  atOnce(moment: Moment, progress: Taken): Wh {
    return Math.min(this.#owed(moment, progress), this.#slotWh);
  }

  /** The least that still meets the deadline. */
  least(moment: Moment, progress: Taken): Wh {
    const laterWh = (this.#placeOf(moment)?.later.length ?? 0) * this.#slotWh;
    return clamp(this.#owed(moment, progress) - laterWh, 0, this.#slotWh);
  }

  /** @param at The moment's place in the outlook. */
  drawAt(moment: Moment, progress: Taken, at: number, priceMicros: number): Wh {
    let wh = this.#owed(moment, progress);
    if (wh === 0) return 0;
    for (const ahead of this.#placeOf(moment)!.later) {
      for (const offer of this.#offers[at + ahead] ?? []) {
        if (offer.priceMicros < priceMicros) wh -= offer.wh;
      }
    }
    return clamp(Math.round(wh), this.least(moment, progress), this.#slotWh);
  }

  after(moment: Moment, progress: Taken, wh: Wh): Progress | null {
    const opened = this.#placeOf(moment)?.opened;
    if (opened === undefined) return progress ?? null;
    return { opened, takenWh: wh + (progress?.opened === opened ? progress.takenWh : 0) };
  }

  #owed(moment: Moment, progress: Taken): Wh {
    const place = this.#placeOf(moment);
    if (!place) return 0;
    return Math.max(0, this.energyWh - (progress?.opened === place.opened ? progress.takenWh : 0));
  }

  #placeOf({ day, slot }: Moment): Place | undefined {
    if (!this.#places.has(day)) {
      for (const known of this.#places.keys()) {
        if (Math.abs(known - day) > 1) this.#places.delete(known);
      }
      this.#places.set(day, this.#placesOn(day));
    }
    return this.#places.get(day)![slot];
  }

  #placesOn(day: Day): (Place | undefined)[] {
    const windowsOn = (each: Day): (Day | undefined)[] =>
      this.#calendar.clockMinutes(each).map((minute) => {
        const days = daysOpen(this.#load, minute, this.#calendar.slotMinutes);
        return days === undefined ? undefined : each - days;
      });
    const today = windowsOn(day);
    const windows = [...today, ...windowsOn(day + 1)];
    return today.map((opened, slot) => {
      if (opened === undefined) return undefined;
      const later = windows.flatMap((each, at) => (at > slot && each === opened ? at - slot : []));
      return { opened, later };
    });
  }
}
