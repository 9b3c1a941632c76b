// The language that the page speaks. Call `t` while drawing, so that a switch reaches every text.
import english from "../../messages/en.json" with { type: "json" };
import { DEFAULT_LANGUAGE, Language } from "../../server/core/language.ts";
import type { MessageKey, Messages, MessageValues } from "../../server/core/language.ts";
import { Store } from "../ui/store.ts";

export const language = new Store(new Language(DEFAULT_LANGUAGE, english));

export function speak(code: string, messages: Messages): void {
  language.set(new Language(code, messages, english));
}

export function t(key: MessageKey, values?: MessageValues): string {
  return language.value.text(key, values);
}

/** A clause that the server has only in English. It is translated if a message has the same words. */
export function translated(clause: string): string {
  const found = Object.entries(english).find(([, text]) => text === clause);
  return found ? t(found[0] as MessageKey) : clause;
}

/** Makes something, such as an `Intl` format, once for each locale. */
export function perLocale<T>(make: (locale: string) => T): () => T {
  const made = new Map<string, T>();
  return () => {
    const { locale } = language.value;
    if (!made.has(locale)) made.set(locale, make(locale));
    return made.get(locale)!;
  };
}
