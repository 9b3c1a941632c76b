// What to tell a user whose file leaves a doubt: as data for a form, and as a sentence.
import { formatPlace, InputError } from "../core/errors.ts";
import type { Place } from "../core/errors.ts";
import { CHOICES } from "../core/meter-choices.ts";
import type { MeterSettings, PriceSettings } from "./settings.ts";

export type Setting = keyof MeterSettings | keyof PriceSettings;

/** A setting that resolves a doubt, and the values to choose from. None where any number may do. */
export interface Advice {
  setting: Setting;
  values: readonly (string | number)[];
}

export interface Doubt {
  /** As `file:line: cause`, with no word of flags or of the community file. */
  cause: string;
  /** Mostly one setting. Columns come as a set, of which the user fills those that the file has. */
  advice: Advice[];
  /** The cause and the advice together, as the error or the warning reads. */
  message: string;
}

/** A file that cannot be read until a setting resolves a doubt. */
export class NeedsSetting extends InputError {
  readonly doubt: Doubt;

  constructor(cause: string, place: Place, advice: Advice[], sentence: string) {
    super(`${cause}${cause.endsWith("?") ? "" : "."} ${sentence}`, place);
    this.doubt = { cause: `${formatPlace(place)}: ${cause}`, advice, message: this.message };
  }
}

/** @param values By default, all that the setting can take. */
export function choose(setting: Setting, values?: Iterable<string | number>): Advice {
  const all = (CHOICES as Record<string, readonly string[]>)[setting] ?? [];
  return { setting, values: [...new Set(values ?? all)] };
}

/** Names and ids may be many and long, so the cause lists them and the advice does not. */
function written({ setting, values }: Advice): string {
  if (setting === "meterId") return "ID";
  if (setting === "intervalMinutes" || setting === "maxKw") return "N";
  return /column|sheet|series/i.test(setting) ? "NAME" : values.join("|");
}

/** Says where to write the settings. Only a meter file's are also flags. */
export function sentenceOf(advice: readonly Advice[], hasFlags: boolean): string {
  const keys = advice.map((one) => `"${one.setting}: ${written(one)}"`).join(" and ");
  const flags = advice.map(({ setting }) => `--${setting.replace(/[A-Z]/g, "-$&").toLowerCase()}`);
  const sentence = `Set ${keys} for this file in the community file`;
  return hasFlags ? `${sentence}, or pass ${flags.join(" and ")} to commonwatt meter` : sentence;
}
