import { existsSync } from "node:fs";
import { join } from "node:path";
import { Calendar, daysBetween, parseDay } from "../core/calendar.ts";
import type { Day, SlotMinutes } from "../core/calendar.ts";
import type { Control } from "../core/control.ts";
import { InputError } from "../core/errors.ts";
import { seededRandom } from "../mechanisms/random.ts";
import type { Random } from "../mechanisms/random.ts";
import { exampleHousehold, exampleReadings, exampleSlots } from "./example-profiles.ts";
import type { ExampleSlot } from "./example-profiles.ts";
import { writeNew } from "./write-new.ts";

export interface ExampleOptions {
  members?: number;
  days?: number;
  slotMinutes?: SlotMinutes;
  seed?: number;
  firstDay?: Day;
  market?: string;
  control?: Control;
}

export const EXAMPLE_DEFAULTS: Required<ExampleOptions> = {
  members: 8,
  days: 7,
  slotMinutes: 15,
  seed: 1,
  firstDay: parseDay("2025-06-02")!,
  market: "none",
  control: "none",
};

const TIMEZONE = "Europe/Berlin";

/** Writes a made-up community. The same options give the same files. Nothing is overwritten. */
export async function writeExample(folder: string, options: ExampleOptions = {}): Promise<void> {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const settings = { ...EXAMPLE_DEFAULTS, ...Object.fromEntries(given) };
  const { members, days, slotMinutes, seed, firstDay } = settings;
  const digits = Math.max(2, String(members).length);
  const ids = Array.from(
    { length: members },
    (_, n) => `home-${String(n + 1).padStart(digits, "0")}`,
  );
  const names = ["community.yaml", "weather.csv", ...ids.map(meterPath)];
  const taken = names.map((name) => join(folder, name)).find(existsSync);
  if (taken) throw new InputError("this file already exists. Choose a new folder", { file: taken });

  const calendar = new Calendar(TIMEZONE, slotMinutes);
  const slots = exampleSlots(
    calendar,
    daysBetween(firstDay, firstDay + days - 1),
    seededRandom(seed),
  );
  const times = slots.map(formatTime);
  const writeTable = (name: string, header: string, rows: string[]): Promise<void> => {
    const lines = rows.map((row, slot) => `${times[slot]},${row}\n`);
    return writeNew(join(folder, name), `time,${header}\n${lines.join("")}`);
  };
  const weather = slots.map(
    (slot) => `${slot.temperatureC.toFixed(1)},${slot.irradianceWm2.toFixed()}`,
  );
  await writeTable("weather.csv", "temperature_c,irradiance_wm2", weather);

  const entries: string[] = [];
  for (const [index, id] of ids.entries()) {
    const random = seededRandom(homeSeed(seed, index));
    const home = exampleHousehold(index % 2 === 0, random);
    entries.push(memberEntry(id, index, home.peakPvKw, random));
    const rows = exampleReadings(home, slots, slotMinutes, random).map(
      ({ loadWh, generationWh }) => {
        return `${(loadWh / 1000).toFixed(3)},${(generationWh / 1000).toFixed(3)}`;
      },
    );
    await writeTable(meterPath(id), "load_kwh,generation_kwh", rows);
  }
  await writeNew(join(folder, "community.yaml"), communityText(settings, entries));
}

/** What an example's home, counted from 0, is drawn from. */
export function homeSeed(seed: number, index: number): number {
  return (seed * 100_003 + index + 1) | 0;
}

function meterPath(id: string): string {
  return `meters/${id}.csv`;
}

function formatTime({ start, hour }: ExampleSlot): string {
  const offsetHours = Math.round(hour - ((start / 3600) % 24) + 24) % 24;
  const local = new Date((start + offsetHours * 3600) * 1000).toISOString().slice(0, 16);
  return `${local}+0${offsetHours}:00`;
}

/** Homes stand along streets of twenty. Every second one has PV, and every fourth a battery too. */
function memberEntry(id: string, index: number, peakPvKw: number, random: Random): string {
  const x = 30 * (index % 20) + random.int(0, 12);
  const y = 80 * Math.floor(index / 20) + random.int(0, 40);
  const lines = [
    `  - id: ${id}${peakPvKw > 0 ? ` # ${peakPvKw} kWp of PV` : ""}`,
    `    meter: ${meterPath(id)}`,
    `    location: { x: ${x}, y: ${y} }`,
  ];
  if (index % 4 === 0) {
    const size = `capacityKwh: ${peakPvKw + 1}, powerKw: 3`;
    lines.push(`    battery: { ${size}, chargeEfficiency: 0.95, dischargeEfficiency: 0.95 }`);
  }
  return lines.join("\n");
}

function communityText(
  { slotMinutes, market, control }: Required<ExampleOptions>,
  entries: string[],
): string {
  return `# A generated example: the homes, their readings, the weather and the prices are made up.
# Put your own in their place. Paths are relative to this file.
version: 1
name: Elm Street
timezone: ${TIMEZONE}
currency: EUR
slotMinutes: ${slotMinutes} # 5, 15, 30 or 60

# The supplier's prices per kWh: a number, a CSV of time,price, or time-of-use bands.
tariff:
  import:
    - { from: "06:00", to: "22:00", price: 0.32 }
    - { from: "22:00", to: "06:00", price: 0.24 }
    - { from: "17:00", to: "20:00", days: mon-fri, price: 0.38 }
  export: 0.08

sharing: shapley # or mid-market, supply-demand-ratio, grid-only
market: ${market} # none, equilibrium, auction, nearest or demand-response
${control === "none" ? "" : `control: ${control} # batteries follow the community's price\n`}fee: 0 # per kWh shared between members
weather: weather.csv # optional; it improves the forecasts behind orders

# A meter is a file as the utility sent it, or a list of them. Locations are in metres.
members:
${entries.join("\n")}
`;
}
