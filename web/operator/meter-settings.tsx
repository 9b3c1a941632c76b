import type { VNode } from "preact";
import { CHOICES } from "../../server/core/meter-choices.ts";
import { Select, TextField } from "../ui/fields.tsx";

/** The reader's settings as typed. Those left empty are worked out from the file. */
export type TypedSettings = Record<string, string>;

const CHOSEN: Record<keyof typeof CHOICES, string> = {
  stamps: "Times mark an interval's",
  dateOrder: "Order of dates",
  decimal: "Decimal mark",
  unit: "Unit",
  values: "Values are",
  direction: "Direction",
};

const WRITTEN = {
  timezone: "Time zone",
  intervalMinutes: "Minutes per reading",
  importColumn: "Import column",
  exportColumn: "Export column",
  loadColumn: "Load column",
  generationColumn: "Generation column",
  netColumn: "Net column",
  meterId: "Meter",
  sheet: "Sheet",
  maxKw: "Most plausible kW",
};

const NUMBERS = ["intervalMinutes", "maxKw"];

/** As the community file would have them. The service checks them. */
export function settingsJson(typed: TypedSettings): string {
  const given = Object.entries(typed).filter(([, text]) => text.trim() !== "");
  const values = given.map(([key, text]) => [
    key,
    NUMBERS.includes(key) ? Number(text.replace(",", ".")) : text.trim(),
  ]);
  return JSON.stringify(Object.fromEntries(values));
}

interface MeterSettingsProps {
  settings: TypedSettings;
  onChange(settings: TypedSettings): void;
}

export function MeterSettings({ settings, onChange }: MeterSettingsProps): VNode {
  // The reader's messages name a setting by its key.
  const bind = (key: string, label: string): Parameters<typeof TextField>[0] => ({
    name: key,
    label,
    hint: <code>{key}</code>,
    value: settings[key] ?? "",
    onChange: (text) => onChange({ ...settings, [key]: text }),
  });
  const automatic = { value: "", label: "Automatic" };
  return (
    <details>
      <summary>Settings, for a file that leaves a doubt</summary>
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
