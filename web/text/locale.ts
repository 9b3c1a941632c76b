import {
  Calendar,
  formatDay,
  parseDay,
  SECONDS_PER_DAY,
  slotStart,
} from "../../server/core/calendar.ts";
import type { Day, Instant } from "../../server/core/calendar.ts";
import type { Profile } from "../../server/client/deployment.ts";
import { formatMoney, parseMoney } from "../../server/core/units.ts";
import type { Micros, PriceMicros } from "../../server/core/units.ts";

const LANGUAGE = "en-GB";
const CLOCK = { hour: "2-digit", minute: "2-digit" } as const;
const DATE = { weekday: "short", day: "numeric", month: "short" } as const;
const SHORT_DAY = new Intl.DateTimeFormat(LANGUAGE, { ...DATE, timeZone: "UTC" });
const LONG_DAY = new Intl.DateTimeFormat(LANGUAGE, { dateStyle: "full", timeZone: "UTC" });
const AMOUNT = new Intl.NumberFormat(LANGUAGE, {
  minimumFractionDigits: 2,
  maximumFractionDigits: 6,
});

/** A community may count in a currency of its own, which is then shown by its name. */
function symbolOf(currency: string): string {
  if (!/^[A-Z]{3}$/.test(currency)) return currency;
  const options = { style: "currency", currency, currencyDisplay: "narrowSymbol" } as const;
  const parts = new Intl.NumberFormat(LANGUAGE, options).formatToParts(0);
  return parts.find(({ type }) => type === "currency")!.value;
}

/** Reads a date that the service wrote. */
export function dayOf(date: string): Day {
  return parseDay(date)!;
}

/** Such as `Mon 2 Jun`. */
export function shortDay(day: Day): string {
  return SHORT_DAY.format(day * SECONDS_PER_DAY * 1000).replace(",", "");
}

export function yearOf(day: Day): string {
  return formatDay(day).slice(0, 4);
}

/** Such as `Monday 2 June 2025`. */
export function longDay(day: Day): string {
  return LONG_DAY.format(day * SECONDS_PER_DAY * 1000).replace(",", "");
}

/** Money and time as the community has them, wherever the reader's phone happens to be. */
export class Locale {
  readonly calendar: Calendar;
  /** The currency's sign, such as `€`. */
  readonly symbol: string;
  readonly #clock: Intl.DateTimeFormat;
  readonly #edges = new Map<Day, string[]>();

  constructor({ timezone, currency, slotMinutes }: Profile) {
    this.calendar = new Calendar(timezone, slotMinutes);
    this.#clock = new Intl.DateTimeFormat(LANGUAGE, { ...CLOCK, timeZone: timezone });
    this.symbol = symbolOf(currency);
  }

  /** Takes the service's decimal strings too. Shows two decimals, or up to `places` if needed. */
  money(amount: Micros | string, places = 2): string {
    const decimal = formatMoney(typeof amount === "string" ? parseMoney(amount) : amount, places);
    const digits = AMOUNT.format(decimal.replace("-", "") as `${number}`);
    const gap = /\p{L}$/u.test(this.symbol) ? "\u00a0" : "";
    return `${decimal.startsWith("-") ? "−" : ""}${this.symbol}${gap}${digits}`;
  }

  /** Per kWh, to a tenth of a cent. */
  price(micros: PriceMicros): string {
    return this.money(BigInt(Math.round(micros)), 3);
  }

  /** Such as `Mon 2 Jun, 12:00`. */
  moment(instant: Instant): string {
    return `${shortDay(this.calendar.dayOf(instant))}, ${this.#clock.format(instant * 1000)}`;
  }

  /**
   * The time on the wall as each slot starts, and `24:00` for the day's end. When the clocks go
   * back, the hour that comes twice is marked the second time.
   */
  slotEdges(day: Day): string[] {
    if (!this.#edges.has(day)) {
      const span = this.calendar.span(day);
      const starts = Array.from({ length: span.slots }, (_, slot) =>
        this.#clock.format(slotStart(span, slot) * 1000),
      );
      const marked = starts.map((time, slot) =>
        starts.indexOf(time) < slot ? `${time} (again)` : time,
      );
      this.#edges.set(day, [...marked, "24:00"]);
    }
    return this.#edges.get(day)!;
  }

  /** Such as `12:00–13:30`, from the start of the first slot to the end of the last. */
  slots(day: Day, first: number, last = first): string {
    const edges = this.slotEdges(day);
    return `${edges[first]}–${edges[last + 1]}`;
  }
}
