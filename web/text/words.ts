import type { Wh } from "../../server/core/units.ts";
import { perLocale, t } from "./language.ts";

const numbers = (options: Intl.NumberFormatOptions): (() => Intl.NumberFormat) =>
  perLocale((locale) => new Intl.NumberFormat(locale, options));

const WHOLE = numbers({ maximumFractionDigits: 0 });
const ROUNDED = numbers({ maximumFractionDigits: 2 });
const EXACT = numbers({ maximumFractionDigits: 3 });
const PERCENT = numbers({ style: "percent" });

export function number(value: number): string {
  return EXACT().format(value);
}

/** Under 1 kWh it shows every Wh, so that no trade reads as nothing. */
export function kwh(wh: Wh): string {
  const format = Math.abs(wh) < 1000 ? EXACT : Math.abs(wh) < 100_000 ? ROUNDED : WHOLE;
  return `${format().format(wh / 1000 + 0)}\u00a0kWh`;
}

export function percent(part: number, whole: number): string {
  return PERCENT().format(whole === 0 ? 0 : part / whole);
}

export function duration(seconds: number): string {
  const minutes = Math.ceil(seconds / 60);
  if (minutes < 60) return t("time.minutes", { n: minutes });
  const hours = Math.round(minutes / 60);
  return hours < 48 ? t("time.hours", { n: hours }) : t("time.days", { n: Math.round(hours / 24) });
}

export function shortHash(hex: string): string {
  return `${hex.slice(0, 6)}…${hex.slice(-4)}`;
}

/** The server's messages are clauses. This makes one stand alone. */
export function sentence(clause: string): string {
  // A file's name or a member's id keeps its spelling.
  const opened = clause.replace(/^[a-z](?=[a-z']*\s)/, (letter) => letter.toUpperCase());
  return /[.!?]$/.test(opened) ? opened : `${opened}.`;
}
