import { Calendar, parseDay, SECONDS_PER_DAY, slotStart } from "../../server/core/calendar.ts";
import type { Day, Instant } from "../../server/core/calendar.ts";
import type { Profile } from "../../server/client/deployment.ts";
import { formatMoney, parseMoney } from "../../server/core/units.ts";
import type { Micros, PriceMicros } from "../../server/core/units.ts";
import { perLocale, t } from "./language.ts";

const CLOCK = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" } as const;
const DATE = { weekday: "short", day: "numeric", month: "short" } as const;

/** Writes a day in the page's language. */
export function dayFormat(options: Intl.DateTimeFormatOptions): (day: Day) => string {
  const format = perLocale(
    (locale) => new Intl.DateTimeFormat(locale, { ...options, timeZone: "UTC" }),
  );
  // Browsers disagree on a comma after an English weekday.
  return (day) =>
    format()
      .format(day * SECONDS_PER_DAY * 1000)
      .replace(/^(\p{L}+),(?= \d+ )/u, "$1");
}

/** Such as `Mon 2 Jun`. */
export const shortDay = dayFormat(DATE);

/** Such as `Mon 2 Jun 2025`. */
export const datedDay = dayFormat({ ...DATE, year: "numeric" });

/** Such as `Monday 2 June 2025`. */
export const longDay = dayFormat({ dateStyle: "full" });

/** Such as `June 2025`. */
export const longMonth = dayFormat({ month: "long", year: "numeric" });

export const yearOf = dayFormat({ year: "numeric" });

const RANGE = perLocale(
  (locale) =>
    new Intl.DateTimeFormat(locale, {
      day: "numeric",
      month: "short",
      year: "numeric",
      timeZone: "UTC",
    }),
);

/** Such as `2–8 Jun 2025`. */
export function dayRange({ from, to }: { from: Day; to: Day }): string {
  return RANGE().formatRange(from * SECONDS_PER_DAY * 1000, to * SECONDS_PER_DAY * 1000);
}

/** Reads a date that the service wrote. */
export function dayOf(date: string): Day {
  return parseDay(date)!;
}

/** A community may count in a currency of its own, which is then shown by its name. */
function isOfficial(currency: string): boolean {
  return /^[A-Z]{3}$/.test(currency);
}

/** Money and time as the community has them, wherever the reader's phone happens to be. */
export class Locale {
  readonly calendar: Calendar;
  readonly #currency: string;
  readonly #amount: () => Intl.NumberFormat;
  readonly #clock: Intl.DateTimeFormat;
  readonly #starts = new Map<Day, string[]>();

  constructor({ timezone, currency, slotMinutes }: Profile) {
    this.calendar = new Calendar(timezone, slotMinutes);
    // Charts read these times back, so every language gets the same 24-hour clock.
    this.#clock = new Intl.DateTimeFormat("en-GB", { ...CLOCK, timeZone: timezone });
    this.#currency = currency;
    const sign = isOfficial(currency)
      ? ({ currency, currencyDisplay: "narrowSymbol" } as const)
      : ({ currency: "EUR", currencyDisplay: "code" } as const);
    const digits = { minimumFractionDigits: 2, maximumFractionDigits: 6 };
    this.#amount = perLocale(
      (locale) => new Intl.NumberFormat(locale, { style: "currency", ...sign, ...digits }),
    );
  }

  /** The currency's sign, such as `€`. */
  get symbol(): string {
    if (!isOfficial(this.#currency)) return this.#currency;
    return this.#amount()
      .formatToParts(0)
      .find(({ type }) => type === "currency")!.value;
  }

  /** To the cent. Takes the service's decimal strings too. */
  money(amount: Micros | string): string {
    return this.#show(typeof amount === "string" ? parseMoney(amount) : amount, 2);
  }

  /** Per kWh, to a tenth of a cent. */
  price(micros: PriceMicros): string {
    return this.#show(BigInt(Math.round(micros)), 3);
  }

  /** Per kWh, with every digit that someone set. */
  exactPrice(price: PriceMicros | string): string {
    return this.#show(typeof price === "string" ? parseMoney(price) : BigInt(price), 6);
  }

  #show(micros: Micros, places: number): string {
    const parts = this.#amount().formatToParts(formatMoney(micros, places) as `${number}`);
    const own: Record<string, string> = { currency: this.symbol, minusSign: "−" };
    return parts.map(({ type, value }) => own[type] ?? value).join("");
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
    if (!this.#starts.has(day)) {
      const span = this.calendar.span(day);
      const start = (_: unknown, slot: number): string =>
        this.#clock.format(slotStart(span, slot) * 1000);
      this.#starts.set(day, Array.from({ length: span.slots }, start));
    }
    const starts = this.#starts.get(day)!;
    const marked = starts.map((time, slot) =>
      starts.indexOf(time) < slot ? t("time.again", { time }) : time,
    );
    return [...marked, "24:00"];
  }

  /** Such as `12:00–13:30`, from the start of the first slot to the end of the last. */
  slots(day: Day, first: number, last = first): string {
    const edges = this.slotEdges(day);
    return `${edges[first]}–${edges[last + 1]}`;
  }
}
