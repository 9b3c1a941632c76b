// How one meter file is read: the answers to a doubt, and every other setting.
import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { DEFAULT_LANGUAGE } from "../../server/core/language.ts";
import type { MessageKey } from "../../server/core/language.ts";
import { CHOICES } from "../../server/core/meter-choices.ts";
import type { FileDoubt } from "../../server/http/api/values.ts";
import { language, t } from "../text/language.ts";
import { parseNumber } from "../text/parse.ts";
import { sentence } from "../text/words.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Select, TextField } from "../ui/fields.tsx";
import { Notice } from "../ui/notice.tsx";
import type { Tone } from "../ui/notice.tsx";
import { Form } from "../ui/task.tsx";

/** As the community file would have them. What is left out is worked out from the file. */
export type Settings = Record<string, unknown>;

const LABELS: Record<string, MessageKey> = {
  stamps: "reader.stamps",
  dateOrder: "reader.dateOrder",
  decimal: "reader.decimal",
  unit: "reader.unit",
  values: "reader.values",
  direction: "reader.direction",
  timezone: "reader.timezone",
  intervalMinutes: "reader.intervalMinutes",
  importColumn: "reader.importColumn",
  exportColumn: "reader.exportColumn",
  loadColumn: "reader.loadColumn",
  generationColumn: "reader.generationColumn",
  netColumn: "reader.netColumn",
  meterId: "reader.meterId",
  sheet: "reader.sheet",
  maxKw: "reader.maxKw",
};

const NUMBERS = ["intervalMinutes", "maxKw"];
const MOST_BUTTONS = 6;

function nameOfValue(setting: string, value: string | number): string {
  const key = `reader.${setting}.${value}`;
  return language.value.has(key) ? t(key) : String(value);
}

interface RemarkProps {
  /** The file's. */
  name: string;
  /** The reader's own words, which are English. */
  text: string;
  doubt?: FileDoubt | undefined;
  tone?: Tone;
  onAnswer(settings: Settings): void;
}

/** What the reader says of a file. A doubt with a few answers has a button for each. */
export function Remark({ name, text, doubt, tone = "warn", onAnswer }: RemarkProps): VNode {
  const { advice = [] } = doubt ?? {};
  const { setting = "", values = [] } = advice[0] ?? {};
  const isQuick = advice.length === 1 && values.length > 0 && values.length <= MOST_BUTTONS;
  const key = `reader.question.${setting}`;
  const question = isQuick && language.value.has(key) ? t(key) : t("reader.question");
  const cause = text.startsWith(`${name}: `) ? text.slice(name.length + 2) : text;
  return (
    <Notice tone={tone} {...(doubt && { title: question })}>
      <p lang={DEFAULT_LANGUAGE}>{sentence(cause)}</p>
      {isQuick && (
        <div class="row answers">
          {values.map((value) => (
            <button
              type="button"
              class="button compact"
              onClick={() => onAnswer({ [setting]: value })}
            >
              {nameOfValue(setting, value)}
            </button>
          ))}
        </div>
      )}
      {doubt && !isQuick && <p>{t("reader.inDetails")}</p>}
    </Notice>
  );
}

interface FileDialogProps {
  name: string;
  settings: Settings;
  doubts: readonly FileDoubt[];
  onSave(settings: Settings): Promise<void> | void;
  onClose(): void;
  children?: ComponentChildren;
}

export function FileDialog(props: FileDialogProps): VNode {
  const { name, settings, doubts, onSave, onClose, children } = props;
  const [typed, setTyped] = useState(
    Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, String(value)])),
  );
  const asked = new Map(doubts.flatMap(({ advice }) => advice.map((a) => [a.setting, a.values])));
  const field = (key: string): VNode => {
    const values = asked.get(key) ?? (CHOICES as Record<string, readonly string[]>)[key] ?? [];
    const automatic = { value: "", label: t("reader.automatic") };
    const bound = {
      label: t(LABELS[key]!),
      value: typed[key] ?? "",
      onChange: (text: string) => setTyped({ ...typed, [key]: text }),
    };
    const options = values.map((each) => ({ value: String(each), label: nameOfValue(key, each) }));
    return options.length > 0 ? (
      <Select {...bound} options={[automatic, ...options]} />
    ) : (
      <TextField {...bound} name={key} placeholder={automatic.label} />
    );
  };
  const save = async (): Promise<void> => {
    const given = Object.entries(typed).filter(([, text]) => text.trim() !== "");
    const valueOf = (key: string, text: string): unknown =>
      NUMBERS.includes(key) ? parseNumber(key, text) : text.trim();
    await onSave(Object.fromEntries(given.map(([key, text]) => [key, valueOf(key, text)])));
    onClose();
  };
  return (
    <Dialog title={name} onClose={onClose}>
      <Form submit={t("meters.again")} work={save}>
        {children}
        {doubts.map(({ cause }) => (
          <p class="small" lang={DEFAULT_LANGUAGE}>
            {sentence(cause)}
          </p>
        ))}
        {asked.size > 0 && <div class="pair settings">{[...asked.keys()].map(field)}</div>}
        <details open={asked.size === 0 && !children}>
          <summary>{t("reader.settings")}</summary>
          <div class="pair settings">
            {Object.keys(LABELS)
              .filter((key) => !asked.has(key))
              .map(field)}
          </div>
        </details>
      </Form>
    </Dialog>
  );
}
