// Finds the columns that say when a row applies.
import type { Report } from "../report.ts";
import type { WallTime } from "../zone.ts";
import { parseStamp } from "./stamp.ts";
import type { Stamp } from "./stamp.ts";
import type { Table } from "./table.ts";
import { normalise, TIME } from "./words.ts";

export type Edge = "start" | "end";

/** One entry per row. */
export interface Times {
  walls: WallTime[];
  /** Seconds ahead of UTC, where the file says. */
  offsets: (number | undefined)[];
  /** Where the file gives each row's end or duration: the difference as written. */
  lengths?: number[] | undefined;
  /** Where the file says which edge of its interval a time marks. */
  edge: Edge | undefined;
}

interface TimeColumn {
  column: number;
  /** `count` numbers the intervals of a day. */
  kind: "date" | "time" | "both" | "count";
  edge: Edge | undefined;
  varies: boolean;
  hasOffset: boolean;
}

/** Where to find one moment: in a column, or in a column of dates and one of times. */
export interface Moment {
  date: number | undefined;
  time: number | undefined;
  isCounted: boolean;
  edge: Edge | undefined;
}

export interface TimeColumns {
  main: Moment;
  /** Given only where `main` is the start. */
  end: Moment | undefined;
  duration: number | undefined;
  /** Every column that speaks of time, used or not. */
  all: Set<number>;
}

function edgeOf(name: string): Edge | undefined {
  if (TIME.start.test(name) === TIME.end.test(name)) return undefined;
  return TIME.start.test(name) ? "start" : "end";
}

function kindOf(name: string, cells: string[], stamps: Stamp[]): TimeColumn["kind"] | undefined {
  if (stamps.length * 2 < cells.length || cells.length === 0) {
    const counts = cells.length > 0 && cells.every((cell) => /^\d{1,3}$/.test(cell));
    const isNamed =
      (TIME.hour.test(name) || TIME.period.test(name)) && !/\bk?wh?\b|watt/.test(name);
    return counts && isNamed ? "count" : undefined;
  }
  if (!stamps.some(({ date }) => date)) return "time";
  return stamps.some(({ seconds }) => seconds) ? "both" : "date";
}

function describe(table: Table, column: number): TimeColumn[] {
  const name = normalise(table.header[column]!);
  const cells = table.sample.flatMap((row) => row.cells[column] || []);
  const stamps = cells.flatMap((cell) => parseStamp(cell) ?? []);
  const kind = kindOf(name, cells, stamps);
  if (!kind) return [];
  const hasOffset = stamps[0]?.offset !== undefined || /\b(utc|gmt)\b/.test(name);
  const varies = table.rows.some((row) => row.cells[column] !== cells[0]);
  return [{ column, kind, edge: edgeOf(name), varies, hasOffset }];
}

export function findTimeColumns(
  table: Table,
  zones: readonly { column: number }[],
  report: Report,
): TimeColumns {
  const names = table.header.map(normalise);
  const duration = names.findIndex((name) => TIME.duration.test(name));
  const ofZones = zones.map(({ column }) => column);
  const found = [...names.keys()].flatMap((column) =>
    ofZones.includes(column) ? [] : describe(table, column),
  );
  const usable = found.filter(({ column, kind }) => {
    return !TIME.clerical.test(names[column]!) && (column !== duration || kind === "both");
  });
  const dates = usable.filter(({ kind }) => kind === "date");
  const momentOf = ({ column, kind, edge }: TimeColumn): Moment => {
    if (kind === "both" || kind === "date") {
      return { date: column, time: undefined, isCounted: false, edge };
    }
    const fitting = dates.filter((date) => date.edge === edge || !date.edge || !edge);
    const date = fitting.findLast((candidate) => candidate.column < column) ?? fitting[0];
    return {
      date: date?.column,
      time: column,
      isCounted: kind === "count",
      edge: edge ?? date?.edge,
    };
  };

  // An offset leaves no doubt. Beside the hour, a "period" is the tariff's.
  const merit = ({ column, kind, hasOffset }: TimeColumn): number => {
    return Number(hasOffset || (kind === "count" && TIME.hour.test(names[column]!)));
  };
  const clocks = usable.filter(({ kind }) => kind === "both" || kind === "time");
  const ranked = [
    clocks.filter(({ varies }) => varies),
    usable.filter(({ kind, varies }) => kind === "count" && varies),
    dates.some(({ varies }) => varies) ? dates : clocks,
    dates,
  ];
  for (const candidates of ranked) {
    const moments = candidates.toSorted((a, b) => merit(b) - merit(a)).map(momentOf);
    const dated = moments.filter(({ date }) => date !== undefined);
    const main =
      dated.find(({ edge }) => edge === "start") ?? dated.find(({ edge }) => !edge) ?? dated[0];
    if (!main) continue;
    const end = main.isCounted ? undefined : moments.find((m) => m !== main && m.edge === "end");
    return {
      main: end && main.edge !== "end" ? { ...main, edge: "start" } : main,
      end: main.edge === "end" ? undefined : end,
      duration: duration < 0 ? undefined : duration,
      all: new Set([duration, ...ofZones, ...found.map(({ column }) => column)]),
    };
  }
  throw report.error("found no column that gives the time of each row", table.headerLine);
}
