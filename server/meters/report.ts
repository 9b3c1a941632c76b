import { formatPlace, InputError } from "../core/errors.ts";
import { NeedsSetting, sentenceOf } from "./advice.ts";
import type { Advice, Doubt } from "./advice.ts";

/** What a reader has to say about one file: its decisions, its doubts and its refusals. */
export class Report {
  readonly file: string;
  readonly notes: string[] = [];
  readonly warnings: string[] = [];
  /** Those of the warnings that a setting would end. */
  readonly doubts: Doubt[] = [];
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

  /** A refusal that a setting would lift. */
  ask(cause: string, advice: Advice | Advice[], line?: number): NeedsSetting {
    const all = [advice].flat();
    const sentence = sentenceOf(all, this.#kind === "meter");
    return new NeedsSetting(cause, { file: this.file, line }, all, sentence);
  }

  /** A warning that a setting would end. */
  doubt(cause: string, advice: Advice | Advice[], line?: number): void {
    const { doubt } = this.ask(cause, advice, line);
    if (this.warnings.includes(doubt.message)) return;
    this.warnings.push(doubt.message);
    this.doubts.push(doubt);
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
