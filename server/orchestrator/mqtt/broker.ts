import { readFileSync } from "node:fs";
import type { Socket } from "node:net";
import { connect } from "mqtt";
import type { IClientOptions, MqttClient } from "mqtt";
import type { MqttSettings } from "../../community/mqtt-schema.ts";
import { InputError, messageOf } from "../../core/errors.ts";
import { readPassword } from "../../network/keys/password.ts";
import { isOnThisMachine } from "../../network/network.ts";

const PASSWORD_VARIABLE = "COMMONWATT_MQTT_PASSWORD";
/** The broker sends a last will after one and a half times this without a sign of life. */
const KEEPALIVE_SECONDS = 10;
const RECONNECT_MS = 1000;

export interface Message {
  topic: string;
  payload: string;
}

/** Opens a connection that dials again when lost. On each loss, the broker publishes `will`. */
export type Dial = (name: string, will: Message & { retain: boolean }) => MqttClient;

/** Reads the password and certificates. Nothing is dialled yet. */
export async function brokerOf(settings: MqttSettings, deviceId: string): Promise<Dial> {
  const { username, passwordFile, insecure } = settings;
  const url = new URL(settings.url);
  if (url.protocol === "mqtt:" && !isOnThisMachine(url) && !insecure) {
    throw new InputError(
      `mqtt: ${url.host} is not reached with encryption. Use mqtts://, or set \`insecure: true\` on a network that you trust`,
    );
  }
  const password = passwordFile
    ? await readPassword({ of: "the broker", file: passwordFile })
    : username && process.env[PASSWORD_VARIABLE];
  const options: IClientOptions = {
    username,
    // As text, it would show in the debug log of the package that writes packets.
    password: password ? Buffer.from(password) : undefined,
    ca: contentOf(settings.caFile),
    cert: contentOf(settings.certFile),
    key: contentOf(settings.keyFile),
    // A simulation keeps no time by the wall.
    keepalive: settings.clock ? 0 : KEEPALIVE_SECONDS,
    reconnectPeriod: RECONNECT_MS,
    reconnectOnConnackError: true,
    resubscribe: false,
    // A setpoint that waited for the broker would be out of date.
    queueQoSZero: false,
    // The client's own debug log shows whole packets.
    log: () => undefined,
  };
  return (name, will) => {
    const clientId = `${deviceId}-${name}`;
    const client = connect(url.href, { ...options, clientId, will: { ...will, qos: 1 } });
    return client.on("connect", () => (client.stream as Socket).setNoDelay(true));
  };
}

function contentOf(file: string | undefined): Buffer | undefined {
  try {
    return file === undefined ? undefined : readFileSync(file);
  } catch (error) {
    throw new InputError(`cannot read this file: ${messageOf(error)}`, { file: file! });
  }
}

const FAREWELL_MS = 2000;

/** Sends a last message and hangs up. If that is not confirmed, it cuts the line, which sends the will. */
export async function hangUp(client: MqttClient, last: Message, retain = false): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const isConfirmed =
    client.connected &&
    (await new Promise<boolean>((resolve) => {
      timer = setTimeout(resolve, FAREWELL_MS, false);
      client.publish(last.topic, last.payload, { qos: 1, retain }, (error) => resolve(!error));
    }));
  clearTimeout(timer);
  await client.endAsync(!isConfirmed);
}
