import { resolve } from "node:path";
import { Calendar } from "../core/calendar.ts";
import type { Community, Member } from "../core/community.ts";
import { openFile } from "../meters/source-file.ts";
import { loadMember } from "./load-member.ts";
import { loadOwnTerms } from "./load-own-supply.ts";
import { loadWeather } from "./load-weather.ts";
import { mqttOf } from "./mqtt-schema.ts";
import type { MqttSettings } from "./mqtt-schema.ts";
import { deviceSchema } from "./schema.ts";
import { SettingsFile } from "./settings-file.ts";

/** A device's file names no currency, and this is the ISO 4217 code for none. */
const UNNAMED_CURRENCY = "XXX";

/** What one member's own device knows, without the community file. */
export interface Device extends Pick<Community, "calendar" | "weatherOn" | "warnings"> {
  member: Member;
  /** The statements of the decisions that the member agrees to. */
  agreed: ReadonlySet<string>;
  mqtt?: MqttSettings | undefined;
}

/** Reads a device file: `timezone`, `slotMinutes`, perhaps `weather`, and one member's keys. */
export async function loadDevice(path: string): Promise<Device> {
  const file = new SettingsFile(await openFile(resolve(path)));
  const keys = file.check(deviceSchema, file.content);
  if (keys.points) {
    const cause = "a device reads its own `meter`, and not the grid operator's reports";
    throw file.error(["points"], cause);
  }
  const calendar = new Calendar(keys.timezone, keys.slotMinutes);

  const { member, warnings } = await loadMember(file, [], keys, calendar);
  const weatherOn = await loadWeather(file, keys.weather, calendar, warnings);
  const terms = await loadOwnTerms(
    { file, currency: UNNAMED_CURRENCY, calendar, warnings },
    [],
    keys,
  );
  return {
    calendar,
    member: { ...member, ...terms },
    agreed: new Set(keys.agree),
    mqtt: keys.mqtt && mqttOf(file, keys.mqtt, member),
    weatherOn,
    warnings: [...file.warnings, ...warnings],
  };
}
