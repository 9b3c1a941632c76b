// What a user may say about a file where the file itself leaves a doubt.
import { z } from "zod";
import { CHOICES } from "../core/meter-choices.ts";

export type Unit = NonNullable<MeterSettings["unit"]>;

/** To Wh, or to W. */
export const SCALES: Record<Unit, number> = { Wh: 1, kWh: 1e3, MWh: 1e6, W: 1, kW: 1e3, MW: 1e6 };

export function isTimezone(name: string): boolean {
  try {
    new Intl.DateTimeFormat("en", { timeZone: name });
    return true;
  } catch {
    return false;
  }
}

export const timezone = z.string().refine(isTimezone, {
  error: ({ input }) => `"${String(input)}" is not a time zone. Use a name such as Europe/Berlin`,
});

/** One of `words`, in any letter case. */
export function oneOf<const Word extends string>(words: readonly Word[]): z.ZodType<Word> {
  const spelt = (typed: unknown): unknown => {
    return words.find((word) => word.toLowerCase() === String(typed).toLowerCase()) ?? typed;
  };
  return z.preprocess(spelt, z.enum(words));
}

const name = z.string().trim().min(1, "must not be empty");
const names = z.union([z.array(name).min(1), name.transform((one) => [one])]);

export const tableSettings = z.strictObject({
  timezone: timezone.optional(),
  stamps: oneOf(CHOICES.stamps).optional(),
  dateOrder: oneOf(CHOICES.dateOrder).optional(),
  decimal: oneOf(CHOICES.decimal).optional(),
  intervalMinutes: z.number().positive().max(1440).optional(),
  sheet: name.optional(),
});

export const meterSettings = tableSettings.extend({
  unit: oneOf(CHOICES.unit).optional(),
  values: oneOf(CHOICES.values).optional(),
  direction: oneOf(CHOICES.direction).optional(),
  importColumn: names.optional(),
  exportColumn: names.optional(),
  loadColumn: names.optional(),
  generationColumn: names.optional(),
  netColumn: names.optional(),
  meterId: name.optional(),
  maxKw: z.number().positive().optional(),
});

export const priceSettings = tableSettings.extend({
  unit: oneOf(["per-kWh", "per-MWh", "cents-per-kWh"]).optional(),
  column: name.optional(),
  series: name.optional(),
});

/** `timezone` is the zone of times written without an offset. */
type Zoned<Schema> = z.infer<Schema> & { timezone: string };
export type TableSettings = Zoned<typeof tableSettings>;
export type MeterSettings = Zoned<typeof meterSettings>;
export type PriceSettings = Zoned<typeof priceSettings>;

/** A file's own settings, in the community's zone unless they name another. */
export function inZone<Settings extends object>(
  settings: Settings,
  zone: string,
): Settings & { timezone: string } {
  return { timezone: zone, ...settings };
}

export function isPower(unit: Unit | undefined): boolean {
  return unit?.endsWith("W") ?? false;
}
