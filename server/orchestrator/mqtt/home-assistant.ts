// What the device tells the home about itself, and the MQTT discovery by which Home Assistant finds that.
import { sum } from "../../core/units.ts";
import type { Situation } from "../control/steering.ts";
import type { Message } from "./broker.ts";

/** Home Assistant does not record attributes above 16 KiB, so a plan has one entry for each hour. */
const PLAN_MINUTES = 60;

export type Topics = Record<"availability" | "state" | "plan" | "switch" | "tick", string>;

export function topicsUnder(base: string): Topics {
  return {
    availability: `${base}/availability`,
    state: `${base}/state`,
    plan: `${base}/plan`,
    switch: `${base}/control/set`,
    tick: `${base}/tick`,
  };
}

export function stateOf({ mode, isOn, result, setpoints, sample }: Situation): object {
  const whole = (watts: number | null): number | null => watts && Math.round(watts);
  const priceMicros = result?.priceMicros ?? null;
  const isDrawing = (sample.gridW ?? 0) > 0;
  return {
    control: isOn ? "ON" : "OFF",
    mode,
    price: priceMicros === null ? null : priceMicros / 1e6,
    fromNeighbours: result && isDrawing ? Math.round(100 * result.neighboursShare) : null,
    batteryW: whole(setpoints.batteryW),
    loadsW: setpoints.loadsW.map(whole),
  };
}

export function planOf(plan: NonNullable<Situation["plan"]>, slotMinutes: number): object {
  const slots = PLAN_MINUTES / slotMinutes;
  const hours = Array.from({ length: Math.ceil(plan.batteryWh.length / slots) }, (_, hour) => {
    const meanW = (energies: readonly number[]): number => {
      const part = energies.slice(hour * slots, (hour + 1) * slots);
      return Math.round((sum(part) * slots) / part.length);
    };
    const start = new Date((plan.start + hour * PLAN_MINUTES * 60) * 1000).toISOString();
    return { start, batteryW: meanW(plan.batteryWh), loadsW: meanW(plan.loadsWh) };
  });
  return { hours };
}

interface Announced {
  prefix: string;
  /** Only letters, digits, `_` and `-`. */
  deviceId: string;
  name: string;
  topics: Topics;
  hasEquipment: boolean;
  /** The price is announced once the service has named this. */
  currency: string | undefined;
}

/** One configuration for each entity, which older releases of Home Assistant read too. */
export function discoveryOf(device: Announced): Message[] {
  const { prefix, deviceId, name, topics, hasEquipment, currency } = device;
  const entity = (component: string, key: string, settings: object): Message => ({
    topic: `${prefix}/${component}/${deviceId}_${key}/config`,
    payload: JSON.stringify({
      unique_id: `${deviceId}_${key}`,
      device: { identifiers: [deviceId], name: `Commonwatt ${name}` },
      origin: { name: "Commonwatt" },
      availability_topic: topics.availability,
      state_topic: topics.state,
      value_template: `{{ value_json.${key} }}`,
      ...settings,
    }),
  });
  const measured = (unit: string): object => ({
    unit_of_measurement: unit,
    state_class: "measurement",
  });
  const messages = [
    entity("sensor", "fromNeighbours", { name: "Share from neighbours", ...measured("%") }),
    entity("sensor", "mode", { name: "Mode" }),
  ];
  if (currency) {
    messages.push(entity("sensor", "price", { name: "Price", ...measured(`${currency}/kWh`) }));
  }
  if (hasEquipment) {
    messages.push(
      entity("switch", "control", { name: "Control", command_topic: topics.switch }),
      entity("sensor", "plan", {
        name: "Plan",
        device_class: "power",
        ...measured("W"),
        value_template: "{{ (value_json.batteryW or 0) + (value_json.loadsW | select | sum) }}",
        json_attributes_topic: topics.plan,
      }),
    );
  }
  return messages;
}
