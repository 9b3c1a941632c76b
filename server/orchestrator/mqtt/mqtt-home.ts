import type { MqttClient } from "mqtt";
import type { MqttSettings } from "../../community/mqtt-schema.ts";
import type { Calendar, Instant } from "../../core/calendar.ts";
import type { Member } from "../../core/community.ts";
import type { Mode } from "../../core/control.ts";
import { messageOf } from "../../core/errors.ts";
import type { ControlRecords } from "../control/records.ts";
import type { Sample } from "../control/slot-tally.ts";
import { Steering } from "../control/steering.ts";
import type { Plant, Situation } from "../control/steering.ts";
import { printable } from "../wire/channel.ts";
import { actuatorsOf } from "./actuators.ts";
import type { Actuator } from "./actuators.ts";
import { brokerOf, hangUp } from "./broker.ts";
import type { Dial, Message } from "./broker.ts";
import { discoveryOf, planOf, stateOf, topicsUnder } from "./home-assistant.ts";
import type { Topics } from "./home-assistant.ts";
import { numberIn, Sensors } from "./sensors.ts";

const TICK_MS = 5000;
/** The start of the year 2100. */
const LATEST_TIME = 4_102_444_800;

const MODE_WORDS: Record<Mode, string> = {
  steering: "Control is on, and follows the community's price",
  advising: "Control is off, so the device only advises",
  fallback: "There is no price from the oracle, so the home serves itself",
  released: "Control is on, but cannot steer",
  measuring: "The device measures, and has nothing to steer",
};

export interface MqttHomeParts {
  settings: MqttSettings;
  calendar: Calendar;
  member: Member;
  /** The device's address, which tells it from others on the broker. */
  address: string;
  records: ControlRecords;
  report(line: string): void;
}

/** A home whose meter, battery and loads are reached through an MQTT broker. */
export class MqttHome implements Plant {
  readonly steering: Steering;
  readonly #parts: MqttHomeParts;
  readonly #topics: Topics;
  readonly #sensors: Sensors;
  readonly #actuators: { battery: Actuator | undefined; loads: Actuator[] };
  readonly #client: MqttClient;
  readonly #timer: NodeJS.Timeout | undefined;
  /** The last line on each subject, so that none is repeated. */
  readonly #told = new Map<string, string>();
  #simulatedTime: Instant | undefined;
  #currency: string | undefined;
  #publishedPlan: Situation["plan"];
  #isClosed = false;
  #closing: Promise<unknown> | undefined;

  static async open(parts: MqttHomeParts): Promise<MqttHome> {
    return new MqttHome(parts, await brokerOf(parts.settings, deviceIdOf(parts)));
  }

  private constructor(parts: MqttHomeParts, dial: Dial) {
    const { settings, member } = parts;
    this.#parts = parts;
    this.#topics = topicsUnder(settings.topic ?? `commonwatt/${member.id.replace(/[#+/]/g, "_")}`);
    this.#sensors = new Sensors(settings, member);
    this.#actuators = actuatorsOf(settings, member, dial);
    this.steering = new Steering({
      ...parts,
      equipment: member,
      isSwitched: settings.loads.map(({ setpoint }) => setpoint.on !== undefined),
      sharesCharge: settings.shareCharge,
      plant: this,
    });
    this.#client = dial("main", { ...this.#availability("offline"), retain: true })
      .on("connect", () => this.#greet())
      .on("error", (error) =>
        this.#tell("broker", `No broker, and will try again: ${messageOf(error)}`),
      )
      .on("close", () => {
        this.#sensors.forget();
        this.steering.tick();
      })
      // The broker marks a message as retained only if it is older than the subscription.
      .on("message", (topic, payload, { retain }) => retain || this.#take(topic, payload));
    if (!settings.clock) this.#timer = setInterval(() => this.steering.tick(), TICK_MS);
  }

  now(): Instant | undefined {
    if (this.#isClosed) return undefined;
    return this.#parts.settings.clock ? this.#simulatedTime : Date.now() / 1000;
  }

  read(): Sample {
    return this.#sensors.read(this.now()!);
  }

  act(situation: Situation): void {
    const { isOn, setpoints, result, plan } = situation;
    const { battery, loads } = this.#actuators;
    if (isOn) {
      battery?.drive(this.#client, setpoints.batteryW);
      loads.forEach((load, at) => load.drive(this.#client, setpoints.loadsW[at]!));
    } else {
      void this.#leave();
    }
    if (result && result.currency !== this.#currency) {
      this.#currency = result.currency;
      this.#announce();
    }
    if (plan && plan !== this.#publishedPlan) {
      this.#publishedPlan = plan;
      const payload = JSON.stringify(planOf(plan, this.#parts.calendar.slotMinutes));
      this.#publish({ topic: this.#topics.plan, payload }, true);
    }

    const isUnguarded = isOn && [battery ?? [], loads].flat().some((each) => !each.isGuarded);
    const mode = isUnguarded ? "released" : situation.mode;
    const payload = JSON.stringify(stateOf({ ...situation, mode }));
    this.#publish({ topic: this.#topics.state, payload });
    const faults = this.#sensors.faults(this.now()!);
    if (isUnguarded) faults.unshift("it waits until the broker holds its release messages");
    const hint = mode === "advising" ? [`to turn it on, send ON to ${this.#topics.switch}`] : [];
    const details = this.#client.connected ? [...hint, ...faults] : ["there is no broker"];
    this.#tell("mode", [MODE_WORDS[mode], ...details].join("; "));
  }

  /** Releases all that it drives. */
  async close(): Promise<void> {
    this.steering.tick();
    this.#isClosed = true;
    clearInterval(this.#timer);
    this.#closing ??= Promise.all([
      this.#leave(),
      hangUp(this.#client, this.#availability("offline"), true),
    ]);
    await this.#closing;
  }

  #leave(): Promise<unknown> {
    const { battery, loads } = this.#actuators;
    return Promise.all([battery ?? [], loads].flat().map((each) => each.leave(this.#client)));
  }

  #greet(): void {
    const { clock, homeAssistant, url } = this.#parts.settings;
    const topics = [...this.#sensors.topics, this.#topics.switch];
    if (clock) topics.push(clock.topic);
    if (homeAssistant) topics.push(`${homeAssistant}/status`);
    this.#client.subscribe([...new Set(topics)], (error) => {
      const { host } = new URL(url);
      const refusal = error && `The broker at ${host} has refused a topic: ${messageOf(error)}`;
      this.#tell("broker", refusal || `Connected to the broker at ${host}.`);
      this.#announce();
      this.#publish(this.#availability("online"), true);
      this.steering.tick();
    });
  }

  #take(topic: string, payload: Buffer): void {
    const { clock, homeAssistant } = this.#parts.settings;
    if (topic === this.#topics.switch) {
      const word = String(payload).trim().toUpperCase();
      if (word === "ON" || word === "OFF") this.steering.turn(word === "ON");
    } else if (homeAssistant && topic === `${homeAssistant}/status`) {
      if (String(payload) === "online") this.#announce();
    } else if (topic === clock?.topic) {
      const time = numberIn(payload, clock.field);
      if (!(time >= 0 && time < LATEST_TIME)) return;
      this.#simulatedTime = time;
      this.steering.tick();
      this.#publish({ topic: this.#topics.tick, payload: String(payload) });
    } else {
      const now = this.now();
      if (now !== undefined && this.#sensors.take(topic, payload, now)) this.steering.tick();
    }
  }

  #announce(): void {
    const { settings, member } = this.#parts;
    this.#publishedPlan = undefined;
    if (!settings.homeAssistant) return;
    const messages = discoveryOf({
      prefix: settings.homeAssistant,
      deviceId: deviceIdOf(this.#parts),
      name: member.name ?? member.id,
      topics: this.#topics,
      hasEquipment: settings.battery !== undefined || settings.loads.length > 0,
      currency: this.#currency,
    });
    for (const message of messages) this.#publish(message, true);
  }

  #availability(payload: "online" | "offline"): Message {
    return { topic: this.#topics.availability, payload };
  }

  #publish({ topic, payload }: Message, retain = false): void {
    if (this.#client.connected && !this.#isClosed) this.#client.publish(topic, payload, { retain });
  }

  #tell(subject: string, line: string): void {
    if (this.#told.get(subject) !== line) this.#parts.report(printable(line));
    this.#told.set(subject, line);
  }
}

function deviceIdOf({ address }: MqttHomeParts): string {
  return `commonwatt_${address.slice(2, 10).toLowerCase()}`;
}
