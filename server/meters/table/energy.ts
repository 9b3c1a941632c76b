// Turns the numbers of a meter table into Wh per interval, from energy, power or a register.
import { SECONDS_PER_HOUR } from "../../core/calendar.ts";
import { choose } from "../advice.ts";
import { toSeries } from "../intervals.ts";
import { differences } from "../register.ts";
import { quote } from "../report.ts";
import type { Series } from "../series.ts";
import type { MeterSettings, Unit } from "../settings.ts";
import { isPower, SCALES } from "../settings.ts";
import { placeRows } from "./instants.ts";
import { numberParser, unreadableNumber } from "./numbers.ts";
import type { NumberParser } from "./numbers.ts";
import { checkFillers, intervalsOn, timelineOf } from "./timeline.ts";
import type { TimedTable, Timeline } from "./timeline.ts";
import { measureTrend, registerTest } from "./trends.ts";
import type { Trend } from "./trends.ts";
import { COLUMN, normalise, REMARK } from "./words.ts";

/** A column's cells in the rows of one register. */
export interface Source {
  label: string;
  column: number;
  rows: number[];
  unit: Unit | undefined;
  /** Whether its name speaks of energy or of a direction. */
  isEnergy: boolean;
}

type Quality = "estimated" | "missing" | "nothing used" | undefined;

export class EnergyReader {
  readonly #timed: TimedTable;
  readonly #settings: MeterSettings;
  readonly #sources: readonly Source[];
  readonly #remarks: { column: number; judge: (cell: string) => Quality }[];
  readonly #parse: NumberParser;
  readonly #timelines = new Map<number[], Timeline>();
  readonly #trends = new Map<Source, Trend>();
  #registerTest: ((trend: Trend) => boolean) | undefined;

  /** @param sources The series that may be electric energy. They settle the decimal mark. */
  constructor(
    timed: TimedTable,
    settings: MeterSettings,
    sources: readonly Source[],
    remarks: number[],
  ) {
    const { table, report } = timed;
    this.#timed = timed;
    this.#settings = settings;
    this.#sources = sources;
    this.#remarks = remarks.map((column) => ({
      column,
      judge: qualityReader(table.header[column]!),
    }));
    const columns = sources.length > 0 ? sources.map(({ column }) => column) : table.header.keys();
    this.#parse = numberParser(table, [...new Set(columns)], settings, report);
  }

  /** Energy per interval is best, then a register, then power, then a number with no unit. */
  rankOf(source: Source): number {
    if (isPower(source.unit)) return 4;
    const isRegister = this.#isRegister(source) || this.#trendOf(source).isNamedRegister;
    return (isRegister ? 2 : 0) + (source.unit || source.isEnergy ? 0 : 5);
  }

  /** Whether the file says that some of its blanks are zeros. */
  fillsBlanks({ rows }: Source): boolean {
    return rows.some((row) => this.#qualityOf(row) === "nothing used");
  }

  read(source: Source): Series {
    const { table, clock, report } = this.#timed;
    const unit = source.unit ?? this.#assumeUnit(source);
    const valueOf = (row: number): number | null => {
      const value = this.#valueOf(row, source.column);
      return value && value * SCALES[unit];
    };
    const isEstimated = (row: number): boolean => this.#qualityOf(row) === "estimated";
    if (this.#isRegister(source)) {
      report.note(`${quote(source.label)} is a register in ${unit} that counts up.`);
      const placed = placeRows(table, clock, source.rows, "start", report);
      checkFillers(this.#timed, placed, valueOf);
      const readings = placed.rows.map((row, at) => ({
        instant: placed.instants[at]! + (clock.edge === "start" ? (clock.lengths?.[row] ?? 0) : 0),
        value: valueOf(row),
        estimated: isEstimated(row),
        line: table.rows[row]!.line,
      }));
      return differences(readings, report);
    }
    this.#doubtRising(source);
    report.note(`${quote(source.label)} is ${isPower(unit) ? "mean power" : "energy"} in ${unit}.`);
    const timeline = this.#timelines.get(source.rows) ?? timelineOf(this.#timed, source.rows);
    this.#timelines.set(source.rows, timeline);
    const intervals = intervalsOn(this.#timed, timeline, valueOf);
    const hours = isPower(unit) ? 1 / SECONDS_PER_HOUR : undefined;
    intervals.forEach((interval, at) => {
      interval.estimated = isEstimated(timeline.rows[at]!);
      if (hours && interval.value) interval.value *= (interval.end - interval.start) * hours;
    });
    return toSeries(intervals, report);
  }

  #qualityOf(row: number): Quality {
    for (const { column, judge } of this.#remarks) {
      const quality = judge(this.#timed.table.rows[row]!.cells[column] ?? "");
      if (quality) return quality;
    }
    return undefined;
  }

  #valueOf(row: number, column: number): number | null {
    const { table, report } = this.#timed;
    const { cells } = table.rows[row]!;
    const value = this.#parse(cells[column] ?? "");
    if (Number.isNaN(value)) throw unreadableNumber(table, row, column, report);
    if (value) return value;
    const quality = this.#qualityOf(row);
    if (quality === "missing") return null;
    if (value === 0 || quality === "nothing used") return 0;
    const hasSubstitute = /^ersatzwert/i.test(table.header[column + 1] ?? "");
    const substitute = hasSubstitute ? this.#parse(cells[column + 1] ?? "") : null;
    return Number.isNaN(substitute) ? null : substitute;
  }

  #numbersOf({ rows, column }: Source): number[] {
    const { table, clock } = this.#timed;
    const inOrder = clock.walls[rows[0]!]! > clock.walls[rows.at(-1)!]! ? rows.toReversed() : rows;
    const numbers = inOrder
      .slice(0, 5000)
      .map((row) => this.#parse(table.rows[row]!.cells[column] ?? "") ?? NaN);
    return numbers.filter(Number.isFinite);
  }

  #trendOf(source: Source): Trend {
    if (!this.#trends.has(source)) {
      const { label, unit } = source;
      this.#trends.set(
        source,
        measureTrend(label, this.#numbersOf(source), unit, this.#timed.clock.step),
      );
    }
    return this.#trends.get(source)!;
  }

  #isRegister(source: Source): boolean {
    const { values } = this.#settings;
    if (values ?? this.#timed.isPlain) return values === "cumulative" && !isPower(source.unit);
    this.#registerTest ??= registerTest(this.#sources.map((other) => this.#trendOf(other)));
    return this.#registerTest(this.#trendOf(source));
  }

  #doubtRising(source: Source): void {
    const { report, table, isPlain } = this.#timed;
    if (this.#settings.values) return;
    const { rises, falls, isHuge } = this.#trendOf(source);
    if (rises < 24 || rises < 30 * falls || (isPlain && !isHuge)) return;
    const cause = `${quote(source.label)} keeps rising, as a register that counts up does`;
    if (falls === 0) throw report.ask(cause, choose("values"), table.headerLine);
    report.doubt(`${cause}, but is read as energy per interval`, choose("values"));
  }

  /** Energy with fractions, of a size that fits a home, is in kWh. Anything else is open. */
  #assumeUnit(source: Source): Unit {
    const { report, table } = this.#timed;
    const numbers = this.#sources
      .filter((other) => other.isEnergy && !other.unit)
      .filter((other) => this.#isRegister(other) === this.#isRegister(source))
      .slice(0, 20)
      .flatMap((other) => this.#numbersOf(other));
    const isSmall = this.#isRegister(source) || numbers.every((number) => Math.abs(number) < 50);
    const isPowerNamed = /power|leistung|puissance|poten|vermogen/i.test(source.label);
    if (source.isEnergy && !isPowerNamed && isSmall && !numbers.every(Number.isInteger)) {
      report.doubt("the file gives no unit. Its values are read as kWh", choose("unit"));
      return "kWh";
    }
    const cause = `nothing gives the unit of ${quote(source.label)}`;
    throw report.ask(cause, choose("unit"), table.headerLine);
  }
}

/** Reads what a column of remarks says of each reading. */
function qualityReader(header: string): (cell: string) => Quality {
  const name = normalise(header);
  const known = new Map<string, Quality>([["", undefined]]);
  const judge = (remark: string): Quality => {
    if (COLUMN.estimate.test(name)) {
      const isSubstitute = name.startsWith("ersatz") && /^\d/.test(remark);
      return REMARK.yes.test(remark) || REMARK.estimated.test(remark) || isSubstitute
        ? "estimated"
        : undefined;
    }
    if (REMARK.nothingUsed.test(remark)) return "nothing used";
    if (REMARK.estimated.test(remark)) return "estimated";
    if (!COLUMN.quality.test(name)) return undefined;
    if (REMARK.estimatedCode.test(remark)) return "estimated";
    return REMARK.missing.test(remark) ? "missing" : undefined;
  };
  return (cell) => {
    if (!known.has(cell)) known.set(cell, judge(normalise(cell)));
    return known.get(cell);
  };
}
