import type { RequestHandler } from "express";
import type { Logger } from "pino";
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from "prom-client";
import { endOf } from "../core/calendar.ts";
import type { LiveOracle } from "../service/live-oracle.ts";
import { settledDays } from "../reports/statements/statements.ts";
import type { Updates } from "./updates.ts";

export interface Metrics {
  registry: Registry;
  ordersRelayed: Counter;
  /** Times and logs each request, by its route's pattern, so that no caller's text is kept. */
  observe: RequestHandler;
}

export function createMetrics(live: LiveOracle, updates: Updates, log: Logger): Metrics {
  const { client, oracle, scheduler, failures, relay } = live;
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });

  const lastSettledEnd = (): number => {
    const day = settledDays(client.history).at(-1);
    return day === undefined ? 0 : endOf(client.history.days.summary(day)!.tariff);
  };
  const gauges: [name: string, help: string, read: () => number][] = [
    ["block", "The last block that the service has read", () => client.head!.number],
    ["members", "Members on the chain", () => client.history.members.size],
    ["settled_days", "Days that are settled", () => settledDays(client.history).length],
    ["settled_until_seconds", "When the last settled day ended", lastSettledEnd],
    ["steps_due", "Steps that the oracle has yet to take in this pass", () => scheduler.stepsDue],
    ["problems", "Tasks that have failed and will be tried again", () => failures.problems.length],
    ["orders_waiting", "Orders that are being relayed", () => relay.waiting],
    ["event_streams", "Open streams of live updates", () => updates.streams],
  ];
  for (const [name, help, read] of gauges) {
    const gauge: Gauge = new Gauge({
      name: `commonwatt_${name}`,
      help,
      registers,
      collect: () => gauge.set(read()),
    });
  }
  const gas: Counter = new Counter({
    name: "commonwatt_gas_total",
    help: "Gas that the service has spent",
    labelNames: ["purpose"],
    registers,
    collect() {
      gas.reset();
      for (const [purpose, spent] of Object.entries(oracle.gas)) gas.inc({ purpose }, spent);
    },
  });
  const ordersRelayed = new Counter({
    name: "commonwatt_orders_relayed_total",
    help: "Wallets' orders that the service has acknowledged as new",
    registers,
  });
  const durations = new Histogram({
    name: "commonwatt_http_request_duration_seconds",
    help: "Time to answer a request",
    labelNames: ["method", "route", "status"],
    buckets: [0.005, 0.025, 0.1, 0.25, 1, 5],
    registers,
  });

  const observe: RequestHandler = (request, response, next) => {
    const stop = durations.startTimer();
    response.once("finish", () => {
      const route = (request.route as { path?: string } | undefined)?.path ?? "other";
      const labels = { method: request.method, route, status: response.statusCode };
      log.debug({ ...labels, seconds: stop(labels) }, "request");
    });
    next();
  };
  return { registry, ordersRelayed, observe };
}
