// Made-up reports in the EDA portal's layout of 2026, for the benchmark and the tests.
import { strToU8, zipSync } from "fflate";
import type { Instant } from "../../server/core/calendar.ts";

export type Cell = string | number | null;

/** Energy is in Wh for each quarter-hour, counted from the report's start. Null leaves it blank. */
export interface MadeUpPoint {
  id: string;
  direction: "CONSUMPTION" | "GENERATION";
  name?: string;
  metered(at: number): number | null;
  part?(at: number): number;
  shared(at: number): number | null;
  grade?(at: number): string;
  /** Such as `26.03.2026 00:00:00`. */
  dataFrom?: string;
  activeUntil?: string;
}

const CODES = {
  CONSUMPTION: [
    "Gesamtverbrauch lt. Messung (bei Teilnahme gem. Erzeugung) [KWH]",
    "Verbrauch lt. Messung entsprechend dem Teilnahmefaktor je ZP und EC-ID [KWH]",
    "Anteil gemeinschaftliche Erzeugung [KWH]",
    "Eigendeckung gemeinschaftliche Erzeugung [KWH]",
    "Eigendeckung aus erneuerbarer Energie [KWH]",
  ],
  GENERATION: [
    "Gesamte gemeinschaftliche Erzeugung [KWH]",
    "Erzeugung lt. Messung entsprechend dem Teilnahmefaktor und EC-ID [KWH]",
    "Gesamt/Überschusserzeugung, Gemeinschaftsüberschuss [KWH]",
    "Restüberschuss bei EG und je ZP [KWH]",
  ],
};

const VIENNA = new Intl.DateTimeFormat("sv-SE", {
  timeZone: "Europe/Vienna",
  dateStyle: "short",
  timeStyle: "short",
});

function localTime(instant: Instant): string {
  return VIENNA.format(instant * 1000).replace(/(\d+)-(\d+)-(\d+)/, "$3.$2.$1");
}

/** Each value is followed by its quality. What is on offer is made larger than what is used. */
function valuesOf(point: MadeUpPoint, at: number): Cell[] {
  const metered = point.metered(at);
  if (metered === null) return CODES[point.direction].flatMap(() => [null, null]);
  const [part, shared] = [point.part?.(at) ?? metered, point.shared(at)];
  const values =
    point.direction === "CONSUMPTION"
      ? [metered, part, shared === null ? null : 2 * shared, shared, shared]
      : [metered, part, null, shared === null ? null : part - shared];
  return values.flatMap((wh) =>
    wh === null ? [null, null] : [Math.round(wh * 1000) / 1e6, point.grade?.(at) ?? "L1"],
  );
}

export function reportRows(
  points: readonly MadeUpPoint[],
  start: Instant,
  count: number,
): Cell[][] {
  const row = (
    label: string,
    cell: (point: MadeUpPoint, code: string) => Cell,
    beside: Cell = null,
  ): Cell[] => [
    label,
    ...points.flatMap((point) =>
      CODES[point.direction].flatMap((code) => [cell(point, code), beside]),
    ),
  ];
  return [
    ["A made-up report."],
    [...row("MeteringPointId", ({ id }) => id, "MM"), "TOTAL"],
    row("Name", ({ name }) => name ?? null),
    row("Energydirection", ({ direction }) => direction),
    row("Data Period Start", ({ dataFrom }) => dataFrom ?? `${localTime(start)}:00`),
    row("Metering Point Active Start", () => "01.01.2020 00:00:00"),
    row("Metering Point Active End", ({ activeUntil }) => activeUntil ?? "31.12.9999 23:59:59"),
    [...row("MeterCode", (_, code) => code), CODES.CONSUMPTION[0]!],
    row("Spaltensumme / minimale Qualität", () => 999, "L1"),
    ...Array.from({ length: count }, (_, at) => [
      localTime(start + at * 900),
      ...points.flatMap((point) => valuesOf(point, at)),
      999,
    ]),
  ];
}

function columnName(index: number): string {
  const letter = String.fromCharCode(65 + (index % 26));
  return index < 26 ? letter : columnName(Math.floor(index / 26) - 1) + letter;
}

/** @param created When the workbook says it was written, in ISO 8601. */
export function reportWorkbook(rows: readonly Cell[][], created?: string): Uint8Array {
  const strings = new Map<string, number>();
  const width = Math.max(...rows.map((cells) => cells.length));
  const columns = Array.from({ length: width }, (_, index) => columnName(index));
  const cellXml = (cell: Cell, at: string): string => {
    if (typeof cell !== "string") return cell === null ? "" : `<c r="${at}"><v>${cell}</v></c>`;
    if (!strings.has(cell)) strings.set(cell, strings.size);
    return `<c r="${at}" t="s"><v>${strings.get(cell)}</v></c>`;
  };
  const lines = rows.map((cells, row) => {
    const xml = cells.map((cell, column) => cellXml(cell, `${columns[column]}${row + 1}`));
    return Buffer.from(`<row r="${row + 1}">${xml.join("")}</row>`);
  });
  const texts = [...strings.keys()].map(
    (text) => `<si><t>${text.replaceAll("&", "&amp;")}</t></si>`,
  );
  const files = {
    "xl/workbook.xml": strToU8(
      '<workbook><sheets><sheet name="Energiedaten"/></sheets></workbook>',
    ),
    "xl/worksheets/sheet1.xml": Buffer.concat([
      Buffer.from("<worksheet><sheetData>"),
      ...lines,
      Buffer.from("</sheetData></worksheet>"),
    ]),
    "xl/sharedStrings.xml": strToU8(`<sst>${texts.join("")}</sst>`),
    ...(created && { "docProps/core.xml": strToU8(`<core><created>${created}</created></core>`) }),
  };
  return zipSync(files, { level: 1 });
}
