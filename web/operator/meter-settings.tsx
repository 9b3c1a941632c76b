import type { VNode } from "preact";
import type { MessageKey } from "../../server/core/language.ts";
import { CHOICES } from "../../server/core/meter-choices.ts";
import { t } from "../text/language.ts";
import { ifValid, parseNumber } from "../text/parse.ts";
import { Select, TextField } from "../ui/fields.tsx";

/** The reader's settings as typed. Those left empty are worked out from the file. */
export type TypedSettings = Record<string, string>;

const CHOSEN: Record<keyof typeof CHOICES, MessageKey> = {
  stamps: "reader.stamps",
  dateOrder: "reader.dateOrder",
  decimal: "reader.decimal",
  unit: "reader.unit",
  values: "reader.values",
  direction: "reader.direction",
};

const WRITTEN: Record<string, MessageKey> = {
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

/** As the community file would have them. The service checks them. */
export function settingsJson(typed: TypedSettings): string {
  const given = Object.entries(typed).filter(([, text]) => text.trim() !== "");
  const values = given.map(([key, text]) => [
    key,
    NUMBERS.includes(key) ? (ifValid(() => parseNumber(key, text)) ?? text) : text.trim(),
  ]);
  return JSON.stringify(Object.fromEntries(values));
}

interface MeterSettingsProps {
  settings: TypedSettings;
  onChange(settings: TypedSettings): void;
}

export function MeterSettings({ settings, onChange }: MeterSettingsProps): VNode {
  // The reader's messages name a setting by its key.
  const bind = (key: string, label: MessageKey): Parameters<typeof TextField>[0] => ({
    name: key,
    label: t(label),
    hint: <code>{key}</code>,
    value: settings[key] ?? "",
    onChange: (text) => onChange({ ...settings, [key]: text }),
  });
  const automatic = { value: "", label: t("reader.automatic") };
  return (
    <details>
      <summary>{t("reader.settings")}</summary>
      <div class="pair settings">
        {(Object.keys(CHOSEN) as (keyof typeof CHOSEN)[]).map((key) => (
          <Select
            {...bind(key, CHOSEN[key])}
            options={[automatic, ...CHOICES[key].map((value) => ({ value, label: value }))]}
          />
        ))}
        {Object.entries(WRITTEN).map(([key, label]) => (
          <TextField {...bind(key, label)} placeholder={automatic.label} />
        ))}
      </div>
    </details>
  );
}
