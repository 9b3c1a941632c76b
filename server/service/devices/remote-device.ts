import type { ZodType } from "zod";
import { wallClock } from "../../network/network.ts";
import type { Day, Instant } from "../../core/calendar.ts";
import { CommonwattError, messageOf } from "../../core/errors.ts";
import { CONTROL_METHODS } from "../../orchestrator/control/live-home.ts";
import type { LiveHome } from "../../orchestrator/control/live-home.ts";
import { Refusal, RevisionUsed } from "../../orchestrator/orchestrator.ts";
import type { Orchestrator } from "../../orchestrator/orchestrator.ts";
import { printable } from "../../orchestrator/wire/channel.ts";
import type { Channel } from "../../orchestrator/wire/channel.ts";
import { CLOSE, CONTROL_PROTOCOL, METHODS } from "../../orchestrator/wire/protocol.ts";
import type {
  DeviceMessage,
  Method,
  OracleMessage,
  ParamsOf,
  ResultOf,
} from "../../orchestrator/wire/protocol.ts";

export type HubChannel = Channel<DeviceMessage, OracleMessage>;
type Reply = Extract<DeviceMessage, { id: number }>;
type Call = Extract<OracleMessage, { id: number }>;

export interface Patience {
  /** How long a device may take over a call. */
  timeoutMs: number;
  /** How long a device is not called after it has timed out. */
  restMs: number;
}

export interface Failure {
  at: Instant;
  message: string;
}

/** What a price round may take without counting against a device. */
const ROUND_ALLOWANCE_MS = 250;

/** Each notice of new readings makes work for every device, so more frequent ones are dropped. */
const NOTICE_GAP_MS = 30_000;

/**
 * The oracle's handle on one key of one member. It outlasts connections, so a device cannot clear a
 * timeout by dialling in again.
 *
 * After a timeout a device rests: calls to it fail at once for a while. In a negotiation it has
 * 0.25 s for each price round. Time beyond that is added up, and once the sum reaches the timeout,
 * the device is dropped.
 */
export class RemoteDevice implements Orchestrator {
  lastFailure: Failure | null = null;
  /** Hears of the days for which the device says that it has better readings than the chain. */
  onReadings: (days: Day[]) => void = () => undefined;
  readonly #patience: Patience;
  readonly #waiting = new Map<number, (reply: Reply | Error) => void>();
  #channel: HubChannel;
  #lastId = 0;
  #restsUntil = 0;
  #noticedAt = -Infinity;
  #roundsCreditMs: number;

  constructor(channel: HubChannel, patience: Patience) {
    this.#patience = patience;
    this.#roundsCreditMs = patience.timeoutMs;
    this.#channel = this.#listenTo(channel);
  }

  get channel(): HubChannel {
    return this.#channel;
  }

  get isResting(): boolean {
    return performance.now() < this.#restsUntil;
  }

  /** Takes a new connection in place of the last, which may be dead without anyone knowing yet. */
  reconnect(channel: HubChannel): void {
    this.#channel.close(CLOSE.replaced, "another process has connected with this key");
    this.#failAll("it connected anew");
    this.#channel = this.#listenTo(channel);
  }

  attest = this.#caller("attest");
  order = this.#caller("order");
  runAuctions = this.#caller("runAuctions");
  endorseClearing = this.#caller("endorseClearing");
  endorseSettlement = this.#caller("endorseSettlement");
  endorseDecision = this.#caller("endorseDecision");

  joinNegotiation(params: ParamsOf<"joinNegotiation">): Promise<boolean> {
    this.#roundsCreditMs = this.#patience.timeoutMs;
    return this.#call("joinNegotiation", params);
  }

  async answer(params: ParamsOf<"answer">): Promise<unknown> {
    const asked = performance.now();
    const answer = await this.#call("answer", params, this.#roundsCreditMs + ROUND_ALLOWANCE_MS);
    this.#roundsCreditMs -= Math.max(0, performance.now() - asked - ROUND_ALLOWANCE_MS);
    return answer;
  }

  /** Undefined unless it is connected and offers control. A late live step starts no rest. */
  home(timeoutMs: number): LiveHome | undefined {
    if (!this.#channel.isOpen || this.#channel.protocol !== CONTROL_PROTOCOL) return undefined;
    const caller =
      <T>(method: keyof LiveHome, result: ZodType<T>) =>
      (params: unknown): Promise<T> =>
        this.#ask({ type: "control", id: ++this.#lastId, method, params }, result, timeoutMs);
    return {
      plan: caller("plan", CONTROL_METHODS.plan.result),
      answer: caller("answer", CONTROL_METHODS.answer.result),
      follow: caller("follow", CONTROL_METHODS.follow.result),
    };
  }

  #caller<M extends Method>(method: M): (params: ParamsOf<M>) => Promise<ResultOf<M>> {
    return (params) => this.#call(method, params);
  }

  async #call<M extends Method>(
    method: M,
    params: ParamsOf<M>,
    timeoutMs = this.#patience.timeoutMs,
  ): Promise<ResultOf<M>> {
    if (this.isResting) throw new CommonwattError("it was too slow, and is not asked for a while");
    const call = { type: "call", id: ++this.#lastId, method, params } as const;
    return this.#ask<ResultOf<M>>(call, METHODS[method].result, timeoutMs);
  }

  async #ask<T>(call: Call, result: ZodType<T>, timeoutMs: number): Promise<T> {
    try {
      const reply = await this.#exchange(call, timeoutMs);
      if (reply.type === "refusal") {
        const reason = printable(reply.reason);
        throw reply.revisionUsed ? new RevisionUsed(reason) : new Refusal(reason);
      }
      const parsed = result.safeParse(reply.result);
      if (parsed.success) return parsed.data;
      throw new CommonwattError(`its answer to ${call.method} makes no sense`);
    } catch (error) {
      this.lastFailure = { at: wallClock(), message: messageOf(error) };
      throw error;
    }
  }

  async #exchange(call: Call, timeoutMs: number): Promise<Reply> {
    if (!this.#channel.isOpen) throw new CommonwattError("it is no longer connected");
    const { id } = call;
    // After a busy spell, timers run before sockets are read, and the reply may be there already.
    const timer = setTimeout(() => setImmediate(() => this.#expire(call)), Math.max(timeoutMs, 0));
    const reply = await new Promise<Reply | Error>((resolve) => {
      this.#waiting.set(id, resolve);
      this.#channel.send(call);
    });
    clearTimeout(timer);
    this.#waiting.delete(id);
    if (reply instanceof Error) throw reply;
    return reply;
  }

  #expire({ id, type }: Call): void {
    if (!this.#waiting.has(id)) return;
    if (type === "control") {
      return this.#waiting.get(id)!(new CommonwattError("it was late in a live step"));
    }
    const { timeoutMs, restMs } = this.#patience;
    this.#restsUntil = performance.now() + restMs;
    this.#failAll(`it kept the oracle waiting for more than ${timeoutMs / 1000} s`);
  }

  #notice(days: Day[]): void {
    if (performance.now() - this.#noticedAt < NOTICE_GAP_MS) return;
    this.#noticedAt = performance.now();
    this.onReadings(days);
  }

  #failAll(reason: string): void {
    for (const resolve of this.#waiting.values()) resolve(new CommonwattError(reason));
  }

  #listenTo(channel: HubChannel): HubChannel {
    channel.onMessage = (message) => {
      if (message.type === "readings") {
        this.#notice(message.days);
      } else if (message.type === "proof" || message.id > this.#lastId) {
        channel.close(CLOSE.violation, "a message out of turn");
      } else {
        // Nobody waits for a reply that comes too late.
        this.#waiting.get(message.id)?.(message);
      }
    };
    void channel.closed.then(({ message }) => {
      if (channel === this.#channel) this.#failAll(`its connection ended: ${message}`);
    });
    return channel;
  }
}
