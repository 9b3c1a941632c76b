// A report's times are the starts of its intervals on the local clock.
import { SECONDS_PER_DAY, SECONDS_PER_HOUR } from "../../core/calendar.ts";
import type { Instant } from "../../core/calendar.ts";
import type { Row } from "../files/csv.ts";
import { quote } from "../report.ts";
import type { Report } from "../report.ts";
import { numericStamp, parseStamp } from "../table/stamp.ts";
import { commonest } from "../table/steps.ts";
import type { Zone } from "../zone.ts";

const QUARTER_HOUR = 900;

/** None in the hour that the clocks skip, and two in the one they repeat. Undefined if it is no time. */
export function instantsOf(text: string, zone: Zone): Instant[] | undefined {
  const stamp = parseStamp(text) ?? parseStamp(numericStamp(text) ?? "");
  if (!stamp?.date || Number.isNaN(stamp.date.dmy)) return undefined;
  // The portal writes 04.08.2025. With slashes, a spreadsheet may have put the month first.
  if (!Number.isNaN(stamp.date.mdy) && stamp.date.mdy !== stamp.date.dmy) return undefined;
  const written = stamp.date.dmy * SECONDS_PER_DAY + (stamp.seconds ?? 0);
  // A spreadsheet's dates drift by a second when they are filled down.
  const wall = Math.round(written / 60) * 60;
  return stamp.offset === undefined ? zone.instantsOf(wall) : [wall - stamp.offset];
}

/** The start of each row. */
export class RowTimes {
  /** In the order of the rows. */
  readonly lines = new Map<Instant, number>();
  readonly #zone: Zone;
  readonly #report: Report;

  constructor(zone: Zone, report: Report) {
    this.#zone = zone;
    this.#report = report;
  }

  /**
   * Of the two rows with one time in autumn, the first is summer time. Gives false for a row that
   * has no place in time and no energy, as in the hour that spring skips.
   */
  add({ cells, line }: Row, hasEnergy: () => boolean): boolean {
    const time = cells[0] ?? "";
    const instants = instantsOf(time, this.#zone);
    const start = instants?.find((instant) => !this.lines.has(instant));
    if (start !== undefined) this.lines.set(start, line);
    else if (hasEnergy()) throw this.#report.error(this.#whyNot(time, instants), line);
    return start !== undefined;
  }

  /** The rows' first start, last end and usual spacing, which every row must keep to. */
  span(): { start: Instant; end: Instant; intervalSeconds: number } {
    const starts = [...this.lines.keys()].sort((a, b) => a - b);
    const spacings = starts.slice(1).map((start, at) => start - starts[at]!);
    const intervalSeconds = commonest(spacings) ?? QUARTER_HOUR;
    if (SECONDS_PER_HOUR % intervalSeconds !== 0) {
      const cause = `the rows are ${intervalSeconds / 60} minutes apart. Download the quarter-hour values`;
      throw this.#report.error(cause, this.lines.get(starts[1]!));
    }
    const stray = starts.find((start) => start % intervalSeconds !== 0);
    if (stray !== undefined) {
      const cause = `this time does not start an interval of ${intervalSeconds / 60} minutes`;
      throw this.#report.error(cause, this.lines.get(stray));
    }
    return { start: starts[0]!, end: starts.at(-1)! + intervalSeconds, intervalSeconds };
  }

  #whyNot(time: string, instants: Instant[] | undefined): string {
    if (!instants) return `cannot read ${quote(time)} as a time such as 31.03.2026 23:45`;
    if (instants.length === 0) return `${quote(time)} does not exist in ${this.#zone.name}`;
    const earlier = this.lines.get(instants.at(-1)!);
    return `line ${earlier} has the time ${quote(time)} too, and the clocks of ${this.#zone.name} do not repeat it`;
  }
}
