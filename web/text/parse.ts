// What people type, as exact integers. No amount passes through floating point.
import { parseDay } from "../../server/core/calendar.ts";
import type { Location } from "../../server/core/community.ts";
import { formatMoney, MAX_PRICE_MICROS, MAX_SLOT_WH } from "../../server/core/units.ts";
import type { Micros, PriceMicros, Wh } from "../../server/core/units.ts";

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

function parseDecimal(field: string, typed: string, { places, min, max }: Bounds): bigint {
  const text = typed.trim().replace("−", "-");
  if (/^-?[1-9]\d{0,2},\d{3}$/.test(text)) {
    const [thousands, fraction] = [text.replace(",", ""), text.replace(",", ".")];
    throw new FieldError(field, `Write ${thousands} or ${fraction}, so that it is clear which.`);
  }
  const match = /^(-?)(?=[.,]?\d)(\d*)(?:[.,](\d*))?$/.exec(text);
  if (!match) throw new FieldError(field, "Enter a number, such as 2.5.");
  const [, sign, whole, fraction = ""] = match;
  if (fraction.length > places) throw new FieldError(field, `Use at most ${places} decimals.`);
  const value = BigInt(`${sign}${whole}${fraction.padEnd(places, "0")}`);
  if (value > max || value < -max) throw new FieldError(field, "That number is too large.");
  if (value < min) {
    throw new FieldError(field, min > 0n ? "Enter more than zero." : "Enter zero or more.");
  }
  return value;
}

export function parseAmount(field: string, text: string, min: Micros = 1n): Micros {
  return parseDecimal(field, text, { places: 6, min, max: MAX_AMOUNT });
}

export function parseKwh(field: string, text: string): Wh {
  return Number(parseDecimal(field, text, { places: 3, min: 1n, max: BigInt(MAX_SLOT_WH) }));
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
  if (parseDay(from) === undefined) throw new FieldError("from", "Choose a date.");
  if (parseDay(to) === undefined) throw new FieldError("to", "Choose a date.");
  if (to < from) throw new FieldError("to", "This is before the first day.");
  return { from, to };
}

/** Money or a price as someone would type it: `0.32` for 320,000. */
export function asTyped(micros: Micros | PriceMicros): string {
  return formatMoney(BigInt(micros)).replace(/(\.\d\d\d*?)0*$/, "$1");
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
