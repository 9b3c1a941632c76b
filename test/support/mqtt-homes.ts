// Simulated homes on a broker. They share no code with the product, and each speaks another dialect.
import { EventEmitter, once } from "node:events";

const HOURS = 0.5;
const TOLERANCE_WH = 2;

const minutesOf = (time) => 60 * Number(time.slice(0, 2)) + Number(time.slice(3));

export const HOMES = [
  {
    id: "home-01",
    battery: {
      capacityKwh: 8,
      powerKw: 3,
      chargeEfficiency: 0.95,
      dischargeEfficiency: 0.95,
      reserveKwh: 1,
    },
    deferrable: [
      { name: "car", energyKwh: 9, powerKw: 3.7, from: "18:00", to: "07:00" },
      { name: "boiler", energyKwh: 3, powerKw: 2, from: "11:00", to: "20:00" },
    ],
    mqtt: {
      shareCharge: true,
      grid: { topic: "home-01/grid", positive: "import" },
      battery: {
        charge: { topic: "home-01/charge" },
        power: { topic: "home-01/battery", positive: "charging" },
        setpoint: { topic: "home-01/battery/set", positive: "charging" },
        release: { payload: "auto" },
      },
      loads: ["boiler", "car"].map((name) => ({
        name,
        power: { topic: `home-01/${name}` },
        setpoint: { topic: `home-01/${name}/set` },
        release: { payload: "auto" },
      })),
    },
    say: ({ gridW, batteryW, charge, loadsW: [car, boiler] }) => ({
      ...{ grid: gridW, battery: batteryW, charge: 100 * charge, car, boiler },
    }),
    hear: (payload) => Number(payload),
  },
  {
    id: "home-02",
    mqtt: { grid: { topic: "home-02/grid", field: "ENERGY.Power", positive: "import" } },
    say: ({ gridW }) => ({ grid: { ENERGY: { Power: String(gridW) } } }),
  },
  {
    id: "home-03",
    battery: { capacityKwh: 5, powerKw: 2.5, chargeEfficiency: 0.9, dischargeEfficiency: 0.93 },
    mqtt: {
      grid: { topic: "home-03/inverter", field: "feed", unit: "kW", positive: "export" },
      battery: {
        charge: { topic: "home-03/inverter", field: "cells.soc", unit: "fraction" },
        power: {
          topic: "home-03/inverter",
          field: "cells.out",
          unit: "kW",
          positive: "discharging",
        },
        setpoint: {
          topic: "home-03/battery/set",
          field: "out",
          unit: "kW",
          positive: "discharging",
        },
        release: { payload: "auto" },
      },
    },
    say: ({ gridW, batteryW, charge }) => ({
      inverter: { feed: -gridW / 1000, cells: { soc: charge, out: -batteryW / 1000 } },
    }),
    hear: (payload) => -1000 * JSON.parse(payload).out,
  },
];

/** An inverter and loads that follow their setpoints, and look after themselves without any. */
export class SimulatedHome {
  /** By the name of a battery or load: watts, or `auto`. */
  setpoints = new Map();
  /** Setpoints that would have broken a limit, and deadlines that were missed. */
  faults = [];
  deadlinesMet = 0;
  /** What the utility's meter has read, in each slot. */
  meterWh = [];
  /** May change or drop what the sensors say. */
  tamper = (messages) => messages;
  homeW = 0;
  batteryW = 0;

  constructor(kind) {
    Object.assign(this, { deferrable: [] }, kind);
    this.levelWh = this.reserveWh = 1000 * (this.battery?.reserveKwh ?? 0);
    this.loadsW = this.deferrable.map(() => 0);
    this.takenWh = this.deferrable.map(() => 0);
  }

  get gridW() {
    return this.loadsW.reduce((total, watts) => total + watts, this.homeW + this.batteryW);
  }

  get messages() {
    const charge = this.levelWh / (1000 * this.battery?.capacityKwh);
    const { gridW, batteryW, loadsW } = this;
    return Object.entries(this.tamper(this.say({ gridW, batteryW, charge, loadsW })));
  }

  /** Sets its power for the half hour that starts at this minute of the day. */
  respond(minute) {
    const wish = (name, own) => {
      const setpoint = this.setpoints.get(name) ?? "auto";
      return setpoint === "auto" ? own : setpoint;
    };
    this.loadsW = this.deferrable.map(({ name, energyKwh, powerKw, from, to }, at) => {
      const [opens, closes] = [minutesOf(from), minutesOf(to)];
      const isOpen = (minute - opens + 1440) % 1440 < (closes - opens + 1440) % 1440;
      const mostW = Math.min(1000 * powerKw, (1000 * energyKwh - this.takenWh[at]) / HOURS);
      return isOpen ? Math.min(mostW, wish(name, mostW)) : 0;
    });
    if (!this.battery) return;
    const { capacityKwh, powerKw, chargeEfficiency, dischargeEfficiency } = this.battery;
    const mostW = Math.min(
      1000 * powerKw,
      (1000 * capacityKwh - this.levelWh) / chargeEfficiency / HOURS,
    );
    const leastW = -Math.min(
      1000 * powerKw,
      ((this.levelWh - this.reserveWh) * dischargeEfficiency) / HOURS,
    );
    const within = (watts) => Math.max(leastW, Math.min(mostW, watts));
    const watts = wish("battery", within(this.batteryW - this.gridW));
    this.batteryW = within(watts);
    if (!(Math.abs(watts - this.batteryW) * HOURS <= TOLERANCE_WH)) {
      this.faults.push(`${watts} W at minute ${minute}, with ${this.levelWh} Wh`);
    }
  }

  /** Lets the half hour pass. Setpoints that are not repeated run out, as by an inverter's watchdog. */
  run(minute) {
    this.meterWh.push(Math.round(this.gridW * HOURS));
    const { chargeEfficiency = 1, dischargeEfficiency = 1 } = this.battery ?? {};
    this.levelWh +=
      this.batteryW * HOURS * (this.batteryW > 0 ? chargeEfficiency : 1 / dischargeEfficiency);
    this.levelWh = Math.max(this.levelWh, 0);
    this.deferrable.forEach(({ name, energyKwh, to }, at) => {
      this.takenWh[at] += this.loadsW[at] * HOURS;
      if (minute + 30 !== minutesOf(to)) return;
      if (this.takenWh[at] >= 1000 * energyKwh - TOLERANCE_WH) this.deadlinesMet += 1;
      else this.faults.push(`${name} had ${this.takenWh[at]} Wh at its deadline`);
      this.takenWh[at] = 0;
    });
    this.setpoints.clear();
  }
}

/** The homes' side of a broker, with the clock that their devices follow. */
export class Street extends EventEmitter {
  homes = HOMES.map((kind) => new SimulatedHome(kind));
  /** The last payload on each topic. */
  heard = new Map();
  client;
  #ticks = 0;

  async join(broker) {
    this.heard.clear();
    this.client = await broker.connect();
    this.client.on("message", (topic, bytes) => {
      const payload = String(bytes);
      const [id, name, last] = topic.split("/");
      const home = last === "set" && this.homes.find((each) => each.id === id);
      if (home) home.setpoints.set(name, payload === "auto" ? payload : home.hear(payload));
      this.heard.set(topic, payload);
      this.emit("message");
    });
    await this.client.subscribeAsync(["+/+/set", "commonwatt/#", "homeassistant/#"]);
  }

  async until(condition) {
    while (!condition()) await once(this, "message");
  }

  isOnline = ({ id }) => this.heard.get(`commonwatt/${id}/availability`) === "online";

  stateOf = ({ id }) => JSON.parse(this.heard.get(`commonwatt/${id}/state`));

  /** Returns once each device that is online has taken in all that was sent before, and has answered. */
  async tick(time) {
    if (!this.client) return;
    const payload = JSON.stringify({ time, tick: ++this.#ticks });
    const online = this.homes.filter(this.isOnline);
    this.client.publish("simulation/clock", payload);
    await this.until(() =>
      online.every(({ id }) => this.heard.get(`commonwatt/${id}/tick`) === payload),
    );
  }

  measure(options = {}) {
    for (const { id, messages } of this.homes) {
      for (const [name, value] of messages) {
        this.client?.publish(`${id}/${name}`, JSON.stringify(value), options);
      }
    }
  }
}
