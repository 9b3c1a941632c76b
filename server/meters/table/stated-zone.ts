// The zone of a table's times. The nearest statement counts: a column beside the time, its header,
// a line about the table, and last the setting.
import { choose } from "../advice.ts";
import type { Report } from "../report.ts";
import { fixedZone, Zone } from "../zone.ts";
import type { WallTime } from "../zone.ts";
import { clockChangesIn } from "./clock-changes.ts";
import { isNumber } from "./numbers.ts";
import type { Table } from "./table.ts";
import type { Edge } from "./time-columns.ts";
import { COLUMN, normalise, TIME } from "./words.ts";
import { isUnmistakable, parseZoneName, zonesIn } from "./zone-names.ts";
import type { ZoneName } from "./zone-names.ts";

/** Standard times that files mostly name when they keep them all year. */
const MEANT_STRICTLY = /^(GMT|A[EC]ST|NZST)$/i;

export interface ZoneColumn {
  column: number;
  edge: Edge | undefined;
  /** What each of its texts stands for. */
  names: Map<string, ZoneName | undefined>;
}

/** `EST` may also mean estimated, and `1` anything, so those count only under a fitting header. */
export function findZoneColumns({ header, rows, sample }: Table): ZoneColumn[] {
  return header.map(normalise).flatMap((name, column) => {
    const isNamed = TIME.zone.test(name);
    const parse = (cell: string): ZoneName | undefined => {
      if (!isNamed) return isUnmistakable(cell) ? parseZoneName(cell) : undefined;
      return parseZoneName(/offset|utc/.test(name) ? cell.replace(/^\d\d?$/, "+$&") : cell);
    };
    if (!isNamed && COLUMN.quality.test(name)) return [];
    if (!sample.some(({ cells }) => cells[column] && parse(cells[column]))) return [];
    const texts = [...new Set(rows.map(({ cells }) => cells[column] ?? ""))];
    if (texts.length > 10) return [];
    const names = new Map(texts.map((text) => [text, isNamed ? parse(text) : parseZoneName(text)]));
    if (texts.some((text) => text && !names.get(text))) return [];
    return [{ column, edge: TIME.end.test(name) ? ("end" as const) : undefined, names }];
  });
}

/** The lines about a table that speak of its time zone. A label's value may stand below it. */
function zoneLines({ preamble, captions }: Table): string[] {
  return [preamble, captions].flatMap((rows) => {
    return rows.flatMap((cells, row) => {
      const label = cells.findIndex((cell) => TIME.zone.test(normalise(cell)));
      if (label < 0) return [];
      const beside = cells.slice(label, label + 2).join(" ");
      return zonesIn(beside).length > 0 ? beside : (rows[row + 1]?.[label] ?? "");
    });
  });
}

/** A zone in a title or over the values, but not one that goes with the time of the download. */
function inPassing({ table, timeColumns }: ZoneClues): string[] {
  const titles = table.preamble
    .map((cells) => cells.filter(Boolean))
    .filter((cells) => cells.length === 1 || /^zone\b/i.test(cells[0] ?? ""))
    .map((cells) => cells.join(" "))
    .filter((title) => !/(?<![+-]\d?)\d:\d\d/.test(title));
  const names = table.header.filter((_, column) => {
    return !timeColumns.has(column) && isNumber(table.sample[0]?.cells[column] ?? "");
  });
  return [...names, ...titles].filter((text) => zonesIn(text).every(isUnmistakable));
}

/** Either a zone whose clocks may change, or one offset for all rows. */
export interface StatedZone {
  zone: Zone;
  offset?: number;
}

export interface ZoneClues {
  table: Table;
  /** The headers of the times. */
  headers: string;
  column: ZoneColumn | undefined;
  /** The time of each row as written, and the columns that they come from. */
  walls: readonly WallTime[];
  timeColumns: ReadonlySet<number>;
}

export function statedZone(clues: ZoneClues, given: Zone, report: Report): StatedZone {
  const { table, headers, column, walls } = clues;
  const inColumn = [...(column?.names ?? [])].filter(
    ([, name]) => name && (column!.names.size === 1 || name.offset === undefined),
  );
  const texts = [headers, ...zoneLines(table), ...inPassing(clues)];
  const text = inColumn.length > 0 ? "" : (texts.find((some) => zonesIn(some).length > 0) ?? "");
  const all =
    inColumn.length > 0
      ? inColumn
      : zonesIn(text).map((word) => [word, parseZoneName(word)] as const);
  const standard = given.standardOffsetAt(walls[0]!);
  if (all.length === 0) {
    const isStandard = [headers, ...zoneLines(table)].some((some) =>
      TIME.standard.test(normalise(some)),
    );
    return isStandard ? { zone: given, offset: standard } : { zone: given };
  }
  const [word, name] =
    all.find(([, name]) => name!.offset === undefined) ??
    all.find(([, name]) => name!.isSummer) ??
    all[0]!;
  const { offset, civil, isSummer } = name!;
  // Outside the Americas PT and ET mean other things, and east of Europe so do CST and PST.
  const reach = word.length === 2 ? -1 : 5;
  if (civil?.startsWith("US/") && !word.includes("/") && standard >= reach * 3600)
    return { zone: given };
  if (!civil) {
    // "UTC+1/UTC+2" and Windows' "(UTC+01:00) Amsterdam" describe the local clock.
    const isLocal =
      /local/i.test(text + headers) || all.some(([, other]) => other!.offset !== offset);
    const isWindows =
      /^\W*(\w+\W+){0,2}\((UTC|GMT)[^)]*\) \p{Lu}/u.test(text) && offset === standard;
    return isLocal || isWindows ? { zone: given } : { zone: given, offset };
  }
  const zone = Zone.named(civil);
  const year = [0, 120, 240].map((days) => walls[0]! + days * 86_400);
  const keepsOneOffset = year.every((instant) => given.offsetAt(instant) === standard);
  const isChosen = /^(Etc\/|[+-])/.test(given.name) || (offset === standard && !isSummer);
  if (keepsOneOffset && isChosen && year.some((instant) => zone.offsetAt(instant) === standard)) {
    return { zone: given };
  }
  if (offset === undefined || isSummer || /local/i.test(text) || given.name === civil)
    return { zone };
  return standardOrCivil(word, offset, zone, clues, given, report);
}

/** The name of a standard time may stand for its summer time too. The clock changes show which. */
function standardOrCivil(
  word: string,
  offset: number,
  civil: Zone,
  { table, column, walls, timeColumns }: ZoneClues,
  given: Zone,
  report: Report,
): StatedZone {
  const shown = clockChangesIn(table, walls, timeColumns, civil);
  if (shown.has("followed")) return { zone: civil };
  // A row that names its own zone would name summer time if it kept it.
  if (shown.has("ignored") || column) return { zone: given, offset };
  const isStrict = MEANT_STRICTLY.test(word);
  if (walls.some((wall) => civil.offsetAt(wall) !== offset)) {
    const cause = `${word} may hold all year, or stand for summer time too`;
    const taken = isStrict ? "holding all year" : "the clock with its summer time";
    const advice = choose("timezone", [civil.name, fixedZone(offset)]);
    report.doubt(`${cause}. It is read as ${taken}`, advice, table.headerLine);
  }
  return isStrict ? { zone: given, offset } : { zone: civil };
}
