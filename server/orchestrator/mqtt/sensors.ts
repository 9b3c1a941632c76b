import type { MqttSettings } from "../../community/mqtt-schema.ts";
import type { Instant } from "../../core/calendar.ts";
import { LEAST_DEFAULT_KW } from "../../core/capacity.ts";
import type { Member } from "../../core/community.ts";
import type { Sample } from "../control/slot-tally.ts";

export const WATTS = { W: 1, kW: 1000 };

const MAX_MESSAGE_BYTES = 64 * 1024;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
/** A battery or load may be stronger than its member lets it be used. */
const mostWattsOf = (powerKw: number): number => 2000 * powerKw + 1000;
/** What a load's meter may show below zero while it is idle. */
const NOISE_W = 50;

interface Source {
  topic: string;
  field?: string | undefined;
  staleSeconds?: number | undefined;
}

interface Sensor extends Source {
  name: string;
  /** From the message's unit and sign to watts drawn, or to Wh. */
  factor: number;
  least: number;
  most: number;
  /** The value is null if the message made no sense. */
  heard?: { value: number | null; at: Instant; until: Instant } | undefined;
}

/** NaN unless the message, or that field of its JSON, is a number. */
export function numberIn(payload: Buffer, field: string | undefined): number {
  if (payload.length > MAX_MESSAGE_BYTES) return NaN;
  let value: unknown = String(payload);
  try {
    if (field !== undefined) value = JSON.parse(String(payload));
  } catch {
    return NaN;
  }
  for (const key of field?.split(".") ?? []) {
    value = (value as Record<string, unknown> | null)?.[key];
  }
  if (typeof value === "string" && NUMBER.test(value.trim())) return Number(value);
  return typeof value === "number" ? value : NaN;
}

/** The latest word of each of a home's sensors. */
export class Sensors {
  readonly #staleSeconds: number;
  readonly #grid: Sensor;
  readonly #battery: Sensor[] = [];
  readonly #loads: Sensor[];

  constructor({ grid, battery, loads, staleSeconds }: MqttSettings, member: Member) {
    const power = (
      name: string,
      source: Source & { unit: "W" | "kW" },
      sign: number,
      most: number,
    ): Sensor => ({
      ...source,
      ...{ name, factor: sign * WATTS[source.unit], least: -most, most },
    });
    const gridW = (member.capacityKw ?? LEAST_DEFAULT_KW) * 1000;
    this.#staleSeconds = staleSeconds;
    this.#grid = power("grid power", grid, grid.positive === "import" ? 1 : -1, gridW);
    if (battery) {
      const { capacityKwh, powerKw } = member.battery!;
      const most = capacityKwh * 1000;
      const factor = { "%": most / 100, fraction: most, Wh: 1, kWh: 1000 }[battery.charge.unit];
      const sign = battery.power.positive === "charging" ? 1 : -1;
      this.#battery.push(power("battery power", battery.power, sign, mostWattsOf(powerKw)), {
        ...battery.charge,
        // A full battery may show a little more than its rating.
        ...{ name: "state of charge", factor, least: 0, most: most * 1.02 },
      });
    }
    this.#loads = loads.map(({ name, power: source }, at) => ({
      ...power(`the power of ${name}`, source, 1, mostWattsOf(member.deferrable![at]!.powerKw)),
      least: -NOISE_W,
    }));
  }

  get topics(): string[] {
    return this.#all.map(({ topic }) => topic);
  }

  /** True if a sensor that was sound no longer is. */
  take(topic: string, payload: Buffer, now: Instant): boolean {
    let hasFailed = false;
    for (const sensor of this.#all.filter((each) => each.topic === topic)) {
      const value = numberIn(payload, sensor.field) * sensor.factor;
      const isSound = value >= sensor.least && value <= sensor.most;
      hasFailed ||= !isSound && valueOf(sensor, now) !== null;
      const until = now + (sensor.staleSeconds ?? this.#staleSeconds);
      sensor.heard = { value: isSound ? value : null, at: now, until };
    }
    return hasFailed;
  }

  forget(): void {
    for (const sensor of this.#all) sensor.heard = undefined;
  }

  read(now: Instant): Sample {
    const [batteryW = 0, levelWh = 0] = this.#battery.map((sensor) => valueOf(sensor, now));
    const sound = this.#all.filter((sensor) => valueOf(sensor, now) !== null);
    return {
      gridW: valueOf(this.#grid, now),
      batteryW,
      levelWh,
      loadsW: this.#loads.map((sensor) => valueOf(sensor, now)),
      until: sound.length === 0 ? now : Math.min(...sound.map(({ heard }) => heard!.until)),
    };
  }

  /** What is wrong with each sensor that is not sound. */
  faults(now: Instant): string[] {
    return this.#all
      .filter((sensor) => valueOf(sensor, now) === null)
      .map(({ name, topic, heard }) => {
        const fault =
          heard?.value === null ? "makes no sense" : heard ? "is stale" : "has not come";
        return `${name} (${topic}) ${fault}`;
      });
  }

  get #all(): Sensor[] {
    return [this.#grid, ...this.#battery, ...this.#loads];
  }
}

/** After the clock was set back, a value's age is not known. */
function valueOf({ heard }: Sensor, now: Instant): number | null {
  return heard && now >= heard.at && now <= heard.until ? heard.value : null;
}
