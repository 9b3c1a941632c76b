import type { Calendar, Day } from "../core/calendar.ts";
import type { Community, DayWeather } from "../core/community.ts";
import { readWeather } from "../meters/read-weather.ts";
import { meanPerSlot } from "../meters/resample.ts";
import { inZone } from "../meters/settings.ts";
import { openFile } from "../meters/source-file.ts";
import type { CommunityKeys } from "./schema.ts";
import type { SettingsFile } from "./settings-file.ts";

export async function loadWeather(
  file: SettingsFile,
  written: CommunityKeys["weather"],
  calendar: Calendar,
  warnings: string[],
): Promise<Community["weatherOn"]> {
  if (written === undefined) return () => undefined;
  const { file: path, ...settings } = typeof written === "string" ? { file: written } : written;
  const source = await openFile(file.resolve(path), file.placeOf(["weather"]));
  const quantities = readWeather(source, inZone(settings, calendar.timezone));
  warnings.push(...quantities.warnings);
  const resample = (day: Day): DayWeather | undefined => {
    const weather: DayWeather = {};
    for (const quantity of ["temperatureC", "irradianceWm2"] as const) {
      const means = meanPerSlot(quantities[quantity] ?? [], calendar.span(day));
      if (means.some((mean) => mean !== null)) weather[quantity] = means;
    }
    return Object.keys(weather).length > 0 ? weather : undefined;
  };
  // Each member's forecast asks for the same months of weather.
  const days = new Map<Day, DayWeather | undefined>();
  return (day) => {
    if (!days.has(day)) days.set(day, resample(day));
    return days.get(day);
  };
}
