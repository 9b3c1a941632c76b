import type { Day } from "../../core/calendar.ts";
import { knownDay } from "./history.ts";
import type { ForecastSource, KnownDay } from "./history.ts";

/** Days are kept this long after they leave the window, for callers that step back and forth. */
const SLACK_DAYS = 8;

type Series = readonly (number | null)[];

/**
 * A member's recent days and whatever was worked out from them. A reading may arrive late or be
 * corrected, so a result is forgotten as soon as a day that it could rest on has changed.
 */
export class Memory {
  readonly #source: ForecastSource;
  readonly #days = new Map<Day, { series: Series[]; known: KnownDay | undefined }>();
  readonly #results = new Map<Day, Map<string, unknown>>();

  constructor(source: ForecastSource) {
    this.#source = source;
  }

  /** Reads these days again. Until the next call, nothing outside them may be relied on. */
  refresh(first: Day, last: Day): void {
    const source = this.#source;
    let firstChanged = Infinity;
    for (let day = last; day >= first; day--) {
      if (source.isFinal && this.#days.has(day)) continue;
      const { temperatureC = [], irradianceWm2 = [] } = source.weatherOn?.(day) ?? {};
      const readings = source.readingsOn(day);
      const series = source.isFinal ? [] : [readings, temperatureC, irradianceWm2];
      if (this.#days.get(day)?.series.every((old, index) => isSame(old, series[index]!))) continue;
      const known = knownDay(source, day, readings);
      this.#days.set(day, { series: series.map((values) => [...values]), known });
      firstChanged = day;
    }
    for (const day of this.#days.keys()) {
      if (day < first - SLACK_DAYS) this.#days.delete(day);
    }
    for (const day of this.#results.keys()) {
      if (day < first - SLACK_DAYS || day >= firstChanged) this.#results.delete(day);
    }
  }

  /** The days with any reading among the `days` that end with `last`, oldest first. */
  known(last: Day, days: number): KnownDay[] {
    const known: KnownDay[] = [];
    for (let day = last - days + 1; day <= last; day++) {
      const entry = this.#days.get(day)?.known;
      if (entry) known.push(entry);
    }
    return known;
  }

  /** The result of `work`, which must use no day after `upTo`. */
  recall<T>(name: string, upTo: Day, work: () => T): T {
    if (!this.#results.has(upTo)) this.#results.set(upTo, new Map());
    const results = this.#results.get(upTo)!;
    if (!results.has(name)) results.set(name, work());
    return results.get(name) as T;
  }
}

function isSame(a: Series, b: Series): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}
