// The `mqtt` keys of a device file: how the device reaches a home's meter, battery and loads.
import { z } from "zod";
import type { Member } from "../core/community.ts";
import type { KeyPath, SettingsFile } from "./settings-file.ts";

const topic = z
  .string()
  .max(500)
  .regex(/^[^#+\p{C}]+$/u, "expected one topic, without the wildcards + and #");
/** The keys that lead to a value in a JSON message, joined by dots. Without it, the message is the value. */
const field = z.string().min(1).max(200).optional();
const path = z.string().min(1).optional();
const staleSeconds = z.number().min(5).max(3600);
const payload = z
  .union([z.string(), z.number(), z.boolean(), z.record(z.string(), z.json())])
  .transform((value) => (typeof value === "string" ? value : JSON.stringify(value)));

const sensor = { topic, field, staleSeconds: staleSeconds.optional() };
const unit = z.enum(["W", "kW"]).default("W");
const batterySign = z.enum(["charging", "discharging"]);
/** Goes to the setpoint's topic, unless it names another. */
const message = z.strictObject({ topic: topic.optional(), payload });

const load = z.strictObject({
  name: z.string(),
  power: z.strictObject({ ...sensor, unit }),
  setpoint: z.strictObject({ topic, field, unit, on: payload.optional(), off: payload.optional() }),
  engage: message.optional(),
  release: message.optional(),
});

export const mqttSchema = z.strictObject({
  url: z.string(),
  username: z.string().optional(),
  passwordFile: path,
  caFile: path,
  certFile: path,
  keyFile: path,
  insecure: z.boolean().default(false),
  topic: topic.optional(),
  homeAssistant: z.union([topic, z.literal(false)]).default("homeassistant"),
  shareCharge: z.boolean().default(false),
  staleSeconds: staleSeconds.default(60),
  clock: z.strictObject({ topic, field }).optional(),
  // A sign has no default, since a wrong one would turn the battery against the home.
  grid: z.strictObject({ ...sensor, unit, positive: z.enum(["import", "export"]) }),
  battery: z
    .strictObject({
      charge: z.strictObject({
        ...sensor,
        unit: z.enum(["%", "fraction", "Wh", "kWh"]).default("%"),
      }),
      power: z.strictObject({ ...sensor, unit, positive: batterySign }),
      setpoint: z.strictObject({ topic, field, unit, positive: batterySign }),
      engage: message.optional(),
      release: message,
    })
    .optional(),
  loads: z.array(load).default([]),
});

export type MqttSettings = z.infer<typeof mqttSchema>;

/** With absolute paths, and its loads in the order of the member's `deferrable`. */
export function mqttOf(file: SettingsFile, keys: MqttSettings, member: Member): MqttSettings {
  const refuse = (at: KeyPath, cause: string): never => {
    throw file.error(["mqtt", ...at], `mqtt: ${cause}`);
  };
  const fault = urlFault(keys);
  if (fault) refuse(["url"], fault);
  if (keys.passwordFile && !keys.username) {
    refuse(["passwordFile"], "a password needs a `username`");
  }
  if (!keys.certFile !== !keys.keyFile) refuse([], "`certFile` and `keyFile` go together");
  if (keys.battery && !member.battery) {
    refuse(["battery"], "give the battery's size under `battery`, at the top of the file");
  }
  if (member.battery && !keys.battery) refuse([], "the battery needs its topics, under `battery`");

  const names = (member.deferrable ?? []).map(({ name }) => name);
  keys.loads.forEach(({ name, setpoint }, at) => {
    if (!names.includes(name)) {
      refuse(["loads", at], `no load under \`deferrable\` is named ${name}`);
    }
    if (keys.loads.findIndex((each) => each.name === name) < at) {
      refuse(["loads", at], `${name} is listed twice`);
    }
    if ((setpoint.on === undefined) !== (setpoint.off === undefined)) {
      refuse(["loads", at, "setpoint"], "`on` and `off` go together");
    }
  });
  const loads = names.map(
    (name, at) =>
      (names.indexOf(name) === at && keys.loads.find((each) => each.name === name)) ||
      refuse(
        ["loads"],
        "each load under `deferrable` needs a name of its own, and topics under `loads`",
      ),
  );

  const settings = { ...keys, loads };
  for (const key of ["passwordFile", "caFile", "certFile", "keyFile"] as const) {
    settings[key] &&= file.resolve(settings[key]);
  }
  return settings;
}

/** It never quotes the URL, which may hold a password. */
function urlFault({ url: text, caFile, certFile }: MqttSettings): string | undefined {
  const url = URL.parse(text);
  if (!url?.hostname || !/^mqtts?:$/.test(url.protocol)) {
    return "the URL must start with mqtts:// or mqtt://";
  }
  if (url.username || url.password) {
    return "take the name and password out of the URL, and use `username` and `passwordFile`";
  }
  return url.protocol === "mqtt:" && (caFile || certFile)
    ? "certificates need mqtts://"
    : undefined;
}
