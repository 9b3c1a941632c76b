// The rows above a report's values: a label in column A, and a cell for each point and quantity.
// Rows, their order and their spelling vary over the years, so all is found by its label.
import type { Instant } from "../../core/calendar.ts";
import { normalisePointId } from "../../core/points.ts";
import type { PointDirection } from "../../core/points.ts";
import type { Row } from "../files/csv.ts";
import { quote } from "../report.ts";
import type { Report } from "../report.ts";
import type { Zone } from "../zone.ts";
import { keyOfPoint } from "./eda-report.ts";
import type { EdaPoint } from "./eda-report.ts";
import { instantsOf } from "./times.ts";

/** `rest` and `surplus` are the newer and the older name for generation that nobody took. */
export type Quantity = "metered" | "part" | "covered" | "rest" | "surplus";

export interface Column {
  index: number;
  label: string;
  toWh: number;
  /** Whether the next column is an `MM`, which gives this one's quality. */
  isGraded: boolean;
}

export interface PointHeader extends Pick<
  EdaPoint,
  "id" | "direction" | "name" | "activeFrom" | "activeUntil" | "dataFrom"
> {
  columns: Partial<Record<Quantity, Column>>;
}

/** `Anteil gemeinschaftliche Erzeugung` is left out: it is what was offered, not what was used. */
const QUANTITIES: Record<PointDirection, [Quantity, RegExp][]> = {
  consumption: [
    ["part", /^verbrauch.*teilnahmefaktor/],
    ["metered", /^gesamtverbrauch/],
    ["covered", /^eigendeckunggemeinschaftliche/],
  ],
  generation: [
    ["part", /^erzeugung.*teilnahmefaktor/],
    ["metered", /^gesamtegemeinschaftliche/],
    ["rest", /^rest(netz)?.{0,2}berschuss/],
    ["surplus", /^gesamt.{0,2}berschuss/],
  ],
};

const POINT_ROW = "meteringpointid";
const CODE_ROW = "metercode";
const NO_POINT = /^(|mm|total.*|keinedaten.*)$/;
const TO_WH: Record<string, number> = { "": 1, k: 1e3, m: 1e6 };

/** Letters and digits only, in lower case and without accents. */
export function bare(text = ""): string {
  return text
    .normalize("NFD")
    .toLowerCase()
    .replace(/[^a-z\d]/g, "");
}

export function saysNoData(text: string | undefined): boolean {
  return bare(text).startsWith("keinedaten");
}

export function pointRowOf(rows: readonly Row[]): Row | undefined {
  return rows.find(({ cells }) => bare(cells[0]) === POINT_ROW);
}

export function isEdaHeader(rows: readonly Row[]): boolean {
  const labels = rows.map(({ cells }) => bare(cells[0]));
  return labels.includes(POINT_ROW) && labels.includes(CODE_ROW);
}

function quantityOf(label: string, known: readonly [Quantity, RegExp][]): Quantity | undefined {
  return known.find(([, pattern]) => pattern.test(bare(label)))?.[0];
}

export function readHeader(rows: readonly Row[], zone: Zone, report: Report): PointHeader[] {
  const byLabel = new Map(rows.map((row) => [bare(row.cells[0]), row]));
  const [ids, codes] = [byLabel.get(POINT_ROW)!, byLabel.get(CODE_ROW)!];
  const directions = byLabel.get("energydirection");
  if (!directions) throw report.error('this report has no row "Energydirection"', ids.line);
  const cell = (label: string, index: number): string => byLabel.get(label)?.cells[index] ?? "";
  // The year 9999 is no time that a file may hold, and so no bound either.
  const time = (label: string, index: number): Instant | undefined => {
    return instantsOf(cell(label, index), zone)?.[0];
  };

  const points = new Map<string, PointHeader>();
  for (const [index, written] of ids.cells.entries()) {
    const [label, way] = [codes.cells[index] ?? "", directions.cells[index] ?? ""];
    if (index === 0 || NO_POINT.test(bare(written)) || [label, way].some(saysNoData)) continue;
    const [id, direction] = [normalisePointId(written), bare(way)];
    if (direction !== "consumption" && direction !== "generation") {
      // Someone's remarks beside the values.
      if (!Object.values(QUANTITIES).some((known) => quantityOf(label, known))) continue;
      const cause = `point ${quote(id)} has the direction ${quote(way)}, not CONSUMPTION or GENERATION`;
      throw report.error(cause, directions.line);
    }
    const point = points.get(keyOfPoint({ id, direction })) ?? {
      id,
      direction,
      name: cell("name", index),
      activeFrom: time("meteringpointactivestart", index) ?? -Infinity,
      activeUntil: time("meteringpointactiveend", index) ?? Infinity,
      dataFrom: time("dataperiodstart", index) ?? time("periodstart", index) ?? -Infinity,
      columns: {},
    };
    points.set(keyOfPoint(point), point);
    const quantity = quantityOf(label, QUANTITIES[direction]);
    if (!quantity) continue;
    if (point.columns[quantity]) {
      throw report.error(`point ${quote(id)} has two columns ${quote(label)}`, codes.line);
    }
    const toWh = TO_WH[/\[([km]?)wh\]/.exec(label.toLowerCase())?.[1] ?? "k"]!;
    point.columns[quantity] = { index, label, toWh, isGraded: bare(ids.cells[index + 1]) === "mm" };
  }
  for (const { id, direction, columns } of points.values()) {
    if (columns.metered ?? columns.part) continue;
    const wanted =
      direction === "consumption"
        ? "Gesamtverbrauch lt. Messung"
        : "Gesamte gemeinschaftliche Erzeugung";
    throw report.error(`point ${quote(id)} has no column "${wanted}"`, codes.line);
  }
  return [...points.values()];
}
