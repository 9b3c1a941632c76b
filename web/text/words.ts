import type { Wh } from "../../server/core/units.ts";

const KWH = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const EXACT_KWH = new Intl.NumberFormat("en", { maximumFractionDigits: 3 });

/** Under 1 kWh it shows every Wh, so that no trade reads as nothing. */
export function kwh(wh: Wh): string {
  return `${(Math.abs(wh) < 1000 ? EXACT_KWH : KWH).format(wh / 1000 + 0)}\u00a0kWh`;
}

export function percent(part: number, whole: number): string {
  return `${whole === 0 ? 0 : Math.round((100 * part) / whole)}%`;
}

export function count(value: number, noun: string): string {
  return `${value.toLocaleString("en")} ${value === 1 ? noun : `${noun}s`}`;
}

export function duration(seconds: number): string {
  const minutes = Math.ceil(seconds / 60);
  if (minutes < 60) return count(minutes, "minute");
  const hours = Math.round(minutes / 60);
  return hours < 48 ? count(hours, "hour") : count(Math.round(hours / 24), "day");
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
