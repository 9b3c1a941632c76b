// What people type, as exact integers. No amount passes through floating point.
import { parseDay } from "../../server/core/calendar.ts";
import type { Location } from "../../server/core/community.ts";
import { formatMoney, MAX_PRICE_MICROS, MAX_SLOT_WH } from "../../server/core/units.ts";
import type { Micros, PriceMicros, Wh } from "../../server/core/units.ts";
import { language, t } from "./language.ts";

/** Something wrong with what was typed into one field of a form. */
export class FieldError extends Error {
  readonly field: string;

  constructor(field: string, message: string) {
    super(message);
    this.field = field;
  }
}

/** The ledger keeps a deposit in 56 bits. */
const MAX_AMOUNT: Micros = 2n ** 55n - 1n;

const MAX_CENTIMETRES = 10n ** 10n;

interface Bounds {
  places: number;
  min: bigint;
  max: bigint;
}

function decimalMarkOf(locale: string): string {
  return (1.5).toLocaleString(locale).includes(",") ? "," : ".";
}

/**
 * `1.000` is one to an English reader and a thousand to a German one. It counts as a fraction only
 * if the page and the browser both write fractions with that mark.
 */
function isAmbiguous(text: string): boolean {
  const mark = /^-?[1-9]\d{0,2}([.,])\d{3}$/.exec(text)?.[1];
  const locales = [language.value.locale, navigator.language];
  return mark !== undefined && locales.some((locale) => decimalMarkOf(locale) !== mark);
}

/** A decimal such as `1.5` with the page's mark, and with a further zero if it could be misread. */
function unmistakable(decimal: string): string {
  const text = decimal.replace(".", decimalMarkOf(language.value.locale));
  return isAmbiguous(text) ? `${text}0` : text;
}

/** Drops the marks between thousands where they can be nothing else, as in `1.000,50`. */
function ungrouped(text: string): string {
  const mark = /^-?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?$/.exec(text)?.[1];
  return mark && !/^-?\d+[.,]\d+$/.test(text) ? text.replaceAll(mark, "") : text;
}

function parseDecimal(field: string, typed: string, { places, min, max }: Bounds): bigint {
  const text = typed.trim().replace("−", "-").replace(/\s/g, " ");
  if (isAmbiguous(text)) {
    const thousands = text.replace(/[.,]/, "");
    const fraction = unmistakable(text.replace(",", ".").replace(/\.?0+$/, ""));
    throw new FieldError(field, t("field.ambiguous", { thousands, fraction }));
  }
  const match = /^(-?)(?=[.,]?\d)(\d*)(?:[.,](\d*?)0*)?$/.exec(ungrouped(text));
  if (!match) throw new FieldError(field, t("field.number"));
  const [, sign, whole, fraction = ""] = match;
  if (fraction.length > places) throw new FieldError(field, t("field.decimals", { places }));
  const value = BigInt(`${sign}${whole}${fraction.padEnd(places, "0")}`);
  if (value > max || value < -max) throw new FieldError(field, t("field.tooLarge"));
  if (value < min) {
    throw new FieldError(field, min > 0n ? t("field.positive") : t("field.notNegative"));
  }
  return value;
}

export function parseAmount(field: string, text: string, min: Micros = 1n): Micros {
  return parseDecimal(field, text, { places: 6, min, max: MAX_AMOUNT });
}

export function parseKwh(field: string, text: string): Wh {
  return Number(parseDecimal(field, text, { places: 3, min: 1n, max: BigInt(MAX_SLOT_WH) }));
}

/** Any other number above zero, such as a power in kW. */
export function parseNumber(field: string, text: string): number {
  return Number(parseDecimal(field, text, { places: 3, min: 1n, max: MAX_AMOUNT })) / 1000;
}

export function parsePrice(field: string, text: string): PriceMicros {
  const max = BigInt(MAX_PRICE_MICROS);
  return Number(parseDecimal(field, text, { places: 6, min: -max, max }));
}

/** Reads the fields `east` and `north`, in metres. Undefined if both are empty. */
export function parseLocation(east: string, north: string): Location | undefined {
  if (east.trim() === "" && north.trim() === "") return undefined;
  const bounds = { places: 2, min: -MAX_CENTIMETRES, max: MAX_CENTIMETRES };
  const metres = (field: string, text: string): number =>
    Number(parseDecimal(field, text, bounds)) / 100;
  return { x: metres("east", east), y: metres("north", north) };
}

/** Checks the fields `from` and `to`. */
export function parsePeriod(from: string, to: string): { from: string; to: string } {
  if (parseDay(from) === undefined) throw new FieldError("from", t("field.date"));
  if (parseDay(to) === undefined) throw new FieldError("to", t("field.date"));
  if (to < from) throw new FieldError("to", t("field.beforeFirst"));
  return { from, to };
}

/** Money or a price as someone would type it: `0.32` for 320,000. */
export function asTyped(micros: Micros | PriceMicros): string {
  return unmistakable(formatMoney(BigInt(micros)).replace(/(\.\d\d\d*?)0*$/, "$1"));
}

export function asTypedKwh(wh: Wh): string {
  return unmistakable(String(wh / 1000));
}

/** What a form shows of a value so far, while it may still be half typed. */
export function ifValid<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof FieldError) return undefined;
    throw error;
  }
}
