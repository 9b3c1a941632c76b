import { formatDay, slotStart } from "../core/calendar.ts";
import type { Calendar, Day, DaySpan } from "../core/calendar.ts";
import { InputError } from "../core/errors.ts";
import { PRICE_NAMES, PRICE_SECTIONS } from "../core/price-changes.ts";
import type { FlatPrices, PriceName } from "../core/price-changes.ts";
import type { DayTariff } from "../core/tariff.ts";
import { sum, toPriceMicros } from "../core/units.ts";
import { readPrices } from "../meters/read-prices.ts";
import { firstEndingAfter, meanPerSlot } from "../meters/resample.ts";
import type { Series } from "../meters/series.ts";
import { inZone } from "../meters/settings.ts";
import { openFile } from "../meters/source-file.ts";
import { bandPrices } from "./bands.ts";
import type { Band } from "./bands.ts";
import type { CommunityKeys, WrittenPrices } from "./schema.ts";
import type { KeyPath, SettingsFile } from "./settings-file.ts";

/** The price per kWh in each slot of a day. */
type DayPrices = (span: DaySpan) => number[];

export interface PriceContext {
  file: SettingsFile;
  currency: string;
  calendar: Calendar;
  warnings: string[];
  /** Oldest first. */
  changes?: readonly PriceChange[];
}

/** New flat prices from a day onward, as the service keeps them. */
export interface FlatChange {
  from: Day;
  micros: FlatPrices;
}

interface PriceChange {
  from: Day;
  /** The key whose price it replaces, such as `tariff.import`. */
  key: string;
  written: WrittenPrices;
  path: KeyPath;
}

/** The file's `tariffChanges`, and then the service's, which win where both start on one day. */
export function changesOf(
  file: SettingsFile,
  keys: CommunityKeys,
  later: readonly FlatChange[],
): PriceChange[] {
  const keyOf = (name: PriceName): string => `${PRICE_SECTIONS[name]}.${name}`;
  const changes: PriceChange[] = [];
  for (const [index, { from, ...prices }] of keys.tariffChanges.entries()) {
    const names = PRICE_NAMES.filter((name) => prices[name] !== undefined);
    if (names.length === 0) throw file.error(["tariffChanges", index], "this change has no price");
    for (const name of names) {
      const [key, path] = [keyOf(name), ["tariffChanges", index, name]];
      const isInUse =
        PRICE_SECTIONS[name] === "price" ? keys.price : name !== "network" || keys.supply === "own";
      if (!isInUse) throw file.error(path, `there is no \`${key}\` to change`);
      if (changes.some((other) => other.key === key && other.from === from)) {
        throw file.error(path, `\`${name}\` changes twice on ${formatDay(from)}`);
      }
      changes.push({ from, key, written: prices[name]!, path });
    }
  }
  for (const { from, micros } of later) {
    for (const name of PRICE_NAMES.filter((each) => micros[each] !== undefined)) {
      changes.push({ from, key: keyOf(name), written: micros[name]! / 1e6, path: [] });
    }
  }
  return changes.sort((a, b) => a.from - b.from);
}

export async function loadTariff(
  context: PriceContext,
  keys: CommunityKeys,
): Promise<(day: Day) => DayTariff> {
  const { file, calendar } = context;
  const importPrices = await loadPrices(
    context,
    keys.tariff.import,
    ["tariff", "import"],
    "import",
  );
  const exportPrices = await loadPrices(
    context,
    keys.tariff.export,
    ["tariff", "export"],
    "export",
  );
  return (day) => {
    const span = wholeSpan(file, calendar, day);
    return {
      ...span,
      importMicros: importPrices(span).map(toPriceMicros),
      exportMicros: exportPrices(span).map(toPriceMicros),
      slopeMicros: toPriceMicros(keys.tariff.slope),
      sharingFeeMicros: toPriceMicros(keys.fee),
      tradeFeeMicros: toPriceMicros(keys.tradeFee ?? keys.fee),
    };
  };
}

export function wholeSpan(file: SettingsFile, calendar: Calendar, day: Day): DaySpan {
  const span = calendar.span(day);
  if (Number.isInteger(span.slots)) return span;
  const cause = `the clock change on ${formatDay(day)} in ${calendar.timezone} does not fit slots of ${span.slotMinutes} minutes`;
  throw file.error(["slotMinutes"], `${cause}. Choose a shorter slotMinutes`);
}

/**
 * The prices at this key, with their changes.
 *
 * @param side Which column of a price file is meant, where it has one for each.
 */
export async function loadPrices(
  context: PriceContext,
  written: WrittenPrices,
  path: KeyPath,
  side: "import" | "export",
): Promise<DayPrices> {
  const periods = [{ from: -Infinity, prices: await loadWritten(context, written, path, side) }];
  for (const change of context.changes?.filter(({ key }) => key === path.join(".")) ?? []) {
    const prices = await loadWritten(context, change.written, change.path, side);
    periods.push({ from: change.from, prices });
  }
  return (span) => periods.findLast(({ from }) => from <= span.day)!.prices(span);
}

async function loadWritten(
  context: PriceContext,
  written: WrittenPrices,
  path: KeyPath,
  side: "import" | "export",
): Promise<DayPrices> {
  const { file, currency, calendar, warnings } = context;
  const name = path.slice(-2).join(".");
  if (typeof written === "number") return (span) => new Array<number>(span.slots).fill(written);
  if (Array.isArray(written)) return fromBands(context, written, path);
  if (typeof written === "string" && /^\p{Sc}?\s*[-+]?[\d.,]+\s*\p{Sc}?$/u.test(written)) {
    const cause = `"${written}" is not a number. Write it as 0.30, with a point and no quotes`;
    throw file.error(path, `${name}: ${cause}`);
  }
  const entry: Exclude<typeof written, string> =
    typeof written === "string" ? { file: written } : written;
  const { file: series, bands = [], default: rest, ...settings } = entry;
  const allBands = rest === undefined ? bands : [...bands, { price: rest }];
  if (series === undefined ? Object.keys(settings).length > 0 : allBands.length > 0) {
    throw file.error(path, `${name}: give either a file with its settings, or bands`);
  }
  if (series === undefined) return fromBands(context, allBands, [...path, "bands"]);
  const source = await openFile(file.resolve(series), file.placeOf(path));
  const read = readPrices(source, inZone(settings, calendar.timezone), side, currency);
  warnings.push(...read.warnings);
  return (span) => fromSeries(source.name, read.series, span, calendar);
}

/** A slot in which the price changes gets the mean over its minutes. */
function fromBands(
  { file, calendar }: PriceContext,
  bands: readonly Band[],
  path: KeyPath,
): DayPrices {
  const pricesOn = bandPrices(bands, (cause, band) => {
    return file.error(band === undefined ? path : [...path, band], cause);
  });
  return ({ day, slotMinutes }) => {
    const prices = pricesOn(day);
    return calendar.clockMinutes(day).map((minute) => {
      const inSlot = prices.subarray(minute, minute + slotMinutes);
      return sum(inSlot) / inSlot.length;
    });
  };
}

function fromSeries(file: string, series: Series, span: DaySpan, calendar: Calendar): number[] {
  const prices = meanPerSlot(series, span);
  const slot = prices.indexOf(null);
  if (slot < 0) return prices as number[];
  const minutes = calendar.clockMinutes(span.day)[slot]!;
  const time = `${formatDay(span.day)} ${new Date(minutes * 60_000).toISOString().slice(11, 16)}`;
  const next = series[firstEndingAfter(series, slotStart(span, slot))];
  const [first, last] = [series[0]!, series.at(-1)!];
  let cause = "the price series has a gap here";
  if (last.end < slotStart(span, slot + 1)) cause = "the price series ends here, too early";
  if (first.start > slotStart(span, slot)) cause = "the price series starts here, too late";
  const advice = "Add prices, or narrow the period with --from and --to";
  const place = { file, line: (next ?? last).line };
  throw new InputError(`${cause}: there is no price for ${time}. ${advice}`, place);
}
