import type { MqttClient } from "mqtt";
import type { MqttSettings } from "../../community/mqtt-schema.ts";
import type { Member } from "../../core/community.ts";
import { hangUp } from "./broker.ts";
import type { Dial, Message } from "./broker.ts";
import { WATTS } from "./sensors.ts";

interface Commands {
  name: string;
  setpoint(watts: number): Message;
  engage: Message | undefined;
  release: Message;
}

/**
 * A battery or a load. A connection has only one last will, so while control is on, each of these
 * keeps a connection of its own whose will releases it. Without that, it is sent no setpoint.
 */
export class Actuator {
  readonly #commands: Commands;
  readonly #dial: Dial;
  #guard: MqttClient | undefined;
  #leaving: Promise<unknown> = Promise.resolve();
  #isEngaged = false;

  constructor(commands: Commands, dial: Dial) {
    this.#commands = commands;
    this.#dial = dial;
  }

  get isGuarded(): boolean {
    return this.#guard?.connected ?? false;
  }

  /** Null releases it. Nothing is retained, and everything is repeated at the next call. */
  drive(main: MqttClient, watts: number | null): void {
    const { name, setpoint, engage, release } = this.#commands;
    this.#guard ??= this.#dial(name, { ...release, retain: false })
      // The main connection reports what is wrong with the broker.
      .on("error", () => undefined)
      .on("close", () => (this.#isEngaged = false));
    const client = main.connected ? main : this.#guard;
    const send = ({ topic, payload }: Message): void => {
      if (client.connected) client.publish(topic, payload, { qos: 0, retain: false });
    };
    const mayDrive = watts !== null && main.connected && this.isGuarded;
    if (mayDrive && engage && !this.#isEngaged) send(engage);
    send(mayDrive ? setpoint(watts) : release);
    this.#isEngaged = mayDrive;
  }

  /** Releases it, if it was being driven, and then sends it nothing more. */
  async leave(main: MqttClient): Promise<void> {
    const guard = this.#guard;
    if (guard) {
      // On the main connection it cannot overtake the last setpoint.
      this.drive(main, null);
      this.#guard = undefined;
      this.#leaving = hangUp(guard, this.#commands.release).catch(() => undefined);
    }
    await this.#leaving;
  }
}

type Target = { topic: string; field?: string | undefined; unit: keyof typeof WATTS };
type Written = { topic?: string | undefined; payload: string };

function messageOf({ topic, field, unit }: Target, watts: number): Message {
  const value = Math.round(watts) / WATTS[unit] + 0;
  const keys = field?.split(".") ?? [];
  const content = keys.reduceRight<unknown>((inner, key) => ({ [key]: inner }), value);
  return { topic, payload: JSON.stringify(content) };
}

const sentTo = (target: Target, { topic = target.topic, payload }: Written): Message => ({
  topic,
  payload,
});

export function actuatorsOf(
  { battery, loads }: MqttSettings,
  member: Member,
  dial: Dial,
): { battery: Actuator | undefined; loads: Actuator[] } {
  const sign = battery?.setpoint.positive === "charging" ? 1 : -1;
  return {
    battery:
      battery &&
      new Actuator(
        {
          name: "battery",
          setpoint: (watts) => messageOf(battery.setpoint, sign * watts),
          engage: battery.engage && sentTo(battery.setpoint, battery.engage),
          release: sentTo(battery.setpoint, battery.release),
        },
        dial,
      ),
    loads: loads.map(({ setpoint: target, engage, release }, at) => {
      const { topic, on, off } = target;
      const setpoint = (watts: number): Message =>
        on === undefined ? messageOf(target, watts) : { topic, payload: watts > 0 ? on : off! };
      const fullW = member.deferrable![at]!.powerKw * 1000;
      const commands = {
        name: `load${at + 1}`,
        setpoint,
        engage: engage && sentTo(target, engage),
        // Left alone, a load must run, or it could miss its deadline.
        release: release ? sentTo(target, release) : setpoint(fullW),
      };
      return new Actuator(commands, dial);
    }),
  };
}
