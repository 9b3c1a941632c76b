// Turns the numbers of a meter table into Wh per interval, from energy, power or a register.
import { SECONDS_PER_HOUR } from "../../core/calendar.ts";
import { choose } from "../advice.ts";
import { toEnergySeries } from "../intervals.ts";
import { differences } from "../register.ts";
import { counted, quote } from "../report.ts";
import type { Series } from "../series.ts";
import type { MeterSettings, Unit } from "../settings.ts";
import { isPower, SCALES } from "../settings.ts";
import { compareWithRegister } from "./beside-register.ts";
import type { Agreement } from "./beside-register.ts";
import type { TimedTable } from "./clock.ts";
import { placeRows } from "./instants.ts";
import { numberParser, unreadableNumber } from "./numbers.ts";
import type { NumberParser } from "./numbers.ts";
import { qualityReader } from "./quality.ts";
import type { Quality } from "./quality.ts";
import { settleSkippedHour } from "./skipped-hour.ts";
import { intervalsOn, timelineOf } from "./timeline.ts";
import type { Timeline } from "./timeline.ts";
import { measureTrend, registerDoubt, registerTest } from "./trends.ts";
import type { Trend } from "./trends.ts";

/** A column's cells in the rows of one register. */
export interface Source {
  label: string;
  column: number;
  rows: number[];
  unit: Unit | undefined;
  /** Whether its name speaks of energy or of a direction. */
  isEnergy: boolean;
  /** Whether its name speaks of power, whatever the settings say. */
  isNamedPower: boolean;
}

/** How many series of one table are compared with each other. */
const MAX_COMPARED = 20;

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
    if (source.isNamedPower) return source.unit || source.isEnergy ? 4 : 5;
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
      const placed = placeRows(table, clock, source.rows, clock.edge ?? "start", report);
      const settled = settleSkippedHour(this.#timed, placed, valueOf);
      const readings = placed.rows.map((row, at) => ({
        instant: placed.instants[at]! + (clock.edge === "start" ? (clock.lengths?.[row] ?? 0) : 0),
        value: settled(row),
        estimated: isEstimated(row),
        line: table.rows[row]!.line,
      }));
      return differences(readings, report);
    }
    this.#doubtRising(source);
    report.note(`${quote(source.label)} is ${isPower(unit) ? "mean power" : "energy"} in ${unit}.`);
    const agreement = this.#agreementOf(source);
    const timeline = this.#timelineOf(source);
    const zeros = this.#blankZeros(source, agreement);
    const intervals = intervalsOn(
      this.#timed,
      timeline,
      (row) => valueOf(row) ?? (zeros.has(row) ? 0 : null),
    );
    const hours = isPower(unit) ? 1 / SECONDS_PER_HOUR : undefined;
    intervals.forEach((interval, at) => {
      interval.estimated = isEstimated(timeline.rows[at]!);
      if (hours && interval.value) interval.value *= (interval.end - interval.start) * hours;
    });
    return toEnergySeries(intervals, report);
  }

  /**
   * Columns share their rows' times, so a register beside any column shows whether the times are
   * starts or ends.
   */
  #timelineOf({ rows }: Source): Timeline {
    if (!this.#timelines.has(rows)) {
      const agreements = this.#beside(rows).map((source) => this.#agreementOf(source));
      const measured = agreements.find((found) => found && !found.isRunningSum)?.edge;
      this.#timelines.set(rows, timelineOf(this.#timed, rows, measured));
    }
    return this.#timelines.get(rows)!;
  }

  #beside(rows: readonly number[]): Source[] {
    return this.#sources.filter((source) => source.rows === rows).slice(0, MAX_COMPARED);
  }

  #inOrder(rows: number[]): number[] {
    const { walls } = this.#timed.clock;
    return walls[rows[0]!]! > walls[rows.at(-1)!]! ? rows.toReversed() : rows;
  }

  /** How a series agrees with the register beside it, if it has one. */
  #agreementOf(source: Source): Agreement | undefined {
    if (this.#countsUp(source)) return undefined;
    const { table, clock } = this.#timed;
    const whOf = ({ rows, column, unit = "kWh" }: Source): (number | null)[] => {
      const scale = SCALES[unit] * (isPower(unit) ? (clock.step ?? 0) / SECONDS_PER_HOUR : 1);
      return this.#inOrder(rows).map((row) => {
        const value = this.#parse(table.rows[row]!.cells[column] ?? "");
        return value && value * scale;
      });
    };
    return this.#beside(source.rows)
      .filter((other) => this.#countsUp(other) && this.#trendOf(other).rises > 0)
      .map((register) => compareWithRegister(whOf(source), whOf(register)))
      .find(Boolean);
  }

  /**
   * The rows whose blank is a zero: the register stands still, or, where there is none to ask, the
   * row is marked as valid in a column that never writes a zero.
   */
  #blankZeros({ rows, column, label }: Source, agreement: Agreement | undefined): Set<number> {
    const { table, report } = this.#timed;
    const cellOf = (row: number): string => table.rows[row]!.cells[column] ?? "";
    const status = this.#remarks.find((remark) => remark.column > column) ?? this.#remarks.at(-1);
    if (!status && !agreement) return new Set();
    let writesZeros: boolean | undefined;
    const isValid = (row: number): boolean => {
      if (cellOf(row) || status?.judge(table.rows[row]!.cells[status.column] ?? "") !== "valid") {
        return false;
      }
      return !(writesZeros ??= rows.some((other) => this.#parse(cellOf(other)) === 0));
    };
    const zeros = this.#inOrder(rows).filter((row, at) => {
      if (this.#parse(cellOf(row)) !== null || this.#qualityOf(row) === "missing") return false;
      return agreement?.isIdle[at] ?? isValid(row);
    });
    if (zeros.length === 0) return new Set();
    const cause = `${quote(label)} is read as 0 in ${counted(zeros.length, "blank")}`;
    if (agreement) report.note(`${cause}, where its register stands still.`);
    else {
      report.warn(`${cause} that the file marks as valid, first here`, table.rows[zeros[0]!]!.line);
    }
    return new Set(zeros);
  }

  #qualityOf(row: number): Quality {
    for (const { column, judge } of this.#remarks) {
      const quality = judge(this.#timed.table.rows[row]!.cells[column] ?? "");
      if (quality && quality !== "valid") return quality;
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
    const { table } = this.#timed;
    const numbers = this.#inOrder(rows)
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

  #countsUp(source: Source): boolean {
    this.#registerTest ??= registerTest(this.#sources.map((other) => this.#trendOf(other)));
    return this.#registerTest(this.#trendOf(source));
  }

  #isRegister(source: Source): boolean {
    const { values } = this.#settings;
    if (values) return values === "cumulative" && !isPower(source.unit);
    return !this.#isPlain(source) && this.#countsUp(source);
  }

  /** Loggers head their registers `Import kWh`, so here the spelling counts. */
  #isPlain({ column }: Source): boolean {
    return this.#timed.isPlain && /^[a-z]+_kwh$/i.test(this.#timed.table.header[column]!);
  }

  #doubtRising(source: Source): void {
    const { report, table } = this.#timed;
    if (this.#settings.values) return;
    const all = this.#sources.map((other) => this.#trendOf(other));
    const doubt = registerDoubt(this.#trendOf(source), all, this.#isPlain(source));
    const cause = `${quote(source.label)} keeps rising or stands still, as a register does`;
    if (doubt === "likely") throw report.ask(cause, choose("values"), table.headerLine);
    if (doubt) report.doubt(`${cause}, but is read as energy per interval`, choose("values"));
  }

  /** Energy with fractions, of a size that fits a home, is in kWh. Anything else is open. */
  #assumeUnit(source: Source): Unit {
    const { report, table } = this.#timed;
    const numbers = this.#sources
      .filter((other) => other.isEnergy && !other.unit && !other.isNamedPower)
      .filter((other) => this.#isRegister(other) === this.#isRegister(source))
      .slice(0, MAX_COMPARED)
      .flatMap((other) => this.#numbersOf(other));
    const isSmall = this.#isRegister(source) || numbers.every((number) => Math.abs(number) < 50);
    if (source.isEnergy && !source.isNamedPower && isSmall && !numbers.every(Number.isInteger)) {
      report.doubt("the file gives no unit. Its values are read as kWh", choose("unit"));
      return "kWh";
    }
    const cause = `nothing gives the unit of ${quote(source.label)}`;
    throw report.ask(cause, choose("unit"), table.headerLine);
  }
}
