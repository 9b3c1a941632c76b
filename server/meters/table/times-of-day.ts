// Times of day that a table writes as bare numbers, or that mean other than they say.
import { SECONDS_PER_DAY } from "../../core/calendar.ts";
import { unitOf } from "./meaning.ts";
import type { WrittenDate } from "./stamp.ts";
import type { Table, Unsampled } from "./table.ts";
import { normalise, TIME } from "./words.ts";

const HOUR_RANGE =
  /^(?:kl\.?\s?)?(\d\d?)h?\s*(?:[-–—]|to|bis|tot|à|a)\s*(\d\d?)\s?(?:h|Uhr|uur)?$/i;
const HHMM = /^([01]\d|2[0-5])([0-5][05])$/;
const HHMMSS = /^([01]\d|2[0-5])([0-5][05])00$/;

/** Rewrites `1430`, `143000`, `14-15`, and an hour beside its minute, with colons. */
export function spellTimes(table: Table): Unsampled {
  const spellers = table.header.map((_, column) => spellerFor(table, column));
  if (!spellers.some(Boolean)) return joinMinutes(table) ?? table;
  const rows = table.rows.map(({ cells, line }) => {
    return { cells: cells.map((cell, column) => spellers[column]?.(cell) ?? cell), line };
  });
  return { ...table, rows };
}

type Speller = (cell: string) => string | undefined;

const digits = (pattern: RegExp, width: number): Speller => {
  return (cell) => {
    const match = cell ? pattern.exec(cell.padStart(width, "0")) : null;
    return match ? `${match[1]}:${match[2]}` : undefined;
  };
};

const hourRange: Speller = (cell) => {
  return HOUR_RANGE.test(cell) ? cell.replace(HOUR_RANGE, "$1:00-$2:00") : undefined;
};

function spellerFor({ header, sample }: Table, column: number): Speller | undefined {
  const name = normalise(header[column]!);
  const isTime = [TIME.any, TIME.hour, TIME.period].some((words) => words.test(name));
  const cells = [...new Set(sample.map((row) => row.cells[column] ?? ""))];
  const hours = cells.filter((cell) => {
    const [, from, to] = HOUR_RANGE.exec(cell) ?? [];
    return (Number(from) + 1) % 24 === Number(to) % 24;
  });
  // Ranges that each cover one hour need no header.
  if (hours.length >= Math.max(isTime ? 1 : 6, 0.8 * cells.length)) return hourRange;
  if (!isTime || unitOf(name) || TIME.duration.test(name)) return undefined;
  if (cells.length < 3 || cells.every((cell) => cell.length <= 2)) return undefined;
  return [digits(HHMM, 4), digits(HHMMSS, 6), hourRange].find((spell) => cells.every(spell));
}

function joinMinutes(table: Table): Unsampled | undefined {
  const names = table.header.map(normalise);
  const hour = names.findIndex((name, column) => {
    return TIME.hour.test(name) && TIME.minute.test(names[column + 1] ?? "");
  });
  const numbersIn = (cells: string[]): string[] => {
    return cells.slice(hour, hour + 2).filter((cell) => /^\d\d?$/.test(cell));
  };
  if (hour < 0 || !table.sample.some(({ cells }) => numbersIn(cells).length === 2)) {
    return undefined;
  }
  const rows = table.rows.map(({ cells, line }) => {
    const time = `${cells[hour]}:${cells[hour + 1]?.padStart(2, "0")}`;
    return { cells: cells.toSpliced(hour, 2, time), line };
  });
  return { ...table, header: table.header.toSpliced(hour + 1, 1), rows };
}

/** Whether 00:00 follows the last time of its own date, and so stands for 24:00. */
export function closesAtMidnight(
  dates: readonly WrittenDate[],
  seconds: readonly number[],
): boolean {
  let votes = 0;
  for (let from = 0, to = 0; from < dates.length; from = to) {
    while (dates[to] === dates[from]) to++;
    const written = [...new Set(seconds.slice(from, to))];
    const times = written.filter(Boolean);
    const rises = times.filter((time, at) => time > times[at - 1]!).length;
    const isOrdered = times.length > 3 && (rises === 0 || rises === times.length - 1);
    if (!isOrdered || times.includes(SECONDS_PER_DAY)) continue;
    const [earliest, latest] = rises > 0 ? [from, to - 1] : [to - 1, from];
    if (seconds[earliest] === 0) votes--;
    else if (seconds[latest] === 0) votes++;
  }
  return votes > 0;
}
