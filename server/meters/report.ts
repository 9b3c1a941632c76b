import { formatPlace, InputError } from "../core/errors.ts";
import { CHOICES } from "../core/meter-choices.ts";
import type { MeterSettings, PriceSettings } from "./settings.ts";

type Setting = keyof MeterSettings | keyof PriceSettings;

/** What a reader has to say about one file: its decisions, its doubts and its refusals. */
export class Report {
  readonly file: string;
  readonly notes: string[] = [];
  readonly warnings: string[] = [];
  readonly #kind: "meter" | "other";

  /** Only a meter file's settings are also flags. */
  constructor(file: string, kind: "meter" | "other") {
    this.file = file;
    this.#kind = kind;
  }

  note(decision: string): void {
    if (!this.notes.includes(decision)) this.notes.push(decision);
  }

  warn(cause: string, line?: number): void {
    const warning = `${formatPlace({ file: this.file, line })}: ${cause}`;
    if (!this.warnings.includes(warning)) this.warnings.push(warning);
  }

  error(cause: string, line?: number): InputError {
    return new InputError(cause, { file: this.file, line });
  }

  /** Says where to write the setting that resolves a doubt. */
  advice(setting: Setting, value?: string): string {
    const choices = (CHOICES as Record<string, readonly string[]>)[setting];
    const written = value ?? choices?.join("|") ?? "NAME";
    const key = `Set "${setting}: ${written}" for this file in the community file`;
    const flag = setting.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    return this.#kind === "meter" ? `${key}, or pass --${flag} to commonwatt meter` : key;
  }

  /** A report on a sheet or an archived file, of which the caller may keep or drop the result. */
  about(part: string): Report {
    return new Report(`${this.file} (${part})`, this.#kind);
  }
}

/** A user's text in a message, cut short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}

export function quoteAll(texts: Iterable<string>): string {
  const all = [...new Set(texts)];
  const more = all.length > 20 ? ` and ${all.length - 20} more` : "";
  return all.slice(0, 20).map(quote).join(", ") + more;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
