// Texts for people. Each language is one file of ICU messages in `messages/`.
import { IntlMessageFormat } from "intl-messageformat";
import type english from "../../messages/en.json";

export type MessageKey = keyof typeof english;
export type Messages = Readonly<Partial<Record<MessageKey, string>>>;
export type MessageValues = Readonly<Record<string, string | number | boolean>>;

/** Its file has every message, and stands in for any that another file lacks. */
export const DEFAULT_LANGUAGE = "en";

export class Language {
  /** Its file's name, such as `de`. */
  readonly code: string;
  /** What it calls itself, such as `Deutsch`. */
  readonly name: string;
  /** For `Intl`'s dates and numbers, such as `de-DE`. */
  readonly locale: string;
  readonly #messages: Messages;
  readonly #formats = new Map<MessageKey, IntlMessageFormat>();

  constructor(code: string, messages: Messages, fallback: Messages = {}) {
    this.code = code;
    this.name = messages["language.name"] ?? code;
    this.locale = messages["language.locale"] ?? code;
    this.#messages = { ...fallback, ...messages };
  }

  has(key: string): key is MessageKey {
    return Object.hasOwn(this.#messages, key);
  }

  text(key: MessageKey, values?: MessageValues): string {
    return this.parts<never>(key, values).join("");
  }

  /** For a message with more than text in it. A function wraps what stands in the tag of its name. */
  parts<Part>(
    key: MessageKey,
    values?: Readonly<Record<string, unknown>>,
  ): readonly (string | Part)[] {
    let format = this.#formats.get(key);
    if (!format) {
      format = new IntlMessageFormat(this.#messages[key] ?? key, this.locale);
      this.#formats.set(key, format);
    }
    return format.formatToParts<unknown>(values).map(({ value }) => value as string | Part);
  }
}

/** The first of someone's languages that is on offer. `de-AT` is served by `de-AT` or else `de`. */
export function chooseLanguage(wanted: readonly string[], offered: readonly string[]): string {
  const tags = wanted.flatMap((tag) => [tag, tag.split("-")[0]!]);
  const matches = tags.map((tag) =>
    offered.find((code) => code.toLowerCase() === tag.toLowerCase()),
  );
  return matches.find((code) => code !== undefined) ?? DEFAULT_LANGUAGE;
}
