import type { VNode } from "preact";
import { chooseLanguage } from "../../server/core/language.ts";
import type { Messages } from "../../server/core/language.ts";
import { language, speak, t } from "../text/language.ts";
import { Icon } from "../ui/icon.tsx";

const REMEMBERED = "commonwatt.v1.language";

const FILES = import.meta.glob<Messages>("../../messages/*.json", {
  eager: true,
  import: "default",
});

const MESSAGES = new Map(
  Object.entries(FILES).map(([path, messages]) => [/([^/]+)\.json$/.exec(path)![1]!, messages]),
);

function switchTo(code: string): void {
  speak(code, MESSAGES.get(code)!);
  document.documentElement.lang = code;
}

/** Speaks the language that was last chosen here, or else the browser's. */
export function startLanguage(): void {
  const wanted = [localStorage.getItem(REMEMBERED) ?? [], navigator.languages].flat();
  switchTo(chooseLanguage(wanted, [...MESSAGES.keys()]));
}

/** Shows as a globe and a code. The browser's own list opens over it. */
export function LanguageSwitch(): VNode {
  const { code: current } = language.value;
  const choose = (code: string): void => {
    localStorage.setItem(REMEMBERED, code);
    switchTo(code);
  };
  return (
    <div class="language button quiet compact">
      <Icon name="globe" />
      <span aria-hidden="true">{current.toUpperCase()}</span>
      <select
        aria-label={t("shell.language")}
        onChange={(event) => choose(event.currentTarget.value)}
      >
        {[...MESSAGES].map(([code, messages]) => (
          <option value={code} lang={code} selected={code === current}>
            {messages["language.name"] ?? code}
          </option>
        ))}
      </select>
    </div>
  );
}
