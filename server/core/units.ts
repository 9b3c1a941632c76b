/** Whole watt-hours. Net energy is positive for import. */
export type Wh = number;

/** Whole millionths of the currency per kWh. */
export type PriceMicros = number;

/** Money in millionths of the currency, positive when the member pays. */
export type Micros = bigint;

/** Money in billionths: energy times price, exactly. */
export type Nanos = bigint;

/** The largest price, either way, that the contracts store: 2,147.483647 per kWh. */
export const MAX_PRICE_MICROS: PriceMicros = 2 ** 31 - 1;

/** The most energy one member can meter or order in one slot: 1 GWh. */
export const MAX_SLOT_WH: Wh = 1e9;

const NANOS_PER_MICRO = 1000n;

export function costNanos(energy: Wh, price: PriceMicros): Nanos {
  return BigInt(energy) * BigInt(price);
}

export function microsDown(nanos: Nanos): Micros {
  const quotient = nanos / NANOS_PER_MICRO;
  return quotient * NANOS_PER_MICRO > nanos ? quotient - 1n : quotient;
}

export function microsUp(nanos: Nanos): Micros {
  return -microsDown(-nanos);
}

export function microsNearest(nanos: Nanos): Micros {
  return microsDown(nanos + NANOS_PER_MICRO / 2n);
}

/** Rounds as Solidity divides, so that a trade is worth the same to its buyer and its seller. */
export function microsTowardZero(nanos: Nanos): Micros {
  return nanos / NANOS_PER_MICRO;
}

export function kwhToWh(kwh: number): Wh {
  return Math.round(kwh * 1000) + 0; // Adding zero turns -0 into 0.
}

export function toPriceMicros(perKwh: number): PriceMicros {
  return Math.round(perKwh * 1e6) + 0;
}

export function toMicros(amount: number): Micros {
  return BigInt(Math.round(amount * 1e6));
}

/** A decimal string, such as `-1.250000`. Fewer than six places round half away from zero. */
export function formatMoney(micros: Micros, places = 6): string {
  const step = 10n ** BigInt(6 - places);
  const rounded = ((micros < 0n ? -micros : micros) + step / 2n) / step;
  const digits = rounded.toString().padStart(places + 1, "0");
  const point = digits.length - places;
  const sign = micros < 0n && rounded > 0n ? "-" : "";
  return sign + digits.slice(0, point) + (places > 0 ? `.${digits.slice(point)}` : "");
}

/** The inverse of `formatMoney`. */
export function parseMoney(decimal: string): Micros {
  const [whole, fraction = ""] = decimal.split(".");
  return BigInt(whole + fraction.padEnd(6, "0"));
}

const grouped = (decimal: string): string => decimal.replace(/\B(?=(\d{3})+\.)/g, ",");

/** For people to read, such as `1,234.57`. */
export function showMoney(micros: Micros): string {
  return grouped(formatMoney(micros, 2));
}

/** For people to read, such as `1,234.6`. */
export function showKwh(wh: Wh): string {
  return grouped((wh / 1000).toFixed(1));
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function sumMoney(amounts: Iterable<bigint>): bigint {
  let total = 0n;
  for (const amount of amounts) total += amount;
  return total;
}
