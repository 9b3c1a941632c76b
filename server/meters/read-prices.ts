import { MAX_PRICE_MICROS } from "../core/units.ts";
import { choose } from "./advice.ts";
import { readContent } from "./files/open.ts";
import { mapValues } from "./intervals.ts";
import { quote, quoteAll, Report } from "./report.ts";
import type { Series, SourceFile } from "./series.ts";
import type { PriceSettings } from "./settings.ts";
import type { TimedTable } from "./table/clock.ts";
import { isNumber } from "./table/numbers.ts";
import { priceRows } from "./table/price-rows.ts";
import { openTimedTable, readQuantity } from "./table/quantities.ts";
import { COLUMN, normalise, words } from "./table/words.ts";

type Side = "import" | "export";
type PriceUnit = NonNullable<PriceSettings["unit"]>;

const DIVISORS: Record<PriceUnit, number> = { "per-kWh": 1, "cents-per-kWh": 100, "per-MWh": 1000 };
const CENTS = words(
  "c ct cts cents? centimes? centimos? eurocents? p pence ore oere rp rappen snt gr",
);
const SIDES: Record<Side, RegExp> = {
  import: words("import* buy* purchase *bezug* achat compra afname inkoop"),
  export: words("export* sell* feed_?in *einspeis* vente venta injecti* terug* excedent*"),
};

/** Currencies in which a kWh costs well under one unit, so that a price of 25 is not per kWh. */
const STRONG_CURRENCIES = ["EUR", "USD", "GBP", "CHF", "AUD", "CAD", "NZD"];
const CURRENCIES = [...STRONG_CURRENCIES, "DKK", "NOK", "SEK", "PLN", "CZK", "HUF", "JPY"];
const HIGHEST_USUAL_PRICE = 3;

/** Reads a series of prices, and gives it per kWh. */
export function readPrices(
  file: SourceFile,
  settings: PriceSettings,
  side: Side,
  currency: string,
): { series: Series; warnings: string[] } {
  const whole = new Report(file.name, "other");
  const series = readContent(file.bytes, settings.sheet, whole, (content, report) => {
    const timed = openTimedTable(content, settings, report);
    const { header, headerLine, preamble } = timed.table;
    const column = priceColumn(timed, settings.column, side, currency);
    const name = header[column]!;
    const unitCells = timed.table.sample[0]!.cells.filter((cell) => /\/ ?[kM]Wh/i.test(cell));
    const titles = preamble.flat().filter((cell) => /\/ ?[kM]Wh/i.test(cell));
    const [codes = []] = [[name], unitCells, titles]
      .map(currenciesIn)
      .filter(({ length }) => length > 0);
    const named = codes.includes(currency) ? currency : codes[0];
    if (named && named !== currency && CURRENCIES.includes(currency)) {
      throw report.error(
        `${quote(name)} is in ${named}, but the community bills in ${currency}`,
        headerLine,
      );
    }
    const unit =
      settings.unit ?? [name, ...unitCells, ...preamble.flat()].map(unitOf).find(Boolean);
    const prices = mapValues(
      readQuantity(timed, column, priceRows(timed, column, settings.series)),
      (price) => price / DIVISORS[unit ?? "per-kWh"],
    );
    checkPrices(
      prices,
      !unit && STRONG_CURRENCIES.includes(currency) ? currency : undefined,
      report,
    );
    return prices;
  });
  return { series, warnings: whole.warnings };
}

function currenciesIn(texts: readonly string[]): string[] {
  const all = texts.flatMap((text) => normalise(text).toUpperCase().split(" "));
  return CURRENCIES.filter((code) => all.includes(code));
}

function unitOf(text: string): PriceUnit | undefined {
  const name = normalise(text);
  if (/\bmwh\b/.test(name)) return "per-MWh";
  if (text.includes("¢") || (CENTS.test(name) && /kwh|price|\bcents?\b/.test(name))) {
    return "cents-per-kWh";
  }
  return /\bkwh\b/.test(name) ? "per-kWh" : undefined;
}

/** Narrows the numeric columns down by what their names say, until one is left. */
function priceColumn(
  { table, clock, report }: TimedTable,
  wanted: string | undefined,
  side: Side,
  currency: string,
): number {
  const names = table.header.map(normalise);
  let columns = [...names.keys()].filter((column) => {
    const isNumeric = table.sample.some(({ cells }) => isNumber(cells[column] ?? ""));
    return !clock.columns.has(column) && (isNumeric || names[column] === "price");
  });
  if (columns.length === 0) throw report.error("found no column of prices", table.headerLine);
  const listed = quoteAll(columns.map((column) => table.header[column]!));
  if (wanted !== undefined) {
    const column = columns.find((candidate) => names[candidate] === normalise(wanted));
    if (column !== undefined) return column;
    throw report.error(`there is no column ${quote(wanted)}, only ${listed}`, table.headerLine);
  }
  const opposite = SIDES[side === "import" ? "export" : "import"];
  columns = columns.filter(
    (column) => SIDES[side].test(names[column]!) || !opposite.test(names[column]!),
  );
  const ownCurrency = (name: string): boolean => name.split(" ").includes(currency.toLowerCase());
  for (const fits of [COLUMN.money, SIDES[side], { test: ownCurrency }]) {
    const fitting = columns.filter((column) => fits.test(names[column]!));
    if (fitting.length > 0) columns = fitting;
  }
  if (columns.length === 1) return columns[0]!;
  const cause = `it is not clear which of ${listed} is the ${side} price`;
  throw report.ask(
    cause,
    choose(
      "column",
      columns.map((column) => table.header[column]!),
    ),
    table.headerLine,
  );
}

/** @param doubtedIn A currency in which high prices, with no unit given, cannot be per kWh. */
function checkPrices(prices: Series, doubtedIn: string | undefined, report: Report): void {
  const advice = choose("unit", Object.keys(DIVISORS));
  const high = prices.filter(({ value }) => Math.abs(value ?? 0) > HIGHEST_USUAL_PRICE);
  const usual = prices.filter(({ value }) => value).length - high.length;
  if (doubtedIn && high.length > usual) {
    const cause = `${high[0]!.value} ${doubtedIn} per kWh is implausible: are these cents, or prices per MWh?`;
    throw report.ask(cause, advice, high[0]!.line);
  }
  const beyond = high.find(({ value }) => Math.abs(value!) > MAX_PRICE_MICROS / 1e6);
  if (beyond) {
    const cause = `a price of ${beyond.value} per kWh is past the limit of ${MAX_PRICE_MICROS / 1e6}`;
    throw report.ask(cause, advice, beyond.line);
  }
  if (doubtedIn && high.length > 0) {
    report.warn(`${high[0]!.value} ${doubtedIn} per kWh is an implausible price`, high[0]!.line);
  }
}
