import { SECONDS_PER_DAY } from "../core/calendar.ts";
import type { Instant } from "../core/calendar.ts";

/** What a clock on the wall shows, as seconds since 1970-01-01T00:00 on that clock. */
export type WallTime = number;

/** A time zone that is quick enough to ask for every row of a file. */
export class Zone {
  static readonly #known = new Map<string, Zone>();
  readonly name: string;
  readonly #format: Intl.DateTimeFormat;
  readonly #offsets = new Map<number, number>();

  static named(name: string): Zone {
    if (!Zone.#known.has(name)) Zone.#known.set(name, new Zone(name));
    return Zone.#known.get(name)!;
  }

  private constructor(name: string) {
    this.name = name;
    this.#format = new Intl.DateTimeFormat("en", { timeZone: name, timeZoneName: "longOffset" });
  }

  /** Seconds ahead of UTC. */
  offsetAt(instant: Instant): number {
    const midnight = Math.floor(instant / SECONDS_PER_DAY) * SECONDS_PER_DAY;
    const offset = this.#lookUp(midnight);
    return offset === this.#lookUp(midnight + SECONDS_PER_DAY) ? offset : this.#lookUp(instant);
  }

  /** The offset without summer time, in the year about an instant. */
  standardOffsetAt(instant: Instant): number {
    return Math.min(
      ...[-120, 0, 120].map((days) => this.offsetAt(instant + days * SECONDS_PER_DAY)),
    );
  }

  /** How far the clocks move within a day either side: forward in spring, back in autumn. */
  changeNear(wall: WallTime): number {
    return this.offsetAt(wall + SECONDS_PER_DAY) - this.offsetAt(wall - SECONDS_PER_DAY);
  }

  /** When the clock shows `wall`: never in the skipped hour, and twice in the repeated one. */
  instantsOf(wall: WallTime): Instant[] {
    const offsets = [this.offsetAt(wall - SECONDS_PER_DAY), this.offsetAt(wall + SECONDS_PER_DAY)];
    return [...new Set(offsets)]
      .filter((offset) => this.offsetAt(wall - offset) === offset)
      .map((offset) => wall - offset);
  }

  /** The first such instant. A skipped time is read as if the clocks had not changed yet. */
  instantOf(wall: WallTime): Instant {
    const unchanged = wall - this.offsetAt(wall - SECONDS_PER_DAY);
    return this.changeNear(wall) === 0 ? unchanged : (this.instantsOf(wall)[0] ?? unchanged);
  }

  /** Clocks change on the quarter-hour, so one answer serves for fifteen minutes. */
  #lookUp(instant: Instant): number {
    const quarter = Math.floor(instant / 900);
    let offset = this.#offsets.get(quarter);
    if (offset === undefined) {
      const match = /GMT([+-])(\d\d):(\d\d)/.exec(this.#format.format(quarter * 900_000));
      offset = match ? Number(`${match[1]}60`) * (Number(match[2]) * 60 + Number(match[3])) : 0;
      this.#offsets.set(quarter, offset);
    }
    return offset;
  }
}

/** The name of the zone that is so many seconds ahead of UTC all year. */
export function fixedZone(offset: number): string {
  if (offset === 0) return "Etc/GMT";
  if (offset % 3600 === 0) return `Etc/GMT${offset > 0 ? "-" : "+"}${Math.abs(offset / 3600)}`;
  return (offset > 0 ? "+" : "-") + formatWall(Math.abs(offset)).slice(11);
}

/** Such as `2025-03-30 02:15`. */
export function formatWall(wall: WallTime): string {
  return new Date(wall * 1000).toISOString().slice(0, 16).replace("T", " ");
}
