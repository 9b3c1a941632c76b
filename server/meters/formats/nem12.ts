// AEMO's Meter Data File Format for interval data, NEM12.
import { parseDay, SECONDS_PER_DAY, SECONDS_PER_HOUR } from "../../core/calendar.ts";
import { CHOICES } from "../../core/meter-choices.ts";
import { choose } from "../advice.ts";
import type { Channel, Flow } from "../channel.ts";
import type { Grid, Row } from "../files/csv.ts";
import { toSeries } from "../intervals.ts";
import { quote } from "../report.ts";
import type { Report } from "../report.ts";
import { EARLIEST, LATEST } from "../series.ts";
import type { Interval } from "../series.ts";
import { isPower, SCALES } from "../settings.ts";
import type { Unit } from "../settings.ts";

/** Market time is UTC+10 all year, in every state of the National Electricity Market. */
const MARKET_HOURS = 10;
const WESTERN_HOURS = 8;

/** By the first letter of a suffix. The others are check meters, reactive energy and the like. */
const FLOWS: Record<string, Flow> = { E: "import", B: "export", N: "net" };
const AVERAGES: Record<string, Flow> = { D: "import", A: "export" };

/** A 200 record. */
interface Stream {
  nmi: string;
  suffix: string;
  /** Undefined unless it is one of active energy or power. */
  unit: Unit | undefined;
  minutes: number;
}

/** A 300 record, with the 400 records that follow it. */
interface DayRecord {
  stream: Stream;
  row: Row;
  events: Row[];
}

export function isNem12({ rows }: Grid): boolean {
  return rows.slice(0, 10).some(({ cells: [type, version = ""] }, index) => {
    if (type === "100") return /^NEM1[23]$/i.test(version);
    return type === "200" && rows[index + 1]?.cells[0] === "300";
  });
}

export function nem12Channels({ rows }: Grid, report: Report, timezone = ""): Channel[] {
  const isWestern = /^Australia\/(Perth|West)$/i.test(timezone);
  const hours = isWestern || /^Etc\/GMT-8$/i.test(timezone) ? WESTERN_HOURS : MARKET_HOURS;
  report.note(`NEM12 times are UTC+${hours} all year.`);
  if (isWestern) {
    const cause = "Western Australia is outside the national market, so times are read as UTC+8";
    report.doubt(cause, choose("timezone", ["Etc/GMT-8", "Australia/Brisbane"]));
  }
  const byStream = Map.groupBy(
    dayRecords(rows, report),
    ({ stream }) => `${stream.nmi} ${stream.suffix}`,
  );
  return [...byStream.values()].map((days) => {
    const { nmi, suffix, unit } = days[0]!.stream;
    const flow = FLOWS[suffix[0]!] ?? AVERAGES[suffix[0]!];
    return {
      label: suffix,
      aliases: [],
      meterIds: [nmi],
      meterNumber: nmi,
      flow,
      share: "part",
      rank: FLOWS[suffix[0]!] ? 0 : 1,
      other: flow && unit ? undefined : "something else",
      isBlank: false,
      read: () =>
        toSeries(
          newest(days).flatMap((day) => intervalsOf(day, hours * SECONDS_PER_HOUR, report)),
          report,
        ),
    };
  });
}

function dayRecords(rows: readonly Row[], report: Report): DayRecord[] {
  const days: DayRecord[] = [];
  let stream: Stream | undefined;
  for (const row of rows.slice(rows.findIndex(({ cells }) => /^[12]00$/.test(cells[0]!)))) {
    const { cells, line } = row;
    const type = cells[0]!;
    if (type === "250" || /^NEM13$/i.test(cells[1] ?? "")) {
      throw report.error("this is NEM13, which has no intervals. Ask for the NEM12 file", line);
    } else if (type === "200") {
      const [, nmi = "", , , suffix = "", , , unit = "", minutes] = cells;
      stream = {
        nmi,
        suffix: suffix.toUpperCase(),
        unit: CHOICES.unit.find((known) => known.toUpperCase() === unit.toUpperCase()),
        minutes: Number(minutes),
      };
      if (
        !nmi ||
        !suffix ||
        !Number.isInteger(stream.minutes) ||
        !(1440 % stream.minutes === 0 && stream.minutes > 0)
      ) {
        throw report.error(
          "a 200 record needs an NMI, a suffix, a unit and an interval length",
          line,
        );
      }
    } else if (type === "300" && stream) days.push({ stream, row, events: [] });
    else if (type === "400" && stream && days.at(-1)?.stream === stream) {
      days.at(-1)!.events.push(row);
    } else if (!/^[159]00$/.test(type)) {
      throw report.error(`a record of type ${quote(type)} cannot stand here`, line);
    }
  }
  if (rows.at(-1)!.cells[0] !== "900" && rows[0]!.cells[0] === "100") {
    report.warn(
      "the closing 900 record is absent, so the file may be cut short",
      rows.at(-1)!.line,
    );
  }
  return days;
}

/** Of two records for one day, the one that was updated later stands. */
function newest(days: readonly DayRecord[]): DayRecord[] {
  const updatedAt = ({ row, stream }: DayRecord): number =>
    Number(row.cells[1440 / stream.minutes + 5]) || 0;
  return [...Map.groupBy(days, ({ row }) => row.cells[1]).values()].flatMap((versions) => {
    const latest = versions.reduce((time, day) => Math.max(time, updatedAt(day)), 0);
    return versions.filter((day) => updatedAt(day) === latest);
  });
}

function intervalsOf(
  { stream, row: { cells, line }, events }: DayRecord,
  offset: number,
  report: Report,
): Interval[] {
  const date = cells[1] ?? "";
  const midnight = (parseDay(date.replace(/^(\d{4})(\d\d)/, "$1-$2-")) ?? NaN) * SECONDS_PER_DAY;
  if (!(midnight >= EARLIEST && midnight < LATEST)) {
    throw report.error(`cannot read ${quote(date)} as a date`, line);
  }
  if (!stream.unit) throw report.error("this channel's unit is not one of energy", line);
  const count = 1440 / stream.minutes;
  const flag = cells[count + 2] ?? "";
  if (cells.length < count + 2 || !/^([AEFNSV]\d*)?$/i.test(flag)) {
    const cause = `a day of ${stream.minutes}-minute intervals needs ${count} values and then a quality flag`;
    throw report.error(cause, line);
  }
  const qualities = new Array<string>(count).fill(flag);
  for (const event of events) {
    const [first, last] = [Number(event.cells[1]), Number(event.cells[2])];
    if (!(first >= 1 && last >= first && last <= count)) {
      throw report.error(`a 400 record must name intervals from 1 to ${count}`, event.line);
    }
    qualities.fill(event.cells[3] ?? "", first - 1, last);
  }
  const scale = SCALES[stream.unit] * (isPower(stream.unit) ? stream.minutes / 60 : 1);
  return qualities.map((quality, index) => {
    const text = cells[index + 2]!;
    if (!/^(-?(\d+[.,]?\d*|[.,]\d+)(e-?\d\d?)?)?$/i.test(text) || text.length > 40) {
      throw report.error(`cannot read ${quote(text)} in interval ${index + 1} as a number`, line);
    }
    const start = midnight - offset + index * stream.minutes * 60;
    const value =
      text === "" || /^N/i.test(quality) ? null : Number(text.replace(",", ".")) * scale;
    return {
      start,
      end: start + stream.minutes * 60,
      value,
      estimated: /^[EFS]/i.test(quality),
      line,
    };
  });
}
