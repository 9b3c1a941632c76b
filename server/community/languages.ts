import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../core/errors.ts";
import { DEFAULT_LANGUAGE, Language } from "../core/language.ts";
import type { Messages } from "../core/language.ts";
import { PACKAGE_ROOT } from "../package-root.ts";

const FOLDER = join(PACKAGE_ROOT, "messages");

const loaded = new Map<string, Language>();

/** One for each file in `messages/`, such as `de` and `en`. */
export function languageCodes(): string[] {
  const files = readdirSync(FOLDER).filter((name) => name.endsWith(".json"));
  return files.map((name) => basename(name, ".json")).sort();
}

export function loadLanguage(code: string = DEFAULT_LANGUAGE): Language {
  if (!loaded.has(code)) {
    const codes = languageCodes();
    if (!codes.includes(code)) {
      throw new InputError(`there is no language "${code}"; choose from ${codes.join(", ")}`);
    }
    loaded.set(code, new Language(code, readMessages(code), readMessages(DEFAULT_LANGUAGE)));
  }
  return loaded.get(code)!;
}

function readMessages(code: string): Messages {
  return JSON.parse(readFileSync(join(FOLDER, `${code}.json`), "utf8")) as Messages;
}
