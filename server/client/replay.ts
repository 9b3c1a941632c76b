// A community's events in their order, a stretch at a time, for a reader that keeps no cache.
import { daysBetween } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { inChainOrder, readLogs } from "../network/logs.ts";
import type { RawLog, Topics } from "../network/logs.ts";
import type { Rpc } from "../network/rpc.ts";
import { dayOfLog, decodeEvents, TOPICS } from "./contracts/events.ts";
import { contractsOf } from "./deployment.ts";
import type { Deployment } from "./deployment.ts";
import type { ChainEvent } from "./events.ts";

/** Local dates, inclusive. An end that is left out is open. */
export interface Period {
  from?: Day | undefined;
  to?: Day | undefined;
}

/** Nodes limit how many values a filter may list for one topic. */
const MAX_DAYS_IN_FILTER = 400;

/** Reads the chain from a community's deployment up to one block. */
export class Replay {
  readonly #logs: (topics?: Topics) => AsyncGenerator<RawLog[]>;

  constructor(rpc: Rpc, deployment: Deployment, lastBlock: number) {
    const contracts = contractsOf(deployment);
    const range = { from: deployment.foundedAt.block, to: lastBlock };
    this.#logs = (topics) => readLogs(rpc, contracts, range, topics);
  }

  async *everything(): AsyncGenerator<ChainEvent> {
    for await (const logs of this.#logs()) {
      for (const log of logs) yield* decodeEvents(log);
    }
  }

  /**
   * The events of some days, among all those that belong to no day. A tariff can come long before its
   * day and a correction long after, so every block is searched, but the endpoint does the searching.
   */
  async *only(days: readonly Day[]): AsyncGenerator<ChainEvent> {
    if (days.length === 0) return;
    const wanted = new Set(days);
    const undated = await this.#collect(TOPICS.undated, (log) => log);
    let next = 0;
    const topics = TOPICS.dated(days.length <= MAX_DAYS_IN_FILTER ? days : undefined);
    for await (const logs of this.#logs(topics)) {
      for (const log of logs.filter((each) => wanted.has(dayOfLog(each)))) {
        while (next < undated.length && inChainOrder(undated[next]!, log) < 0) {
          yield* decodeEvents(undated[next++]!);
        }
        yield* decodeEvents(log);
      }
    }
    yield* undated.slice(next).flatMap(decodeEvents);
  }

  /** The days to ask for, ascending. A period that is open or very long is cut to those with a tariff. */
  async daysIn({ from = -Infinity, to = Infinity }: Period): Promise<Day[]> {
    // The contracts count days from 1970.
    if (to - from < MAX_DAYS_IN_FILTER) return daysBetween(Math.max(from, 0), to);
    return (await this.daysWithTariff()).filter((day) => day >= from && day <= to);
  }

  /** Ascending. */
  async daysWithTariff(): Promise<Day[]> {
    return [...new Set(await this.#collect(TOPICS.tariffs, dayOfLog))].sort((a, b) => a - b);
  }

  async #collect<T>(topics: Topics, keep: (log: RawLog) => T): Promise<T[]> {
    const stretches: T[][] = [];
    for await (const logs of this.#logs(topics)) stretches.push(logs.map(keep));
    return stretches.flat();
  }
}
