import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import type { Day } from "../core/calendar.ts";
import { withControl } from "../core/community.ts";
import type { ControlledDay } from "../core/control.ts";
import { messageOf } from "../core/errors.ts";
import { loadDevice } from "../community/load-device.ts";
import type { MqttSettings } from "../community/mqtt-schema.ts";
import { SettingsFile } from "../community/settings-file.ts";
import { openFile } from "../meters/source-file.ts";
import { householdOf } from "./household.ts";
import type { Household } from "./household.ts";

/** A household that follows the member's files. */
export interface DeviceFiles extends Household {
  /** Reads the files again if any has changed. If they cannot be read, what was read before stands. */
  refresh(): Promise<void>;
  /** As the file had them at the start. */
  readonly mqtt: MqttSettings | undefined;
  /** Has the member's readings come with what their controller recorded. */
  useRecords(recordOn: (day: Day) => ControlledDay | undefined): void;
}

interface Loaded {
  household: Household;
  files: string[];
  mqtt: MqttSettings | undefined;
}

/** Reads a device file, and the meter, price and weather files that it names. */
export async function openDeviceFiles(
  path: string,
  warn: (message: string) => void,
): Promise<DeviceFiles> {
  let told = new Set<string>();
  let recordOn: (day: Day) => ControlledDay | undefined = () => undefined;
  const load = async (): Promise<Loaded> => {
    const device = await loadDevice(path);
    for (const warning of device.warnings) if (!told.has(warning)) warn(warning);
    told = new Set(device.warnings);
    const { meterFiles, priceFiles = [] } = device.member;
    const files = [path, ...meterFiles, ...priceFiles, ...(await weatherFileOf(path))];
    const member = withControl(device.member, (day) => {
      const record = recordOn(day);
      return record?.differenceWh.length === device.calendar.span(day).slots ? record : undefined;
    });
    return { household: householdOf({ ...device, member }), files, mqtt: device.mqtt };
  };

  let current = await load();
  // Stamps are taken before a reading, so a change during it is noticed at the next.
  let stamps: string | undefined;
  let failure: string | undefined;
  return {
    get calendar() {
      return current.household.calendar;
    },
    get member() {
      return current.household.member;
    },
    get agreed() {
      return current.household.agreed;
    },
    steersBattery: false,
    mqtt: current.mqtt,
    useRecords: (source) => void (recordOn = source),
    forecast: (book) => current.household.forecast(book),
    async refresh() {
      const now = await stampsOf(current.files);
      if (now === stamps) return;
      try {
        current = await load();
        [stamps, failure] = [now, undefined];
      } catch (error) {
        if (failure !== messageOf(error)) warn(`${messageOf(error)}. The last good reading stands`);
        failure = messageOf(error);
      }
    },
  };
}

async function weatherFileOf(path: string): Promise<string[]> {
  const file = new SettingsFile(await openFile(resolve(path)));
  const { weather } = file.content as { weather?: string };
  return weather === undefined ? [] : [file.resolve(weather.trim())];
}

async function stampsOf(files: readonly string[]): Promise<string> {
  const stamps = files.map(async (file) => {
    const status = await stat(file).catch(() => undefined);
    return [file, status?.size, status?.ctimeMs];
  });
  return JSON.stringify(await Promise.all(stamps));
}
