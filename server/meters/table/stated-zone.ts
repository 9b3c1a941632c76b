// The zone of a table's times. The nearest statement counts: a column beside the time, its header,
// a line about the table, and last the setting.
import { SECONDS_PER_DAY, SECONDS_PER_HOUR } from "../../core/calendar.ts";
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
      return (
        parseZoneName(/offset|utc/.test(name) ? cell.replace(/^\d\d?$/, "+$&") : cell) ??
        parseZoneName(zonesIn(cell).at(-1) ?? "")
      );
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

type Named = readonly [word: string, name: ZoneName];

/** The nearest text that names zones, and those. A column of several offsets speaks row by row. */
function nearestStatement(clues: ZoneClues): { text: string; names: Named[] } {
  const { table, headers, column } = clues;
  const inColumn = [...(column?.names ?? [])].flatMap(([word, name]): Named[] => {
    return name && (column!.names.size === 1 || name.offset === undefined) ? [[word, name]] : [];
  });
  if (inColumn.length > 0) return { text: "", names: inColumn };
  const texts = [headers, ...zoneLines(table), ...inPassing(clues)];
  const text = texts.find((some) => zonesIn(some).length > 0) ?? "";
  return { text, names: zonesIn(text).map((word) => [word, parseZoneName(word)!]) };
}

/** Outside the Americas PT and ET mean other things, and east of Europe so do CST and PST. */
function isNamesake([word, { civil }]: Named, standard: number): boolean {
  const hours = word.length === 2 ? -1 : 5;
  return (
    Boolean(civil?.startsWith("US/")) && !word.includes("/") && standard >= hours * SECONDS_PER_HOUR
  );
}

/** Whether the setting picks one of a named zone's offsets for the whole year, as Arizona does. */
function picksOffset(given: Zone, { offset, civil, isSummer }: ZoneName, about: WallTime): boolean {
  const year = [0, 120, 240].map((days) => about + days * SECONDS_PER_DAY);
  const own = given.offsetAt(about);
  const isMeant = /^(Etc\/|[+-])/.test(given.name) || (offset === own && !isSummer);
  return (
    isMeant &&
    year.every((instant) => given.offsetAt(instant) === own) &&
    year.some((instant) => Zone.named(civil!).offsetAt(instant) === own)
  );
}

export function statedZone(clues: ZoneClues, given: Zone, report: Report): StatedZone {
  const { table, headers, walls } = clues;
  const standard = given.standardOffsetAt(walls[0]!);
  const { text, names } = nearestStatement(clues);
  const named =
    names.find(([, { offset }]) => offset === undefined) ??
    names.find(([, { isSummer }]) => isSummer) ??
    names[0];
  if (!named || isNamesake(named, standard)) {
    const isStandard =
      !named && [headers, ...zoneLines(table)].some((some) => TIME.standard.test(normalise(some)));
    return isStandard ? { zone: given, offset: standard } : { zone: given };
  }
  const [word, { offset, civil, isSummer }] = named;
  const isLocal = TIME.local.test(normalise(`${headers} ${text}`));
  if (!civil) {
    // "UTC+1/UTC+2" and Windows' "(UTC+01:00) Amsterdam" describe the local clock too.
    const hasSeveral = names.some(([, other]) => other.offset !== offset);
    const isWindows = /zone\W*\((UTC|GMT)[^)]*\) \p{L}/iu.test(text) && offset === standard;
    return isLocal || hasSeveral || isWindows ? { zone: given } : { zone: given, offset };
  }
  if (picksOffset(given, named[1], walls[0]!)) return { zone: given };
  const zone = Zone.named(civil);
  if (offset === undefined || isSummer || isLocal || given.name === civil) return { zone };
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
  // A column of zones would name summer time where it applies, so its offset is taken as written.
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
