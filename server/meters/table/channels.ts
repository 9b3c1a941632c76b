// Finds the series in a meter table: one for each column of values and each register in its rows.
import type { Channel, Flow } from "../channel.ts";
import { factsIn, meterNumberIn, shapedIds } from "../meter-number.ts";
import type { Report } from "../report.ts";
import { isPower } from "../settings.ts";
import type { MeterSettings } from "../settings.ts";
import { readClock } from "./clock.ts";
import { roleOf } from "./columns.ts";
import type { Role } from "./columns.ts";
import { EnergyReader } from "./energy.ts";
import type { Source } from "./energy.ts";
import {
  flowOf,
  isAside,
  isDelivery,
  isRemainder,
  namesMeasure,
  readPreamble,
  shareOf,
  unitOf,
} from "./meaning.ts";
import { groupRows } from "./groups.ts";
import type { Group } from "./groups.ts";
import { isBlank } from "./numbers.ts";
import type { Table } from "./table.ts";
import { COLUMN, normalise, OTHER_COMMODITY } from "./words.ts";

const PLAIN_COLUMNS = /^(import|export|load|generation) kwh$/;
const MAX_CHANNELS = 10_000;

export function tableChannels(table: Table, settings: MeterSettings, report: Report): Channel[] {
  const clock = readClock(table, settings, report);
  const roles = table.header.map((_, column) =>
    clock.columns.has(column) ? "none" : roleOf(table, column),
  );
  const withRole = (role: Role): number[] =>
    [...roles.keys()].filter((column) => roles[column] === role);
  const sharesTimes = (): boolean => new Set(clock.walls).size < 0.9 * table.rows.length;
  const groupings = withRole("grouping").length > 0 && sharesTimes() ? withRole("grouping") : [];
  const registers = [...withRole("register"), ...groupings];
  const groups = groupRows(table, withRole("point"), withRole("serial"), registers);
  const values = withRole("value");
  if (groups.length * values.length > MAX_CHANNELS) {
    throw report.error(`the file holds more than the limit of ${MAX_CHANNELS} series`);
  }

  const isPlainColumn = (column: number): boolean =>
    PLAIN_COLUMNS.test(normalise(table.header[column]!));
  const isPlain =
    normalise(clock.name) === "time" &&
    values.some(isPlainColumn) &&
    !table.header.includes("time of day");
  const preamble = readPreamble(table.preamble);
  const isGas = table.preamble.flat().some((cell) => /^(natural |erd)?gas$/i.test(cell));
  // Gas is listed in m³ and again in kWh, under one register.
  const gasRegisters = new Set(
    groups.filter(({ register }) => register.some((cell) => /^m[3³]$/.test(cell))).map(withoutUnit),
  );

  const hasSerials = new Set(groups.map(({ meterIds }) => meterIds[1])).size > 1;
  const hasNamedColumn = values.some((column) => namesMeasure(table.header[column]!));

  const sources = groups.flatMap((group) => {
    return values.map((column): Source & { group: Group; other: Channel["other"] } => {
      const name = table.header[column]!;
      const register = group.register.join(" ");
      const label = labelOf(name, group, values.length, hasSerials);
      const words = normalise(`${name} ${register}`);
      const unit = unitOf(name) ?? unitOf(register);
      const isEnergy = COLUMN.energy.test(words) || flowOf(`${name} ${register}`) !== undefined;
      let other: Channel["other"];
      const isNamedByRows = !hasNamedColumn && (unit ?? isEnergy);
      const isDial = hasNamedColumn && COLUMN.dial.test(words);
      if (!namesMeasure(name) && !isNamedByRows && !isDial) other = "unknown";
      if (isRemainder(`${name} ${register}`)) other = "remainder";
      if (isAside(name) || group.register.some(isAside)) other = "something else";
      const isMetered = !unit || /gas|gaz/.test(words);
      if (
        isGas ||
        gasRegisters.has(withoutUnit(group)) ||
        (isMetered && OTHER_COMMODITY.test(words))
      ) {
        other = "gas or water";
      }
      return {
        label,
        column,
        rows: group.rows,
        unit: settings.unit ?? unit ?? preamble.unit,
        isEnergy,
        isNamedPower: unit ? isPower(unit) : COLUMN.power.test(words),
        group,
        other,
      };
    });
  });
  const timed = { table, clock, settings, report, isPlain };
  const reader = new EnergyReader(
    timed,
    settings,
    sources.filter(({ other }) => !other || other === "remainder"),
    withRole("remark"),
  );

  // Beside "Bezug" a delivery leaves the home. On its own, its direction is open.
  const delivery = sources.some(({ label }) => /bezug/i.test(label)) ? "export" : undefined;

  const facts = factsIn([...table.preamble, ...table.captions]);
  const meterNumberOf = ({ group, column }: (typeof sources)[number]): string | undefined => {
    const own = group.ids.map(([id, text]) => [table.header[id]!, text] as const);
    const [inHeader] = shapedIds([table.header[column]!]);
    return inHeader ?? meterNumberIn([...own, ...facts]) ?? meterNumberIn(own);
  };

  return sources.map((source) => {
    const { label, column, rows, group, other } = source;
    const name = table.header[column]!;
    const register = group.register.join(" ");
    const flow = chooseFlow(flowOf(name), flowOf(register), preamble);
    const isEmpty = rows.every((row) => isBlank(table.rows[row]!.cells[column] ?? ""));
    return {
      label,
      aliases: [name, register, ...group.register],
      meterIds: group.meterIds,
      get meterNumber() {
        return meterNumberOf(source);
      },
      flow: isDelivery(label) && (delivery || flow === "consumption") ? delivery : flow,
      share: shareOf(`${name} ${register}`),
      rank: other ? Infinity : reader.rankOf(source),
      other,
      // In the plain file a column of blanks is a column of missing readings.
      isBlank: isEmpty && !(isPlain && isPlainColumn(column)) && !reader.fillsBlanks(source),
      rows: { numbers: rows, times: clock.walls },
      read: () => reader.read(source),
    };
  });
}

function withoutUnit({ register }: Group): string {
  return register.filter((cell) => !/^(m[3³]|kwh)$/i.test(cell)).join(" ");
}

function labelOf(name: string, group: Group, columns: number, hasSerials: boolean): string {
  const serial = hasSerials ? group.meterIds[1] : "";
  const isNamedByRows = columns === 1 && group.register.some(flowOf);
  return [isNamedByRows ? "" : name, ...group.register, serial].filter(Boolean).join(" ");
}

/** Many portals head a column "consumption" whatever its rows or its preamble go on to say. */
function chooseFlow(
  byColumn: Flow | undefined,
  byRegister: Flow | undefined,
  preamble: ReturnType<typeof readPreamble>,
): Flow | undefined {
  if (byColumn && byColumn !== "consumption") return byColumn;
  return (
    byRegister ?? (preamble.isFlowStated ? preamble.flow : undefined) ?? byColumn ?? preamble.flow
  );
}
