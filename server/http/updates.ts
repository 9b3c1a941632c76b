// Live updates, as server-sent events. An event only says what has changed, and never holds the data.
import type { Request, Response } from "express";
import type { RawLog } from "../network/logs.ts";
import { formatDay } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import type { LiveOracle } from "../service/live-oracle.ts";
import type { Topic, Update } from "./api/service.ts";
import { Refused } from "./failures.ts";

/** Changes within this time share one event, so a busy book does not flood the pages. */
const GATHER_MS = 250;
/** Keeps proxies from closing a quiet stream. */
const HEARTBEAT_MS = 25_000;
const MAX_STREAMS = 5000;
const MAX_STREAMS_PER_ADDRESS = 50;
const MAX_UNREAD_BYTES = 64 * 1024;

const ALL_TOPICS: Topic[] = ["members", "applications", "orders", "days", "readings", "health"];

export class Updates {
  readonly #live: LiveOracle;
  /** Each open stream, with the address that it goes to. */
  readonly #streams = new Map<Response, string | undefined>();
  readonly #topics = new Set<Topic>();
  readonly #days = new Set<Day>();
  readonly #heartbeat = setInterval(() => this.#write(":\n\n"), HEARTBEAT_MS).unref();

  constructor(live: LiveOracle) {
    this.#live = live;
    live.changes.on("readings", () => this.announce("readings", "members", "applications", "days"));
    live.changes.on("failures", () => this.announce("health"));
    live.client.listeners.add(({ logs, isReplaced }) => {
      if (isReplaced) this.announce(...ALL_TOPICS);
      for (const log of logs) this.#note(log);
    });
  }

  get streams(): number {
    return this.#streams.size;
  }

  announce(...topics: Topic[]): void {
    if (this.#topics.size === 0) setTimeout(() => this.#flush(), GATHER_MS).unref();
    for (const topic of topics) this.#topics.add(topic);
  }

  /** The first event names every topic, since a page that reconnects may have missed any. */
  subscribe(request: Request, response: Response): void {
    const own = [...this.#streams.values()].filter((address) => address === request.ip);
    if (this.streams >= MAX_STREAMS || own.length >= MAX_STREAMS_PER_ADDRESS) {
      throw new Refused("too-many", "too many streams are open");
    }
    response.set({ "Content-Type": "text/event-stream", "X-Accel-Buffering": "no" });
    if (request.method === "HEAD") return void response.end();
    response.write(this.#event(ALL_TOPICS, []));
    this.#streams.set(response, request.ip);
    response.once("close", () => this.#streams.delete(response));
  }

  close(): void {
    clearInterval(this.#heartbeat);
    for (const stream of this.#streams.keys()) stream.end();
    this.#streams.clear();
  }

  /** An event's first indexed value is its day if it has one, and else a member or an address. */
  #note({ address, topics }: RawLog): void {
    const { history, deployment } = this.#live.client;
    const day = Number(topics[1]);
    if (history.days.has(day)) this.#days.add(day);
    const isTrading = address.toLowerCase() === deployment.exchange.toLowerCase();
    this.announce("members", "days", ...(isTrading ? ["orders" as const] : []));
  }

  #flush(): void {
    this.#write(this.#event([...this.#topics], [...this.#days]));
    this.#topics.clear();
    this.#days.clear();
  }

  #event(topics: Topic[], days: Day[]): string {
    const { client, now } = this.#live;
    const update: Update = {
      block: client.head!.number,
      now: now(),
      topics,
      days: days.map(formatDay),
    };
    return `data: ${JSON.stringify(update)}\n\n`;
  }

  #write(text: string): void {
    for (const stream of this.#streams.keys()) {
      if (stream.writableLength > MAX_UNREAD_BYTES) stream.destroy();
      else stream.write(text);
    }
  }
}
